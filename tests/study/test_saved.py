import json
from dataclasses import replace

import pytest

from fdr_core import Settings
from fdr_explorer.columns.roles import ColumnChoices
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.limits import Limits
from fdr_explorer.files.options import FileOptions
from fdr_explorer.study.choices import LocalFdrChoices, ShortlistChoices
from fdr_explorer.study.saved import is_saved_study, open_study, save_study
from tests.command import fdr_explorer
from tests.containers import rewritten
from tests.samples import DATA, R_CASES, TABLES

VERSION_1 = (DATA / "saved_v1.fdrx").read_bytes()
READABLE = [name for name, case in json.loads((TABLES / "expected.json").read_text()).items() if "refusal" not in case]


def edited(change):
    def edit(text):
        manifest = json.loads(text)
        change(manifest)
        return json.dumps(manifest)

    return rewritten(VERSION_1, "fdr-explorer.json", edit)


def test_a_version_1_file_opens_whole():
    study = open_study(VERSION_1, Limits())
    (source,) = study.inputs
    assert (source.file.name, source.file.data) == ("supplement.xlsx", (TABLES / "supplement.xlsx").read_bytes())
    assert source.options == FileOptions(sheet="Results", header_row=3)
    assert source.roles == ColumnChoices().changed(
        column="pvalue", scale="p", identifier="Gene", effect="log2FoldChange", group=0
    )
    assert study.settings == Settings(
        method="by",
        pi0="nettleton",
        threshold=0.1,
        odds=0.25,
        alternative="greater",
        ties="random",
        n_tests=284,
        bins=8,
        lambda_=0.4,
        seed=5,
    )
    assert study.local_fdr == LocalFdrChoices(statistic="z", cutoff="pct0", pct0=0.8, center=True, threshold=0.3)
    assert study.shortlist == ShortlistChoices(rule="box", boxes=((0.5, 9, 2, 30),), confidence=0.9)
    assert source.fit_column == 5
    again = open_study(save_study(study), Limits())
    assert again.with_input(again.inputs[0], replace(again.inputs[0], file=source.file)) == study


def test_a_version_1_file_gives_the_same_results():
    done = fdr_explorer("run", DATA / "saved_v1.fdrx")
    assert "12 of 284 tests are significant" in done.stderr
    assert sum(float(row["fdr"] or 0) for row in done.rows) == pytest.approx(254.0704654429943, rel=1e-12)


@pytest.mark.parametrize("name", READABLE)
def test_every_format_reopens_to_identical_results(name, tmp_path):
    flags = ["--method", "hochberg", "--pi0", "storey", "--odds", "0.5"]
    fdr_explorer("report", TABLES / name, *flags, "-o", tmp_path / "a.fdrx")
    reopened = fdr_explorer("run", tmp_path / "a.fdrx")
    assert (reopened.status, reopened.stdout) == (0, fdr_explorer("run", TABLES / name, *flags).stdout)


def test_a_flag_overrides_a_saved_choice():
    assert (
        "Holm controls the family-wise error rate at 10%"
        in fdr_explorer("run", DATA / "saved_v1.fdrx", "--method", "holm").stderr
    )


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (edited(lambda manifest: manifest.update(format_version=99, settings=None)), "newer FDR Explorer"),
        (edited(lambda manifest: manifest["settings"].update(magic=True)), "setting “magic”.*newer"),
        (edited(lambda manifest: manifest.pop("roles")), "damaged"),
        (edited(lambda manifest: manifest["settings"].update(threshold=7)), "damaged"),
        (edited(lambda manifest: manifest["roles"].update(column=["a"])), "damaged"),
        (edited(lambda manifest: manifest["input"].update(name=5)), "damaged"),
        (rewritten(VERSION_1, "fdr-explorer.json", lambda text: text[:50]), "damaged"),
        (rewritten(VERSION_1, "input", lambda data: data + b"x"), "checksum"),
        (VERSION_1[:-200], "saved analysis is cut off"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_newer_or_damaged_file_gets_a_clear_message(data, words):
    assert is_saved_study(data)
    with pytest.raises(TableError, match=words):
        open_study(data, Limits())


def test_a_field_or_section_that_a_file_predates_takes_its_default():
    def predate(manifest):
        del manifest["shortlist"], manifest["settings"]["seed"], manifest["roles"]["confirm_raw"]

    study = open_study(edited(predate), Limits())
    assert (study.shortlist, study.settings.seed, study.settings.method) == (ShortlistChoices(), 0, "by")


@pytest.mark.parametrize("case", ["t", "r"])
def test_a_file_without_p_values_is_saved_with_its_fit(case, tmp_path):
    data = "\n".join(map(str, R_CASES[case]["x"])).encode()
    flags = ["--statistic", case, "--cutoff", "pct0"]
    assert fdr_explorer("report", "-", *flags, "-o", tmp_path / "a.fdrx", stdin=data).status == 0
    assert fdr_explorer("local-fdr", tmp_path / "a.fdrx") == fdr_explorer("local-fdr", "-", *flags, stdin=data)
    assert fdr_explorer("run", tmp_path / "a.fdrx").status == 2

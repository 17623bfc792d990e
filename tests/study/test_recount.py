"""A saved analysis records its counts, and says so if it gives others when it is reopened."""

import io
import json
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import fdr_explorer as fdr
from tests.command import fdr_explorer
from tests.containers import rewritten
from tests.released import RELEASED
from tests.samples import codes, csv_of, expression_table, numbers_in, transcript_table
from tests.ui.app import go_to, open_page, set_to

ANALYSES = {
    "tests": ["genes.csv", "--threshold", "0.1", "--scale", "p", "--covariate", "baseMean", "--min-effect", "0.5"],
    "genes": ["transcripts.csv", "--aggregate", "gene_id", "--method", "holm"],
    "real_in_several": ["genes.csv", "other.csv", "--at-least", "2", "--same-direction"],
    "local_fdr": ["genes.csv", "--density", "kernel"],
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    tables = {"genes": expression_table(600), "other": expression_table(600, 1), "transcripts": transcript_table()}
    for name, table in tables.items():
        (tmp_path / f"{name}.csv").write_bytes(csv_of(**table))
    monkeypatch.chdir(tmp_path)


def saved(*arguments):
    assert fdr_explorer("report", *arguments, "-o", "a.fdrx").status == 0
    return Path("a.fdrx").read_bytes()


def counts_in(data):
    return json.loads(zipfile.ZipFile(io.BytesIO(data)).read("fdr-explorer.json"))["counts"]


def from_another_release(data, kind, saved_by="FDR Explorer 0.9.7", **changes):
    """The same analysis, as if an earlier release had found seven more."""

    def change(text):
        manifest = json.loads(text)
        count = next(count for count in manifest["counts"] if count["of"] == kind)
        count |= {"n_significant": count["n_significant"] + 7} | changes
        return json.dumps(manifest | {"saved_by": saved_by})

    return rewritten(data, "fdr-explorer.json", change)


def warnings_on(app):
    return [warning.value for warning in app.warning if "0.9.7" in warning.value]


def test_the_counts_that_are_saved_are_those_of_the_table():
    arguments = ANALYSES["genes"]
    table = pd.read_csv(io.StringIO(fdr_explorer("run", *arguments).stdout))
    summary = fdr.run("transcripts.csv", aggregate="gene_id", method="holm").summary
    assert [(count["of"], count["n_significant"], count["n_all"]) for count in counts_in(saved(*arguments))] == [
        ("tests", table["selected"].sum(), table["raw_p"].count()),
        ("genes", summary.n_aggregates_selected, summary.n_aggregates),
    ]


@pytest.mark.parametrize("kind", ANALYSES)
def test_another_count_is_told_with_both_versions_and_the_same_count_is_not(kind):
    data = saved(*ANALYSES[kind])
    assert "counts_changed" not in codes(fdr.run(data))
    count, changed = next(one for one in counts_in(data) if one["of"] == kind), from_another_release(data, kind)
    (note,) = (note for note in fdr.run(changed).notes if note.code == "counts_changed")
    assert ("0.9.7" in note.seen, fdr.__version__ in note.seen) == (True, True)
    now = [count["n_significant"], count["n_all"]]
    assert numbers_in(note.seen)[-4:] == [now[0] + 7, now[1], *now]
    assert len(warnings_on(open_page(file=("a.fdrx", changed)))) == 1


def test_every_way_of_reopening_tells_it():
    changed = from_another_release(saved(*ANALYSES["local_fdr"]), "local_fdr")
    for command, output in (("run", "out.xlsx"), ("local-fdr", "fit.csv"), ("report", "out.html")):
        done = fdr_explorer(command, "-", "-o", output, "--summary", "out.json", stdin=changed)
        assert (done.status, done.stderr.count("note[counts_changed]")) == (0, 1)
        assert "counts_changed" in pd.read_json("out.json", typ="series")["notes"][0]["code"]
    assert "0.9.7" in pd.read_excel("out.xlsx", "About", engine="calamine").to_csv()
    assert fdr_explorer("local-fdr", "-", "-o", "fit.xlsx", stdin=changed).status == 0
    assert "0.9.7" in pd.read_excel("fit.xlsx", "About", engine="calamine").to_csv()
    assert "0.9.7" in repr(fdr.run(changed))
    assert "0.9.7" in fdr.run(changed)._repr_html_()
    app = open_page(file=("a.fdrx", changed))
    assert [len(warnings_on(go_to(app, page))) for page in ("diagnose", "local_fdr", "decide", "report")] == [1] * 4


def test_the_app_tells_it_for_a_fit_of_z_scores_from_p_values():
    changed = from_another_release(saved("genes.csv", "--from-p"), "local_fdr")
    assert len(warnings_on(open_page(file=("a.fdrx", changed)))) == 1


@pytest.mark.parametrize("choice", [{"shrink": True}, {"intervals": True}, {"odds": 3}, {"ties": "min"}, {"pi0": 0.5}])
def test_a_choice_that_moves_no_count_neither_raises_the_note_nor_hides_it(choice):
    data = saved(*ANALYSES["tests"])
    assert "counts_changed" not in codes(fdr.run(data, **choice))
    assert "counts_changed" in codes(fdr.run(from_another_release(data, "tests"), **choice))


def test_comparisons_of_the_same_name_are_told_apart():
    grouped = pd.concat([expression_table(300, hours).assign(contrast=f"{hours}h") for hours in (2, 6)])
    fdr.run({"KO": grouped, "KO 2h": expression_table(400, 1)}, all=True).write("a.fdrx")
    assert [count["comparison"] for count in counts_in(Path("a.fdrx").read_bytes())].count("KO 2h") == 2
    assert "counts_changed" not in codes(fdr.run("a.fdrx"))


def test_a_count_that_the_user_has_changed_is_no_news():
    changed = from_another_release(saved("genes.csv"), "tests")
    for choice in ({"threshold": 0.1}, {"keep": "baseMean>10"}):
        assert "counts_changed" not in codes(fdr.run(changed, **choice))
    app = open_page(file=("a.fdrx", changed))
    assert (warnings_on(set_to(app, method="holm")), len(warnings_on(set_to(app, method="bh")))) == ([], 1)


def test_saving_again_records_the_new_counts():
    data = saved("genes.csv")
    assert fdr_explorer("report", "-", "-o", "b.fdrx", stdin=from_another_release(data, "tests")).status == 0
    assert "counts_changed" not in codes(fdr.run("b.fdrx"))


def test_a_comparison_that_is_gone_is_told_and_a_strange_version_is_not_repeated():
    changed = from_another_release(saved("genes.csv"), "tests", "[x](http://a.b)", comparison="KO")
    (note,) = (note for note in fdr.run(changed).notes if note.code == "counts_changed")
    assert ("“KO”" in note.seen, "http" in note.seen) == (True, False)


@pytest.mark.parametrize("damage", [{"n_significant": "7"}, {"n_all": None}, {"comparison": 3}])
def test_damaged_counts_are_refused(damage):
    with pytest.raises(fdr.TableError, match="damaged"):
        fdr.run(from_another_release(saved("genes.csv"), "tests", **damage))


@pytest.mark.filterwarnings("ignore::fdr_explorer.UnreliableResultWarning")
@pytest.mark.parametrize("path", sorted(RELEASED.rglob("*.fdrx")), ids=lambda path: path.stem)
def test_an_analysis_gives_the_counts_that_it_was_just_saved_with(path):
    data = saved(path)
    assert counts_in(data)
    assert "counts_changed" not in codes(fdr.run(data))

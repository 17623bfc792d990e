import gzip
import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from fdr_core import fit_mixture
from fdr_core.adjustment.methods import METHODS
from fdr_core.pi0 import ESTIMATORS
from fdr_core.simulation import Scenario
from fdr_core.simulation.faults import SHAPES
from fdr_explorer.files import blocks
from tests.command import fdr_explorer
from tests.samples import R_CASES, TABLES

CASES = json.loads((TABLES / "expected.json").read_text(encoding="utf-8"))
DESEQ2 = TABLES / "deseq2.csv"


def assert_refused(done, *words):
    assert (done.status, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert all(word in done.stderr for word in words), done.stderr


@pytest.mark.parametrize("name", CASES)
def test_real_formats(name):
    want = CASES[name]
    done = fdr_explorer("run", TABLES / name, *want.get("flags", []))
    if "refusal" in want:
        assert_refused(done, *want["refusal"])
        return
    adjusted = [float(row["adjusted_p"]) for row in done.rows if row["adjusted_p"]]
    selected = sum(row["selected"] == "TRUE" for row in done.rows)
    assert (len(done.rows), len(adjusted), selected) == (want["rows"], want["tests"], want["selected"])
    assert sum(adjusted) == pytest.approx(want["sum_adjusted_p"], rel=1e-8)
    assert all(f"note[{code}]" in done.stderr for code in want.get("notes", []))
    for column, cells in want.get("cells", {}).items():
        assert [row[column] for row in done.rows] == cells


def test_standard_input_and_the_flags():
    flags = ["--method", "Holm", "--pi0", "0.5", "--threshold", "0.2", "--odds", "4", "--n-tests", "1e1"]
    done = fdr_explorer("run", "-", *flags, stdin=b"c(0.01, 1)")
    numbers = [[float(row[name]) for name in ("adjusted_p", "fdr", "fdr_lower_bound")] for row in done.rows]
    assert (numbers[0][:2], numbers[1]) == ([0.1, 0.05], [1, 1, 0.2])
    assert "1 of 10 tests is selected" in done.stderr


def test_a_filtered_list_gets_no_confident_headline():
    stderr = fdr_explorer("run", TABLES / "filtered.csv").stderr
    assert "No reliable answer yet" in stderr
    assert "tests are selected" not in stderr


def test_help_lists_the_registries():
    shown = " ".join(fdr_explorer("run", "--help").stdout.split())
    assert all(f"{entry.key}: {entry.advice[:20]}" in shown for entry in (*METHODS, *ESTIMATORS))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "absent.csv"], "Cannot read “absent.csv”"),
        (["run", DESEQ2, "--method", "magic"], "Unknown method 'magic'"),
        (["run", DESEQ2, "--threshold", "five"], "--threshold"),
        (["run", DESEQ2, "--n-tests", "5"], "holds 284 p-values"),
        (["run", DESEQ2, "--sheet", "1"], "not a workbook"),
        (["run", DESEQ2, "-o", "out.docx"], "names no format"),
        (["run", DESEQ2, "-o", "no/folder/out.csv"], "Cannot write"),
        (["run", DESEQ2, "-o", DESEQ2], "is the input"),
        (["run", DESEQ2, DESEQ2], "need --stream"),
        (["run", TABLES / "out_of_range.csv", "-o", "out.csv"], "1.7"),
        (["run", TABLES / "two_families.txt"], "Answer with --column"),
        (["run", "--stream", DESEQ2, "--method", "two_stage"], "cannot be streamed"),
        (["run", "--stream", DESEQ2, "--pi0", "fndr"], "cannot be streamed"),
        (["run", "--stream", DESEQ2, "--cut", "0.01"], "at least 0.05"),
        (["run", "--stream", DESEQ2, DESEQ2], "named twice"),
        (["run", "--stream", DESEQ2, TABLES / "table1.csv"], "columns differ"),
        (["run", "--stream", TABLES / "supplement.xlsx"], "can be streamed"),
        (["report", DESEQ2, "-o", "a.txt", "-o", "b.R", "--method", "sidak"], "does not have the method"),
        (["local-fdr", DESEQ2, "--statistic", "z", "--column", "pvalue"], "Are they p-values?"),
        (["local-fdr", DESEQ2, "--density", "spline"], "does not work on p-values"),
    ],
)
def test_a_refusal_is_one_message_and_leaves_no_file(arguments, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert_refused(fdr_explorer(*arguments), words)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("header", "case"), [("z", "wide_z"), ("t.stat", "t"), ("cor", "r"), ("pvalue", "beta_p")])
def test_local_fdr_finds_the_statistic_by_its_name(header, case):
    x, statistic = R_CASES[case]["x"], R_CASES[case]["statistic"]
    done = fdr_explorer("local-fdr", "-", stdin="\n".join([f"rank,{header}", *(f"r,{v}" for v in x)]).encode())
    fit = fit_mixture(x, statistic=statistic)
    for name, expected in fit.to_frame().items():
        assert_array_equal([float(row[name]) for row in done.rows], expected)
    assert f"{fit.count_below(0.2)} of {len(x):,} tests have a local FDR under 0.2" in done.stderr
    assert "(pct0)" in done.stderr


def test_local_fdr_fits_each_group_apart():
    x = R_CASES["wide_z"]["x"]
    lines = ["set,z", *(f"a,{v}" for v in x), *(f"b,{2 * v}" for v in x)]
    rates = [
        float(row["tail_fdr"])
        for row in fdr_explorer("local-fdr", "-", "--group", "set", stdin="\n".join(lines).encode()).rows
    ]
    assert rates[: len(x)] == pytest.approx(rates[len(x) :], rel=1e-4)


def test_z_scores_from_p_values_match_the_files_own():
    derived, own = (fdr_explorer("local-fdr", DESEQ2, *flags).rows for flags in (["--from-p"], ["--statistic", "z"]))
    assert [row["selected"] for row in derived] == [row["selected"] for row in own]
    assert any(row["selected"] == "TRUE" for row in own)


@pytest.fixture(scope="module")
def scan(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("scan"), np.random.default_rng(4)
    p = np.where(rng.random(9000) < 0.1, rng.random(9000) ** 12, rng.random(9000).round(3) + 0.0005).clip(max=1)
    p[::97] = np.nan
    frame = pd.DataFrame({"snp": [f"rs{i}" for i in range(p.size)], "beta": rng.normal(size=p.size), "p": p})
    frame.to_csv(folder / "whole.csv", index=False)
    frame[:4000].to_csv(folder / "1.csv", index=False)
    (folder / "2.gz").write_bytes(gzip.compress(frame[4000:].to_csv(index=False, sep="\t").encode()))
    frame.to_parquet(folder / "whole.parquet")
    return folder


def assert_streams_exactly(streamed, whole):
    kept = [row for row in whole.rows if row["raw_p"] and float(row["raw_p"]) <= 0.05]
    assert sum(row["selected"] == "TRUE" for row in kept) > 100
    for got, want in zip(streamed.rows, kept, strict=True):
        unsure = set() if want["selected"] == "TRUE" else {name for name, cell in got.items() if not cell}
        assert unsure <= {"adjusted_p", "fdr", "q_value"}
        for name in want.keys() - unsure - {"snp", "selected"}:
            assert float(got[name]) == pytest.approx(float(want[name]), rel=1e-13), name
        assert (got["snp"], got["selected"]) == (want["snp"], want["selected"])


@pytest.mark.parametrize("method", [method.key for method in METHODS if not method.adapt])
def test_streaming_gives_the_in_memory_results(scan, method, monkeypatch):
    monkeypatch.setattr(blocks, "_FIRST_BYTES", 9000)
    streamed = fdr_explorer("run", "--stream", scan / "1.csv", scan / "2.gz", "--method", method)
    assert_streams_exactly(streamed, fdr_explorer("run", scan / "whole.csv", "--method", method))


@pytest.mark.parametrize("pi0", [key for key in ESTIMATORS.keys if key not in ("fndr", "meinshausen")])
def test_a_streamed_pi0_is_the_in_memory_one(scan, pi0, monkeypatch):
    monkeypatch.setattr(blocks, "_PARQUET_ROWS", 700)
    streamed, whole = (fdr_explorer("run", scan / "whole.parquet", "--pi0", pi0, *flag) for flag in (["--stream"], []))
    assert_streams_exactly(streamed, whole)


def test_a_stream_with_no_small_p_value_writes_only_a_header(scan):
    done = fdr_explorer("run", "--stream", scan / "1.csv", "--threshold", "1e-300")
    assert (done.status, done.rows, done.stdout[:16]) == (0, [], "snp,beta,p,raw_p")
    assert "0 of 3,958 tests" in done.stderr


@pytest.mark.parametrize("shape", SHAPES)
def test_a_stream_notes_the_same_faults(shape, tmp_path):
    file = tmp_path / "p.csv"
    pd.DataFrame({"p": SHAPES[shape].draw(Scenario(n_tests=3000, pi0=0.8), 0)[0]}).to_csv(file, index=False)
    streamed, whole = (fdr_explorer("run", file, *flag).stderr.splitlines() for flag in (["--stream"], []))
    assert streamed[:-1] == whole


def test_a_stream_reads_padded_text_footnotes_and_a_first_file_without_values(tmp_path):
    (tmp_path / "1").write_text("  SNP    P\n  rs0   NA\n  rs9   NA\n")
    (tmp_path / "2").write_text("  SNP    P\n  rs1   0.001\n  rs2   0.2\n  rs3   0.03\n\nTotal  0.231\n")
    done = fdr_explorer("run", "--stream", tmp_path / "1", tmp_path / "2")
    assert [(row["SNP"], row["adjusted_p"]) for row in done.rows] == [("rs1", "0.003"), ("rs3", "0.045")]


def test_saving_does_not_change_which_statistic_local_fdr_fits(tmp_path):
    data = "\n".join(["z", *map(str, R_CASES["wide_z"]["x"])]).encode()
    fdr_explorer("report", "-", "-o", tmp_path / "z.fdrx", stdin=data)
    assert fdr_explorer("local-fdr", tmp_path / "z.fdrx") == fdr_explorer("local-fdr", "-", stdin=data)


def test_a_fault_of_ours_is_not_passed_off_as_a_refusal(monkeypatch):
    monkeypatch.setattr("fdr_explorer.study.results.interpret", lambda *arguments: int("our bug"))
    done = fdr_explorer("run", DESEQ2)
    assert (done.status, "Something unexpected" in done.stderr) == (1, True)

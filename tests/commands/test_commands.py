import pytest
from numpy.testing import assert_array_equal

from fdr_core import fit_mixture
from fdr_core.adjustment.methods import METHODS
from fdr_core.notes import NOTE_KINDS
from fdr_core.pi0 import ESTIMATORS
from tests.command import assert_refused, fdr_explorer
from tests.samples import R_CASES, TABLES

DESEQ2 = TABLES / "deseq2.csv"


def test_standard_input_and_the_flags():
    flags = ["--method", "Holm", "--pi0", "0.5", "--threshold", "0.2", "--odds", "4", "--n-tests", "1e1"]
    done = fdr_explorer("run", "-", *flags, stdin=b"c(0.01, 1)")
    numbers = [[float(row[name]) for name in ("adjusted_p", "fdr", "fdr_lower_bound")] for row in done.rows]
    assert (numbers[0][:2], numbers[1]) == ([0.1, 0.05], [1, 1, 0.2])
    assert "1 of 10 tests is significant" in done.stderr


def test_a_filtered_list_gets_no_confident_headline():
    stderr = fdr_explorer("run", TABLES / "filtered.csv").stderr
    headline = stderr.splitlines()[1]
    assert NOTE_KINDS["filtered"].reason in headline
    # It names an error rate only once the total is known.
    whole = fdr_explorer("run", TABLES / "filtered.csv", "--n-tests", 20_000).stderr.splitlines()[1]
    assert ("5%" in headline, "5%" in whole) == (False, True)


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
        (["run", DESEQ2, DESEQ2], "named twice"),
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


def test_saving_does_not_change_which_statistic_local_fdr_fits(tmp_path):
    data = "\n".join(["z", *map(str, R_CASES["wide_z"]["x"])]).encode()
    fdr_explorer("report", "-", "-o", tmp_path / "z.fdrx", stdin=data)
    assert fdr_explorer("local-fdr", tmp_path / "z.fdrx") == fdr_explorer("local-fdr", "-", stdin=data)


def test_a_fault_of_ours_is_not_passed_off_as_a_refusal(monkeypatch):
    monkeypatch.setattr("fdr_explorer.study.computed.interpret", lambda *arguments: int("our bug"))
    done = fdr_explorer("run", DESEQ2)
    assert (done.status, "Something unexpected" in done.stderr) == (1, True)

"""Weights and effect sizes, from a file to its table, documents and saved analysis."""

import io
import runpy
import shlex
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from fdr_core import adjust, analyze
from fdr_explorer.columns.effect_unit import effect_unit
from fdr_explorer.study.selection import usual_covariate
from fdr_explorer.tables import read_table
from tests.command import assert_refused, fdr_explorer
from tests.samples import DATA, csv_of, expression_table

TABLE = expression_table()
EVERYTHING = ["--covariate", "baseMean", "--min-effect", "0.3", "--intervals", "--shrink", "--seed", "4"]


def run(*flags, table=TABLE):
    done = fdr_explorer("run", "-", *flags, stdin=table.to_csv(index=False).encode())
    return done, pd.read_csv(io.StringIO(done.stdout)) if done.stdout else None


def test_the_command_gives_what_the_library_does():
    done, table = run(*EVERYTHING)
    columns = {"covariate": TABLE["baseMean"], "effect": TABLE["log2FoldChange"], "se": TABLE["lfcSE"]}
    expected = analyze(TABLE["pvalue"], **columns, min_effect=0.3, intervals=True, shrink=True, seed=4).to_frame()
    assert list(table)[-7:] == [
        "weight",
        "tested_p",
        "effect_low",
        "effect_high",
        "shrunken_effect",
        "false_sign_rate",
        "s_value",
    ]
    pd.testing.assert_frame_equal(table[list(expected)], expected, check_dtype=False)
    without, chosen = run("--min-effect", "0.3")[1]["selected"], table["selected"]
    assert f"gain {(chosen & ~without).sum()} and lose {(without & ~chosen).sum()}" in done.stderr
    assert f"{(chosen & (table['z'] > 0)).sum()} up, " in done.stderr


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (EVERYTHING, ["than 1.231-fold (McCarthy", "covariate baseMean", "false coverage rate", "(Stephens 2017)"]),
        (["--weights", "prior", "--method", "by"], ["Prior weights (prior)", "weighted and adjusted"]),
        (["--min-effect", "1", "--effect-rule", "filtered"], ["more than 2-fold", "not controlled", "Goeman"]),
    ],
)
def test_every_document_reproduces_the_table_and_says_what_was_done(flags, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    TABLE.assign(prior=np.arange(len(TABLE)) % 3).to_csv("a.csv", index=False)
    outputs = [word for ending in ("py", "sh", "R", "html", "txt", "fdrx") for word in ("-o", f"out.{ending}")]
    assert fdr_explorer("report", "a.csv", *flags, *outputs).status == 0
    expected, written = fdr_explorer("run", "a.csv", *flags).stdout, tmp_path / "a_fdr.csv"
    assert fdr_explorer("run", "out.fdrx").stdout == expected
    runpy.run_path("out.py")
    assert written.read_text() == expected
    written.unlink()
    fdr_explorer(*shlex.split((tmp_path / "out.sh").read_text())[1:])
    assert written.read_text() == expected
    assert all(word in (tmp_path / f"out.{e}").read_text(encoding="utf-8") for word in words for e in ("txt", "html"))
    if shutil.which("Rscript"):
        subprocess.run(["Rscript", "out.R"], check=True, capture_output=True)


def test_limmas_own_table_gives_treat():
    done = fdr_explorer("run", DATA / "treat.csv.gz", "--min-effect", "0.3")
    assert_allclose(*([float(row[name]) for row in done.rows] for name in ("tested_p", "treat")), rtol=1e-6)
    assert "from “t”, and reproduce the p-values as t-tests with 10.5 degrees" in done.stderr


@pytest.mark.parametrize(
    "columns",
    [
        {"OR": 2 ** TABLE["log2FoldChange"], "SE": np.log(2) * TABLE["lfcSE"]},
        {"Fold Change": np.sign(TABLE["log2FoldChange"]) * 2 ** TABLE["log2FoldChange"].abs()},
    ],
)
def test_a_ratio_is_tested_as_its_log2(columns):
    done, table = run("--min-effect", "1", table=pd.DataFrame({"P": TABLE["pvalue"], **columns}))
    assert_allclose(table["tested_p"], run("--min-effect", "1")[1]["tested_p"], rtol=1e-6)
    claim = "an odds ratio above 2 or below 0.5" if "OR" in columns else "more than 2-fold"
    assert (claim in done.stderr, "errors_replaced" in done.stderr) == (True, False)


@pytest.mark.parametrize(
    ("name", "shown"),
    [("logFC", 2), ("avg_log2FC", 2), ("avg_logFC", np.e), ("log10_ratio", 10), ("beta", 1), ("logOR", 1)],
)
def test_a_fold_change_is_offered_only_where_the_base_is_known(name, shown):
    unit = effect_unit(read_table(csv_of(**{name: TABLE["log2FoldChange"], "p": TABLE["pvalue"]})).reading)
    assert (unit.shown(1), unit.size(shown)) == pytest.approx((shown, 1))


@pytest.mark.parametrize(
    ("name", "offered"),
    [(name, True) for name in ("AveExpr", "logCPM", "Unique peptides")]
    + [("Count", False), ("sd", False), ("variance", False), ("A1FREQ", False)],
)
def test_the_usual_covariates_are_recognised_but_never_assumed(name, offered):
    table = read_table(csv_of(p=TABLE["pvalue"], **{name: TABLE["baseMean"]}))
    assert (usual_covariate(table.reading) == 1, "weight" in table.analyze().to_frame()) == (offered, False)


def test_comparisons_side_by_side_each_find_their_own_errors():
    other = expression_table(seed=1)
    wide = pd.concat(
        [t[["log2FoldChange", "lfcSE", "pvalue"]].add_suffix(s) for t, s in ((TABLE, "_KO"), (other, "_OE"))], axis=1
    )
    done, table = run("--all", "--min-effect", "0.5", table=wide)
    assert_allclose(table["tested_p"][len(TABLE) :], run("--min-effect", "0.5", table=other)[1]["tested_p"])
    assert all(f"come from “lfcSE_{name}”" in done.stderr for name in ("KO", "OE"))


def test_one_family_scales_weights_and_widens_intervals_over_all_its_groups():
    half = np.arange(len(TABLE)) % 2
    flags = ["--group", "half", "--family", "all", "--weights", "w", "--intervals"]
    _, table = run(*flags, table=TABLE.assign(half=half, w=1 + 2 * half))
    chosen = table["selected"]
    assert_allclose(table["weight"], 0.5 + half)
    assert_allclose(table["adjusted_p"], adjust(np.minimum(1, TABLE["pvalue"] / table["weight"])))
    margin = TABLE["lfcSE"] * stats.norm.isf(0.05 * chosen.mean() / 2)
    assert_allclose(table["effect_high"], (TABLE["log2FoldChange"] + margin).where(chosen))


def test_a_label_and_rows_that_are_left_out():
    table = TABLE.assign(kind=np.where(TABLE["baseMean"] > 100, "high", "low"))
    _, found = run("--covariate", "kind", "--keep", "baseMean>=2", table=table)
    means = found.groupby("kind")["weight"].mean()
    assert (means["high"] > 1 > means["low"], found["weight"].mean()) == (True, pytest.approx(1))
    assert found["weight"].isna().tolist() == (TABLE["baseMean"] < 2).tolist()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        *(
            (["--covariate", name], "part of the tests' results")
            for name in ("pvalue", "log2FoldChange", "lfcSE", "verdict")
        ),
        (["--covariate", "secret"], "part of the tests' results"),
        (["--covariate", "hidden"], "follows the p-values"),
        (["--covariate", "gene"], "Is it an identifier?"),
        (["--weights", "secret"], "a weight must be a finite number"),
        (["--weights", "baseMean", "--covariate", "baseMean"], "not both"),
        (["--covariate", "baseMean", "--method", "q_value"], "not known to control"),
        (["--covariate", "baseMean", "--n-tests", "9999"], "whole list"),
        (["--effect", "0", "--intervals"], "no column of effects"),
        (["--effect", "stat", "--shrink"], "is a test statistic"),
    ],
)
def test_what_has_no_valid_meaning_is_refused(flags, words):
    stat, verdict = TABLE["log2FoldChange"] / TABLE["lfcSE"], np.where(TABLE["pvalue"] < 0.01, "yes", "no")
    assert_refused(
        run(*flags, table=TABLE.assign(secret=stat, hidden=stat.abs(), stat=stat, verdict=verdict))[0], words
    )


def test_a_stream_gives_intervals_and_refuses_the_rest(tmp_path):
    TABLE.to_csv(file := tmp_path / "a.csv", index=False)
    for flags in (
        ["--covariate", "baseMean"],
        ["--weights", "baseMean"],
        ["--min-effect", "1"],
        ["--shrink"],
        ["--method", "q_value"],
    ):
        assert_refused(fdr_explorer("run", "--stream", file, *flags), "cannot be streamed")
    streamed, whole = (fdr_explorer("run", file, "--intervals", *flag).rows for flag in (["--stream"], []))
    assert (
        [row["effect_low"] for row in streamed if row["effect_low"]]
        == [r["effect_low"] for r in whole if r["effect_low"]]
        != []
    )


def test_weights_that_mark_the_strongest_tests_and_errors_as_a_covariate_are_refused():
    assert_refused(run("--weights", "w", table=TABLE.assign(w=1 * (TABLE["pvalue"] < 0.02)))[0], "part of the tests'")
    assert_refused(run("--covariate", "lfcSE", "--se", "0")[0], "part of the tests'")


def test_labels_that_look_like_numbers_are_labels():
    bins = pd.cut(TABLE["baseMean"], [0, 10, 100, np.inf], labels=["<10", "10-100", ">100"])
    weights = run("--covariate", "bin", table=TABLE.assign(bin=bins))[1]["weight"]
    assert weights[bins == "<10"].mean() < 1 < weights[bins == ">100"].mean()


def test_one_p_value_for_several_effects_tells_the_error_of_neither():
    effects = TABLE["log2FoldChange"].to_numpy()
    table = pd.DataFrame({"logFC.B": effects, "logFC.C": effects[::-1], "PValue": TABLE["pvalue"]})
    assert_refused(run("--intervals", table=table)[0], "“logFC.B”", "together")
    assert run("--intervals", table=table.assign(**{"logFC.C": 0.9 * effects}))[0].status == 0


def test_the_statistic_of_a_likelihood_ratio_test_gives_no_errors():
    chi_square = (TABLE["log2FoldChange"] / TABLE["lfcSE"]) ** 2 + 30 * (np.arange(len(TABLE)) % 5 == 0)
    table = run("--intervals", table=TABLE.assign(stat=chi_square, pvalue=stats.chi2.sf(chi_square, 2)))[1]
    assert ((table["effect_high"] - table["log2FoldChange"]) / table["lfcSE"]).min() > 1.96

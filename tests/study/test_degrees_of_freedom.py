"""The user's degrees of freedom: what they gain, and what happens when they are wrong."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import fdr_explorer as fdr
from benchmarks.simulated.t_tests import TTestsDraw
from fdr_core import analyze
from fdr_core.simulation.effects_study import EffectsDraw
from tests.command import assert_refused, fdr_explorer
from tests.samples import DATA, codes, two_sided

DRAW = TTestsDraw.of(0)
MODERATED = replace(DRAW, error=np.sqrt((DRAW.error**2 + 0.06) / 2), df=8.0)
WALD = EffectsDraw.of(5000, 0.9, 1.5, 0.3, 0.05, seed=0)
EVERYTHING = {"min_effect": 1, "intervals": True, "shrink": True}


def bare(draw):
    return pd.DataFrame({"log2FC": draw.effect, "pvalue": draw.p})


def about_df(result):
    return [(note.code, note.severity) for note in result.notes if note.code.startswith("df_")]


def command(table, *flags):
    return fdr_explorer("run", "-", *flags, stdin=table.to_csv(index=False).encode())


def test_they_give_what_the_standard_errors_would():
    by_df, by_errors = (
        analyze(DRAW.p, effect=DRAW.effect, **EVERYTHING, **more) for more in ({"df": 4}, {"se": DRAW.error})
    )
    pd.testing.assert_frame_equal(by_df.to_frame(), by_errors.to_frame(), rtol=1e-4)
    size = np.abs(DRAW.effect)
    expected = stats.t.sf((size - 1) / DRAW.error, 4) + stats.t.sf((size + 1) / DRAW.error, 4)
    assert_allclose(by_df.to_frame()["tested_p"], expected, rtol=1e-6)
    assert by_df.summary.n_selected > 100 > 5 > DRAW.columns(min_effect=1)["selected"].sum()
    assert (about_df(by_df), about_df(by_errors)) == ([("df_assumed", "info")], [])


def test_a_one_sided_test_keeps_its_side():
    p = stats.t.sf(DRAW.effect / DRAW.error, 4)
    table = analyze(p, effect=DRAW.effect, df=4, min_effect=1, alternative="greater").to_frame()
    assert_allclose(table["tested_p"], stats.t.sf((DRAW.effect - 1) / DRAW.error, 4), rtol=1e-6)


def test_too_many_are_cautious():
    right, too_many = (DRAW.columns(df=df, min_effect=1)["tested_p"] for df in (4, 10))
    assert (too_many >= right)[right < 0.1].all()


@pytest.mark.parametrize("draw", [MODERATED, WALD], ids=["moderated", "Wald"])
def test_too_few_are_seen_in_the_values_and_not_used(draw):
    given, without = (analyze(draw.p, effect=draw.effect, **EVERYTHING, df=df) for df in (4, None))
    assert about_df(given) == [("df_unused", "warning")]
    pd.testing.assert_frame_equal(given.to_frame(), without.to_frame())


def test_too_few_are_seen_also_where_the_largest_effects_are_mere_noise():
    rng = np.random.default_rng(0)
    errors = 10 ** rng.uniform(-1, 1, 5000)
    effects = errors * rng.normal(size=5000) + rng.normal(size=5000) * (rng.random(5000) < 0.2)
    result = analyze(two_sided(effects / errors), effect=effects, df=4, intervals=True)
    assert about_df(result) == [("df_unused", "warning")]


@pytest.mark.parametrize("name", ["limma", "edger", "deseq2"])
def test_group_sizes_are_not_used_for_the_tools_that_have_other_tests(name):
    table = pd.read_csv(DATA / "effect_tables" / f"{name}.csv.gz").drop(columns=["t", "stat", "lfcSE"], errors="ignore")
    given, without = (fdr.run(table, min_effect=1, df=df) for df in (4, None))
    assert about_df(given) == [("df_unused", "warning")]
    assert_array_equal(given.to_frame()["tested_p"], without.to_frame()["tested_p"])


def test_limmas_own_figure_is_used_and_the_group_sizes_are_doubted_even_without_its_headers():
    table = pd.read_csv(DATA / "effect_tables" / "limma.csv.gz")
    df = pd.read_csv(DATA / "effect_tables" / "moderation.csv.gz")["df"][0]
    by_df, by_t = fdr.run(table.drop(columns="t"), min_effect=1, df=df), fdr.run(table, min_effect=1)
    assert_allclose(by_df.to_frame()["tested_p"], by_t.to_frame()["tested_p"], rtol=1e-3)
    assert about_df(analyze(table["P.Value"], effect=table["logFC"], min_effect=1, df=4)) == [("df_assumed", "warning")]


@pytest.mark.parametrize(("df", "expected"), [(4, [("df_unused", "info")]), (20, [("df_unused", "info")]), (8, [])])
def test_errors_that_reproduce_the_p_values_overrule_them(df, expected):
    given, without = (
        analyze(MODERATED.p, effect=DRAW.effect, se=MODERATED.error, **EVERYTHING, df=d) for d in (df, None)
    )
    assert about_df(given) == expected
    pd.testing.assert_frame_equal(given.to_frame(), without.to_frame())


@pytest.mark.parametrize(("dfs", "expected"), [((2, 4), ("df_assumed", "info")), ((4, 12), ("df_unused", "warning"))])
def test_errors_of_tests_with_differing_degrees_of_freedom_allow_only_the_largest(dfs, expected):
    own = np.random.default_rng(0).uniform(*dfs, DRAW.p.size)
    p, size = 2 * stats.t.sf(np.abs(DRAW.effect) / DRAW.error, own), np.abs(DRAW.effect)
    result = analyze(p, effect=DRAW.effect, se=DRAW.error, min_effect=1, df=4)
    exact = stats.t.sf((size - 1) / DRAW.error, own) + stats.t.sf((size + 1) / DRAW.error, own)
    assert about_df(result) == [expected]
    assert expected[0] == "df_assumed" or "own standard errors" in " ".join(map(str, result.notes))
    assert (result.to_frame()["tested_p"] >= exact * 0.999)[exact < 0.05].all()


def test_each_comparison_is_judged_on_its_own():
    tables = {"small": bare(DRAW), "large": bare(TTestsDraw.of(1, (10, 10))), "limma": bare(MODERATED)}
    tables["limma"]["se"] = MODERATED.error
    result = fdr.run(tables, min_effect=1, df=4)
    found = {note.group: (note.code, note.severity) for note in result.notes if note.code.startswith("df_")}
    assert found == {"small": ("df_assumed", "info"), "large": ("df_unused", "warning"), "limma": ("df_unused", "info")}
    for used in (
        "errors and a t distribution (8 degrees",
        "p-values under a normal",
        "under a t distribution (4 degrees",
    ):
        assert used in result.methods()


def test_the_paragraph_and_the_about_sheet_say_what_was_used(tmp_path):
    result = fdr.run(bare(DRAW), df=4, shrink=True)
    assert "derived from the p-values under a t distribution (4 degrees of freedom)" in result.methods()
    assert "first moderated by empirical Bayes (Smyth 2004)" in result.methods()
    result.write(tmp_path / "results.xlsx")
    about = pd.read_excel(tmp_path / "results.xlsx", "About", header=None, index_col=0, engine="calamine")[1]
    assert "t-tests with 4 degrees of freedom" in about["Standard errors"]
    assert fdr.run(bare(WALD), df=4, shrink=True).methods() == fdr.run(bare(WALD), shrink=True).methods()


@pytest.mark.parametrize(
    ("table", "flags", "hinted"),
    [
        (bare(DRAW), ["--min-effect", "1"], True),
        (bare(DRAW), ["--intervals"], True),
        (bare(DRAW), [], False),
        (bare(DRAW), ["--intervals", "--df", "4"], False),
        (bare(DRAW).assign(se=DRAW.error), ["--intervals"], False),
        (pd.read_csv(DATA / "effect_tables" / "edger.csv.gz"), ["--intervals"], False),
    ],
)
def test_the_terminal_hints_at_them_only_where_they_would_help(table, flags, hinted):
    done = command(table, *flags)
    assert (done.status, "Hint: --df N" in done.stderr) == (0, hinted)


def test_impossible_ones_are_refused():
    assert_refused(command(bare(DRAW), "--df", "0"), "at least 1")


def test_p_values_of_0_and_1_and_below_the_smallest_float_claim_nothing_wild():
    logs = np.append([400, np.inf, 0], -np.log10(DRAW.p))
    result = analyze(logs, scale="neg_log10", effect=np.append([0.9, 0.9, 2], DRAW.effect), df=4, **EVERYTHING)
    assert "df_assumed" in codes(result)
    assert (result.to_frame()["tested_p"][:3] > 0.5).all()
    assert not result.to_frame()["s_value"].isna().any()

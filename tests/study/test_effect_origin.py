"""Tables whose effects are shrunk already, or whose p-values test a minimum effect already."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import fdr_explorer as fdr
from fdr_core import analyze, references, shrink_effects
from tests.samples import DATA, codes, expression_table, two_sided

TABLE = expression_table()
B, S, P = (TABLE[name].to_numpy() for name in ("log2FoldChange", "lfcSE", "pvalue"))
KEPT = 0.3 / (0.3 + S**2)
SHRUNK = TABLE.assign(log2FoldChange=B * KEPT, lfcSE=S * KEPT**0.5)


def from_r(name):
    return DATA / "effect_tables" / f"{name}.csv.gz"


def origin_codes(result):
    return {"already_shrunk", "thresholded_p"} & set(codes(result))


def under_a_peaked_prior(b, s):
    """The posterior means and standard deviations if most effects are 0, as ashr reports them."""
    real = 0.3 * stats.norm.pdf(b, 0, np.sqrt(1 + s**2))
    real /= real + 0.7 * stats.norm.pdf(b, 0, s)
    mean = b / (1 + s**2)
    return real * mean, np.sqrt(real * (mean**2 + s**2 / (1 + s**2)) - (real * mean) ** 2)


@pytest.mark.filterwarnings("ignore:note")
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        *((name, set()) for name in ("deseq2", "deseq2_lrt", "edger", "limma")),
        *((name, {"already_shrunk"}) for name in ("deseq2_shrunk", "deseq2_shrunk_expressed")),
        *((name, {"thresholded_p"}) for name in ("deseq2_threshold", "edger_treat", "limma_treat")),
    ],
)
def test_the_tables_of_real_tools_are_told_apart(name, expected):
    assert origin_codes(fdr.run(from_r(name), min_effect=1)) == expected
    assert not origin_codes(fdr.run(from_r(name)))


@pytest.mark.parametrize(
    "table",
    [
        SHRUNK.drop(columns="baseMean"),
        SHRUNK.drop(columns="baseMean").assign(lfcSE=S),
        expression_table().assign(baseMean=TABLE["baseMean"] / 3, log2FoldChange=B * KEPT).drop(columns="lfcSE"),
        TABLE.assign(baseMean=100.0, log2FoldChange=shrink_effects(B, S).estimate * (S < 0.4)).drop(columns="lfcSE"),
        TABLE[["pvalue"]].assign(log2FoldChange_shrunken=B * KEPT),
    ],
    ids=["by its errors", "beside raw errors", "by its counts", "by its weak tests", "by its name"],
)
def test_shrunk_effects_are_recognised(table):
    assert origin_codes(fdr.run(table, shrink=True)) == {"already_shrunk"}


def test_shrinkage_under_a_peaked_prior_is_recognised_when_all_errors_are_equal():
    rng = np.random.default_rng(0)
    b = rng.normal(size=2000) * (rng.random(2000) < 0.3) + 0.25 * rng.normal(size=2000)
    mean, sd = under_a_peaked_prior(b, 0.25)
    assert origin_codes(analyze(two_sided(b / 0.25), effect=mean, se=sd, shrink=True)) == {"already_shrunk"}


@pytest.mark.parametrize(
    ("p", "se"),
    [
        (P, S / np.log(2)),
        (P, S * np.sqrt(np.random.default_rng(0).integers(3, 9, S.size))),
        (P / 2, S),
        (2 * stats.t.sf(np.abs(B / S), np.random.default_rng(0).uniform(2, 4, S.size)), S),
        (stats.chi2.sf((B / S) ** 2 + np.random.default_rng(1).chisquare(1, S.size), 2), S),
    ],
    ids=["errors in another unit", "standard deviations", "halved p-values", "Welch", "three groups"],
)
def test_other_errors_that_miss_the_p_values_are_no_sign_of_either(p, se):
    result = analyze(p, effect=B, se=se, shrink=True)
    assert ("errors_replaced" in codes(result), origin_codes(result)) == (True, set())


@pytest.mark.parametrize("name", ["unshrunk_log2FC", "log2FC shrunken2 vs WT"])
def test_a_name_must_say_that_the_effects_are_shrunk(name):
    assert not origin_codes(fdr.run(pd.DataFrame({"pvalue": P, name: B}), effect=name, shrink=True))


def test_shrunk_effects_are_not_shrunk_again():
    result = fdr.run(SHRUNK, shrink=True, intervals=True)
    assert_allclose(result.to_frame()["shrunken_effect"], SHRUNK["log2FoldChange"])
    assert result.to_frame()["s_value"].isna().all()
    assert references.STEPHENS.short in fdr.run(expression_table(), shrink=True).methods()
    assert references.STEPHENS.short not in result.methods()
    assert "shrunk already, and were used as they stood. Intervals around them may not" in result.methods()


def test_a_minimum_effect_claims_no_more_of_shrunk_effects_than_of_raw_ones():
    shrunk, raw = (fdr.run(table, min_effect=0.5).to_frame()["tested_p"] for table in (SHRUNK, TABLE))
    assert (shrunk >= raw * (1 - 1e-9))[raw < 0.5].all()
    assert (shrunk < 1e-4).any()


def test_a_threshold_is_found_from_the_errors_that_give_the_p_values():
    tested = stats.norm.sf((np.abs(B) - 0.1) / S) + stats.norm.sf((np.abs(B) + 0.1) / S)
    notes = analyze(tested, effect=B, se=S, min_effect=1).notes
    assert ["about 0.1 is taken off" in note.seen for note in notes if note.code == "thresholded_p"] == [True]


def test_a_filter_on_a_thresholded_table_is_only_warned_of():
    notes = fdr.run(from_r("edger_treat"), min_effect=1, effect_rule="filtered").notes
    assert [note.severity for note in notes if note.code == "thresholded_p"] == ["warning"]


@pytest.mark.parametrize("name", ["svalue", "s_value", "lfsr"])
def test_s_values_alone_are_refused_for_what_they_are(name):
    table = SHRUNK.drop(columns="pvalue").assign(**{name: shrink_effects(B, S).s_value})
    with pytest.raises(ValueError, match=r"s-values or local error rates.*cannot be turned back.*svalue = FALSE"):
        fdr.run(table)

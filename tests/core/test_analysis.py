import dataclasses

import mpmath
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from fdr_core import adjust, analyze, lower_bound
from fdr_core.adjustment.methods import METHODS
from tests.samples import TABLE_1, codes, reference_table


def test_table_1_of_murray_and_blume():
    frame = analyze(TABLE_1).to_frame()
    assert list(frame) == ["raw_p", "z", "rank", "adjusted_p", "fdr", "fdr_lower_bound", "q_value", "selected"]
    assert_allclose(frame["z"], [2.807, 1.969, 1.960, 1.951, 0.385], atol=6e-4)
    assert_allclose(frame["adjusted_p"], [0.025, 0.064, 0.064, 0.064, 0.700], atol=6e-4)
    assert_allclose(frame["fdr"], [0.025, 0.122, 0.083, 0.064, 0.700], atol=6e-4)
    assert_allclose(frame["fdr_lower_bound"], [0.019, 0.126, 0.128, 0.130, 0.481], atol=6e-4)


def test_the_papers_point_is_flagged():
    above, under = analyze(TABLE_1, threshold=0.07).result_of().at(np.arange(5)).fdr_marks()
    assert above.tolist() == [False, True, True, False, False]
    assert under.tolist() == [False, True, True, True, False]


def test_pi0_lowers_estimates_but_not_adjusted_values():
    p = reference_table("hedenfalk")["p"]
    plain, scaled = analyze(p), analyze(p, pi0="smoother")
    assert (plain.summary.n_selected, scaled.summary.n_selected, scaled.summary.n_selected_by_q) == (94, 94, 162)
    assert_array_equal(plain.to_frame()["adjusted_p"], scaled.to_frame()["adjusted_p"])
    assert_allclose(scaled.to_frame()["q_value"], reference_table("hedenfalk")["q"], atol=1e-3)


def test_q_values_rest_on_bh_whatever_the_method():
    assert_allclose(analyze(TABLE_1, method="holm", pi0=0.5).to_frame()["q_value"], adjust(TABLE_1) / 2)


def test_pi0_multiplies_the_whole_of_sidak():
    assert_allclose(analyze([0.1, 0.5], method="sidak", pi0=0.5).to_frame()["fdr"], [0.095, 0.375])


def test_two_stage_gets_no_second_pi0():
    frames = [analyze(TABLE_1, method="two_stage", pi0=pi0).to_frame() for pi0 in (1, 0.5)]
    assert_array_equal(frames[0]["fdr"], frames[1]["fdr"])


def test_equality_with_the_threshold_selects():
    assert analyze([0.01, 0.03, 0.05]).summary.n_selected == 3


@pytest.mark.parametrize(
    ("ties", "ranks"),
    [
        ("max", [3, 1, 3, 4]),
        ("min", [2, 1, 2, 4]),
        ("average", [2.5, 1, 2.5, 4]),
        ("first", [2, 1, 3, 4]),
        ("last", [3, 1, 2, 4]),
    ],
)
def test_ties_change_the_fdr_and_never_the_adjusted_value(ties, ranks):
    p = np.array([0.02, 0.01, 0.02, 0.03])
    frame = analyze(p, ties=ties).to_frame()
    assert frame["rank"].tolist() == ranks
    assert_allclose(frame["fdr"], 4 * p / ranks)
    assert_array_equal(frame["adjusted_p"], adjust(p))


def test_random_ties_follow_the_seed():
    first, again, other = (analyze([0.5] * 30 + [0.1], ties="random", seed=s).to_frame()["rank"] for s in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)
    assert sorted(first[:30]) == list(range(2, 32))


@pytest.mark.parametrize(("alternative", "z"), [("two-sided", 1.959964), ("greater", 1.644854), ("less", -1.644854)])
def test_z_and_p_convert_both_ways(alternative, z):
    assert analyze([0.05], alternative=alternative).to_frame()["z"][0] == pytest.approx(z)
    assert analyze([z], scale="z", alternative=alternative).to_frame()["raw_p"][0] == pytest.approx(0.05, rel=1e-5)


def test_effects_sign_two_sided_z_only():
    assert np.sign(analyze([0.1] * 3, sign=[-2, 3, None]).to_frame()["z"]).tolist() == [-1, 1, 1]
    assert analyze([0.1], sign=[-2], alternative="greater").to_frame()["z"][0] > 0


def test_a_z_in_the_wrong_direction_has_the_bound_of_zero():
    assert analyze([0.999], alternative="greater", odds=4).to_frame()["fdr_lower_bound"][0] == pytest.approx(0.2)


def test_the_lower_bound_does_not_overflow():
    assert_allclose(lower_bound([30, 1e200, -np.inf, np.nan]), [float(1 / (1 + mpmath.exp(450))), 0, 0, np.nan])


def test_a_single_p_value():
    frame = analyze(0.03).to_frame()
    assert frame[["adjusted_p", "fdr", "selected"]].iloc[0].tolist() == [0.03, 0.03, True]


def test_a_series_keeps_its_index_and_is_not_changed():
    p = pd.Series([0.04, pd.NA, 0.001], index=["a", "b", "c"], dtype="Float64")
    result = analyze(p)
    frame = result.to_frame()
    assert frame.index.tolist() == ["a", "b", "c"]
    assert frame["selected"].tolist() == [True, False, True]
    assert frame.drop(columns="selected").loc["b"].isna().all()
    assert codes(result) == ["missing"]
    assert p["a"] == 0.04


def test_a_result_is_detached_from_its_input_and_its_frames():
    z = np.array([3.0, -1.0])
    result = analyze(z, scale="z")
    z[0] = 0
    first = result.to_frame()
    first.loc[0, "adjusted_p"] = 9
    assert result.to_frame().loc[0, ["z", "selected"]].tolist() == [3, True]
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.settings.threshold = 0.5


def test_series_in_different_orders_are_refused():
    with pytest.raises(ValueError, match="different indexes"):
        analyze(pd.Series([0.1, 0.2], ["a", "b"]), sign=pd.Series([1, -1], ["b", "a"]))


@pytest.mark.parametrize("method", METHODS.keys)
def test_each_group_is_its_own_family(method):
    rng = np.random.default_rng(0)
    p, groups = rng.random(900) ** 3, rng.choice(np.array(["b", "a", None]), 900)
    p[::50] = np.nan
    result = analyze(p, groups=groups, method=method, pi0="pounds")
    for label, summary in zip(pd.unique(groups), result.group_summaries, strict=True):
        alone = analyze(p[groups == label], method=method, pi0="pounds")
        pd.testing.assert_frame_equal(result.to_frame()[groups == label].reset_index(drop=True), alone.to_frame())
        assert summary == dataclasses.replace(alone.summary, group=label or "(no group)")
    assert result.summary.n_selected == result.to_frame()["selected"].sum()


def test_a_group_with_no_p_values_is_empty_not_fatal():
    result = analyze([0.01, np.nan], groups=["a", "b"], method="hommel", pi0="storey")
    assert [summary.n_tests for summary in result.group_summaries] == [1, 0]


def test_p_values_below_the_smallest_float_keep_rank_and_z():
    frame = analyze([350, 400, 0.5], scale="neg_log10").to_frame()
    assert frame["rank"].tolist() == [2, 1, 3]
    assert frame["z"][1] == pytest.approx(42.826, abs=1e-3)
    assert_allclose(frame["neg_log10_adjusted_p"], [350 - np.log10(1.5), 400 - np.log10(3), 0.5])


def test_huge_z_values_keep_their_order():
    frame = analyze([50, -60, 1], scale="z").to_frame()
    assert frame["rank"].tolist() == [2, 1, 3]
    assert frame["neg_log10_p"][0] == pytest.approx(-float(mpmath.log10(mpmath.erfc(50 / mpmath.sqrt(2)))))


@pytest.mark.parametrize("method", METHODS.keys)
def test_adjusting_logarithms_equals_adjusting_the_same_pattern_in_range(method):
    rng = np.random.default_rng(5)
    clusters = [rng.uniform(0, 0.5, 6) for _ in range(3)]
    rest = -np.log10(rng.random(20))

    def shortfall(offsets):
        values = np.concatenate([*(c + o for c, o in zip(clusters, offsets, strict=True)), rest])
        result = analyze(values, scale="neg_log10", method=method)
        logs = result.result_of().at(np.arange(18)).logarithms()
        return logs["adjusted_p"] - logs["raw_p"], logs["fdr"] - logs["raw_p"]

    # The clusters straddle the switch to logarithms and the edge of a band.
    assert_allclose(shortfall([299.8, 800, 1000.1]), shortfall([30, 100, 200]), atol=1e-9)
    assert_allclose(shortfall([400, 5000, 90000]), shortfall([30, 100, 200]), atol=1e-9)


def test_zero_and_one():
    result = analyze([0, 1, 1 + 1e-10])
    assert result.to_frame()["z"].tolist() == [np.inf, 0, 0]
    assert result.to_frame()["raw_p"].tolist() == [0, 1, 1]
    assert codes(result) == ["zeros"]


def test_z_agrees_with_scipy_across_the_range():
    p = np.geomspace(1e-305, 1, 50)
    assert_allclose(analyze(p).to_frame()["z"], stats.norm.isf(p / 2), rtol=1e-12)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"values": []}, "nothing to analyse"),
        ({"values": [None]}, "every value is missing"),
        ({"values": [-2], "scale": "neg_log10"}, "cannot be negative, but position 0"),
        ({"pi0": 0}, "pi0 must be a number above 0"),
        ({"pi0": "guess"}, "Unknown π0 estimator"),
        ({"odds": 0}, "odds must be"),
        ({"threshold": float("nan")}, "threshold must be"),
        ({"ties": "dense"}, "ties must be one of"),
        ({"sign": [1]}, "sign must have one entry per value: 5, not 1"),
        ({"groups": ["a"]}, "groups must have one entry per value"),
    ],
)
def test_bad_arguments_are_named(arguments, words):
    with pytest.raises(ValueError, match=words):
        analyze(**{"values": TABLE_1, **arguments})

import mpmath
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats

from benchmarks.simulated.t_tests import wrong_signs
from fdr_core import adjust, analyze, shrink_effects
from fdr_core.effects import shrinking
from fdr_core.effects.noise import Noise
from fdr_core.proportions import fit_proportions
from fdr_core.simulation.effects_study import EffectsDraw
from tests.samples import DATA, codes, two_sided

DRAW = EffectsDraw.of(4000, 0.7, 1.0, 0.3, 0.05, seed=0)
P, B, S = DRAW.p, DRAW.effect, DRAW.error
LIMMA = pd.read_csv(DATA / "treat.csv.gz")


def frame(p=P, **arguments):
    return analyze(p, **{"effect": B, **arguments}).to_frame()


def rounded(values, digits):
    return np.array([float(f"{value:.{digits}g}") for value in values])


@pytest.mark.parametrize(("digits", "tolerance"), [(9, 1e-6), (4, 0.02), (3, 0.2)])
def test_a_least_effect_agrees_with_limmas_treat(digits, tolerance):
    p, b, t = (rounded(LIMMA[name], digits) for name in ("P.Value", "logFC", "t"))
    result = analyze(p, effect=b, se=np.abs(rounded(b / t, digits)), min_effect=0.3)
    assert_allclose(result.to_frame()["tested_p"], LIMMA["treat"], rtol=tolerance)
    assert result.result_of().estimates.noise.df == pytest.approx(LIMMA["df"][0], rel=tolerance)


def test_derived_errors_are_exact_for_wald_tests_and_cautious_for_t_tests():
    assert_allclose(frame(min_effect=1)["tested_p"], stats.norm.sf((abs(B) - 1) / S) + stats.norm.sf((abs(B) + 1) / S))
    tested, small = frame(LIMMA["P.Value"], effect=LIMMA["logFC"], min_effect=0.3)["tested_p"], LIMMA["treat"] < 0.05
    assert (tested >= LIMMA["treat"])[small].all()


def test_errors_that_fit_no_one_test_are_replaced():
    p = 2 * stats.t.sf(abs(B) / S, np.random.default_rng(0).uniform(4, 30, B.size))
    result = analyze(p, effect=B, se=S, min_effect=0.5)
    assert "errors_replaced" in codes(result)
    assert_array_equal(result.to_frame()["tested_p"], frame(p, min_effect=0.5)["tested_p"])


@pytest.mark.parametrize(("alternative", "side"), [("greater", 1), ("less", -1)])
def test_a_one_sided_test_keeps_its_side(alternative, side):
    table = frame(stats.norm.sf(side * B / S), se=S, min_effect=0.5, alternative=alternative)
    assert_allclose(table["tested_p"], stats.norm.sf((side * B - 0.5) / S))


def test_testing_keeps_the_promise_that_filtering_breaks():
    draws = [EffectsDraw.of(10_000, 0.7, 0.6, 0.3, 0.05, seed) for seed in range(3)]
    tested, filtered = (np.mean([draw.beyond(1, rule)[1] for draw in draws]) for rule in ("tested", "filtered"))
    assert tested < 0.05 < 0.3 < filtered


def test_a_filter_changes_only_the_selection():
    table, plain = frame(min_effect=1, effect_rule="filtered"), frame()
    assert_array_equal(table["selected"], plain["selected"] & (abs(B) > 1))
    pd.testing.assert_frame_equal(table.drop(columns="selected"), plain.drop(columns="selected"))


def test_pi0_is_that_of_the_hypothesis_that_is_tested():
    raw, tested = (analyze(P, effect=B, pi0="fixed_lambda", min_effect=size).summary.pi0 for size in (0, 1))
    assert raw < 0.9 < np.mean(abs(DRAW.true) <= 1) <= tested


def test_a_least_effect_works_below_the_smallest_float():
    table = frame([60, 50, 1], scale="z", effect=[6, 25, 0.1], min_effect=1.5)
    assert table["rank"].tolist() == [2, 1, 3]
    assert Noise(300).log_tail(np.array([500.0]))[0] == pytest.approx(
        float(mpmath.log(mpmath.betainc(150, 0.5, 0, 300 / (300 + 500**2), regularized=True) / 2)), abs=0.01
    )


def test_a_p_value_of_zero_does_not_prove_any_size():
    tested = frame([0.0, 1e-10, 0.5], effect=[1.01, 1.01, 0.1], min_effect=1)["tested_p"]
    assert tested[0] == tested[1] > 0.4


def test_unusable_effects_count_but_claim_nothing():
    p, b = np.append([1e-30] * 3, P), np.append([np.nan, np.inf, 0], B)
    result = analyze(p, effect=b, min_effect=0.5, shrink=True)
    table = result.to_frame()[:3]
    assert (table["tested_p"].tolist(), table["shrunken_effect"].isna().all()) == ([1, 1, 1], True)
    assert ({"no_effect", "contradicting_effect"} <= set(codes(result)), result.summary.n_tests) == (True, p.size)


def test_an_error_that_claims_more_than_its_p_value_gives_way():
    row = int(np.argmin(abs(P - 0.01)))
    result = analyze(P, effect=B, se=np.where(np.arange(B.size) == row, S / 10, S), min_effect=0.1)
    assert "contradicting_effect" in codes(result)
    assert_allclose(result.to_frame()["tested_p"], frame(se=S, min_effect=0.1)["tested_p"])


def test_the_effects_of_other_tests_are_not_trusted():
    assert "unrelated_effects" in codes(analyze(P, effect=np.roll(B, 1), intervals=True))
    assert analyze(P, effect=np.roll(B, 1)).summary.trusted


def test_intervals_exclude_zero_for_exactly_the_selected():
    table = frame(LIMMA["P.Value"], effect=LIMMA["logFC"], se=LIMMA["logFC"] / LIMMA["t"], intervals=True, n_tests=1000)
    chosen = table["selected"]
    margin = LIMMA["logFC"] / LIMMA["t"] * stats.t.isf(chosen.sum() * 0.05 / 2000, LIMMA["df"])
    assert_allclose(table["effect_low"], (LIMMA["logFC"] - margin).where(chosen), atol=1e-6)
    assert_array_equal(table["effect_low"] * table["effect_high"] > 0, chosen)


def test_the_cures_for_the_winners_curse_hold():
    draw = EffectsDraw.of(40_000, 0.7, 0.6, 0.5, 0.05, seed=1)
    ordinary, adjusted = draw.misses()
    truth = draw.mean_size(draw.true)
    assert adjusted < 0.05 < 0.1 < ordinary
    assert wrong_signs(draw, draw.columns["s_value"] <= draw.threshold) < 0.06
    assert draw.mean_size(draw.columns["shrunken_effect"]) == pytest.approx(truth, rel=0.04)
    assert draw.mean_size(draw.effect) > 1.15 * truth


def test_shrinkage_finds_the_posterior_of_a_known_prior():
    rng = np.random.default_rng(0)
    b = rng.normal(0, 2, 20_000) * (rng.random(20_000) < 0.4) + rng.normal(size=20_000)
    real = 0.4 * stats.norm.pdf(b, 0, 5**0.5)
    real /= real + 0.6 * stats.norm.pdf(b)
    shrunken = shrink_effects(b, np.ones(b.size))
    assert_allclose(shrunken.estimate, real * 0.8 * b, atol=0.05, rtol=0.05)
    assert_allclose(shrunken.false_sign_rate, 1 - real * stats.norm.cdf(abs(b) * 0.8**0.5), atol=0.04)


def test_an_s_value_is_the_mean_of_all_as_small():
    table = shrink_effects(np.round(B[:300], 1), np.full(300, 0.3)).to_frame()
    rates = table["false_sign_rate"].to_numpy()
    assert_allclose(table["s_value"], [rates[rates <= rate].mean() for rate in rates])


def test_shrinkage_is_the_same_in_any_unit_and_when_binned(monkeypatch):
    exact = shrink_effects(B, S)
    assert_allclose(shrink_effects(1e-200 * B, 1e-200 * S).estimate, 1e-200 * exact.estimate, rtol=1e-5)
    monkeypatch.setattr(shrinking, "_BINNED_FROM", 0)
    assert_allclose(shrink_effects(B, S).false_sign_rate, exact.false_sign_rate, atol=2e-3)


@pytest.mark.parametrize(("b", "s"), [([0.0], [1]), ([0, 0, 0], [1, 2, 3]), ([1e300, 1, np.nan], [1e-300, 1, 0])])
def test_a_few_odd_effects_are_shrunk_with_a_note(b, s):
    shrunken = shrink_effects(pd.Series(b, index=list("xyz")[: len(b)]), s)
    assert (codes(shrunken)[0], shrunken.to_frame().index[0]) == ("few_effects", "x")
    assert 0 <= shrunken.false_sign_rate[0] <= 1


def test_the_proportions_are_those_of_a_general_optimiser():
    likelihoods = stats.norm.pdf(B[:500, None], 0, [0.2, 0.3, 0.5, 1, 3])

    def loss(proportions):
        return -np.log(likelihoods @ proportions).sum() - 9 * np.log(proportions[0])

    best = optimize.minimize(lambda x: loss(np.exp(x) / np.exp(x).sum()), np.zeros(5)).fun
    assert loss(fit_proportions(likelihoods, np.ones(500), 9)) == pytest.approx(best, abs=1e-3)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"effect": None, "min_effect": 1}, "need the effects"),
        ({"effect": None, "se": S}, "se needs the effects"),
        ({"se": -S}, "cannot be negative, but position 0"),
        ({"min_effect": -1}, "at least 0"),
        ({"intervals": "yes"}, "True or False"),
        ({"effect": B[1:]}, "one entry per value"),
        ({"shrink": True, "n_tests": 5000}, "needs the whole list"),
    ],
)
def test_bad_requests_are_refused(arguments, words):
    with pytest.raises(ValueError, match=words):
        frame(**arguments)


def test_effects_alone_only_sign_z():
    table = frame(two_sided(B / S))
    assert_allclose(table["z"], B / S, atol=1e-9)
    assert (list(table)[-1], table["adjusted_p"].tolist()) == ("selected", adjust(P).tolist())


def test_a_test_over_several_groups_does_not_make_one_effect_look_precise():
    another = np.random.default_rng(1).normal(size=P.size) + 8 * (np.arange(P.size) % 4 == 0)
    table = frame(stats.chi2.sf((B / S) ** 2 + another**2, 2), se=S, intervals=True)
    selected = table["selected"].to_numpy()
    assert (((table["effect_high"] - table["effect_low"]) / 2)[selected] > 1.96 * S[selected]).all()


@pytest.mark.parametrize("df", [np.inf, 8])
def test_p_values_at_a_floor_keep_their_errors_and_without_any_are_warned_of(df):
    exact = 2 * stats.t.sf(np.abs(B / S), df)
    floored = np.maximum(exact, 0.001)
    assert_allclose(*(frame(p, se=S, shrink=True)["shrunken_effect"] for p in (floored, exact)), atol=1e-3)
    assert ["floored_p" in codes(analyze(floored, effect=B, se=se, shrink=True)) for se in (S, None)] == [False, True]


def test_p_values_that_test_a_least_effect_already_give_no_errors():
    thresholded = frame(se=S, min_effect=1)["tested_p"]
    found = ["thresholded_p" in codes(analyze(p, effect=B, intervals=True)) for p in (thresholded, P)]
    assert found == [True, False]

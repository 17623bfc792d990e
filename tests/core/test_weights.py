import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from fdr_core import adjust, analyze, qvalues
from fdr_core.adjustment.methods import METHODS
from fdr_core.simulation.weights_study import CovariateScenario, study_rules, weighting_rules
from fdr_core.weights.covariate import Covariate, stratify
from fdr_core.weights.learning import Learner
from tests.samples import codes, reference_table, two_sided

DRAW = CovariateScenario().draw(np.random.default_rng(1))
P, X = DRAW.p, DRAW.covariate
pairs = st.lists(st.tuples(st.floats(0, 1), st.sampled_from([0, 0.1, 0.5, 1, 3, 20])), min_size=1, max_size=7)


def frame(p=P, **arguments):
    return analyze(p, **arguments).to_frame()


def weighted_holm(p, w, level):
    """Holm (1979), section 3: each step shares the level among the weights that are left."""
    left = {i for i in range(len(p)) if w[i]}
    while rejected := {i for i in left if p[i] * sum(w[j] for j in left) <= level * w[i] * (1 + 1e-12)}:
        left -= rejected
    return [bool(w[i]) and i not in left for i in range(len(p))]


@pytest.mark.parametrize("method", ["bh", "by", "bonferroni"])
def test_given_weights_divide_the_p_values(method):
    w = np.random.default_rng(0).lognormal(size=P.size)
    table = frame(weights=1e200 * w, method=method)
    assert_allclose(table["weight"], w / w.mean())
    assert_allclose(table["adjusted_p"], adjust(np.minimum(1, P * w.mean() / w), method))
    assert_array_equal(table["rank"], pd.Series(P / w).rank())
    pd.testing.assert_frame_equal(*(t[["raw_p", "z", "fdr_lower_bound"]] for t in (table, frame())))


@given(pairs=pairs.filter(lambda pairs: any(w for _, w in pairs)), level=st.sampled_from([0.05, 0.3, 0.9]))
def test_holm_takes_its_own_weighted_steps(pairs, level):
    p, w = zip(*pairs, strict=True)
    assert frame(p, weights=w, method="holm", threshold=level)["selected"].tolist() == weighted_holm(p, w, level)


@pytest.mark.parametrize("method", [method.key for method in METHODS if not method.takes_weights])
def test_a_method_without_a_proof_refuses_weights(method):
    with pytest.raises(ValueError, match="not known to control its error rate with weights"):
        analyze([0.1, 0.2], weights=[1, 2], method=method)


def test_weights_of_zero_and_missing_ones():
    result = analyze([0.0, 0.01, 0.02, np.nan], weights=[0, 4, None, 100])
    assert_allclose(result.to_frame()["weight"], [0, 2, 1, np.nan])
    assert result.to_frame()["selected"].tolist() == [False, True, True, False]
    assert {"zero_weight", "missing_weight"} <= set(codes(result))


def test_weights_work_below_the_smallest_float():
    table = frame([400, 399.9, 0.1], scale="neg_log10", weights=[0.5, 2, 0.5])
    assert table["rank"].tolist() == [2, 1, 3]
    assert_allclose(table["neg_log10_adjusted_p"][:2], [400 - np.log10(3), 399.9 - np.log10(1.5)])


def test_weights_have_a_mean_of_one_in_each_group():
    table = frame([0.1] * 4, weights=[1, 3, 10, 10], groups=list("aabb"))
    assert table["weight"].tolist() == [0.5, 1.5, 1, 1]


def test_an_estimate_of_pi0_is_the_nulls_share_of_the_weight():
    real = np.arange(4000) < 2000
    p = two_sided(np.random.default_rng(0).normal(size=4000) + 6 * real)
    shares = [analyze(p, pi0="fixed_lambda", weights=w).summary.pi0 for w in (None, np.where(real, 1, 9))]
    assert shares == pytest.approx([0.5, 0.9], abs=0.04)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"weights": -X}, "at least 0, but position 0"),
        ({"weights": np.where(X > 0.5, np.inf, 1)}, "finite"),
        ({"weights": 0 * X}, "Every weight is 0"),
        ({"weights": X[1:]}, "one entry per value"),
        ({"covariate": X[1:]}, "one entry per value"),
        ({"covariate": X, "weights": X}, "not both"),
        ({"covariate": X, "n_tests": 9000}, "whole list"),
        ({"covariate": P}, "follows the p-values"),
        ({"covariate": -np.log10(P)}, "follows the p-values"),
        ({"covariate": DRAW.z * (1 + 2 * X)}, "follows the p-values"),
        ({"covariate": np.exp(DRAW.z)}, "follows the p-values"),
    ],
)
def test_what_would_void_the_promise_is_refused(arguments, words):
    with pytest.raises(ValueError, match=words):
        analyze(P, **arguments)


def test_weights_made_from_the_results_are_not_trusted():
    assert not analyze(P, weights=DRAW.z**2).summary.trusted
    assert analyze(P, weights=1 + 9 * DRAW.real).summary.trusted


def test_a_covariate_that_knows_every_real_effect_is_welcome():
    real = np.arange(2000) % 2 == 0
    result = analyze(two_sided(np.random.default_rng(0).normal(size=2000) + 3 * real), covariate=real.astype(float))
    assert "uneven_nulls" not in codes(result)
    assert result.to_frame()["weight"][real].min() > 1.9


def test_a_covariate_that_leaks_the_statistic_is_noted():
    leaky = np.abs(DRAW.z) + 1.5 * np.random.default_rng(2).normal(size=P.size)
    assert ("uneven_nulls" in codes(analyze(P, covariate=leaky)), codes(analyze(P, covariate=X))) == (True, [])


def test_no_p_value_has_a_say_in_its_own_weight():
    strata = stratify(Covariate.of(X), 50)
    before = Learner.fit(P, strata, 0)
    after = Learner.fit(np.where(before.folds == 3, P**4, P), strata, 0)
    changes = np.abs(after.by_stratum(0.05) - before.by_stratum(0.05)).max(axis=1)
    assert changes[3] < 1e-9 < 0.05 < np.delete(changes, 3).min()
    weights = before.weights(before.by_stratum(0.05))
    assert_allclose([weights[before.folds == fold].mean() for fold in range(10)], 1)


def test_learnt_weights_are_made_for_the_threshold_in_use():
    learner, thresholds = Learner.fit(np.sort(P), stratify(Covariate.of(X[np.argsort(P)]), 50), 0), (0.001, 0.05, 0.3)
    weights = [frame(covariate=X, threshold=threshold)["weight"].to_numpy() for threshold in thresholds]
    for threshold, own in zip(thresholds, weights, strict=True):
        assert_allclose(own[np.argsort(P)], learner.weights(learner.by_stratum(threshold)))
    assert min(np.abs(np.diff(weights, axis=0)).max(axis=1)) > 0.05


def test_learnt_weights_depend_on_the_seed_but_not_on_the_rows_order():
    coarse, order = np.floor(3 * X), np.argsort(P)
    weights = frame(covariate=coarse)["weight"].to_numpy()
    assert_array_equal(frame(P[order], covariate=coarse[order])["weight"], weights[order])
    assert not np.array_equal(frame(covariate=coarse, seed=1)["weight"], weights)


@pytest.mark.parametrize(("shape", "least_gain"), [("useless", 0.97), ("rising", 1.3), ("peak", 1.3)])
def test_a_covariate_gains_power_and_keeps_the_fdr(shape, least_gain):
    found = study_rules(CovariateScenario(shape=shape), weighting_rules(0.05), seed=0, repeats=8)
    assert found["learnt"].fdr.value < 0.065 < 0.12 < found["circular"].fdr.value
    assert found["learnt"].power.value > least_gain * found["plain"].power.value


def test_labels_are_a_covariate_too():
    labels = pd.Series(np.where(X > 0.7, "coding", "other"), dtype="category").mask(X < 0.05)
    weights = frame(covariate=labels)["weight"].groupby(labels.astype(object).fillna("none")).mean()
    assert weights["other"] < 0.5 < weights["none"] == 1 < 2 < weights["coding"]


def test_only_a_covariates_order_counts():
    infinite = np.where(X < 0.01, -np.inf, np.log(X))
    result = analyze(P, covariate=infinite)
    assert "infinite_covariate" in codes(result)
    assert_array_equal(result.to_frame()["weight"], frame(covariate=X)["weight"])


@pytest.mark.parametrize("covariate", [np.ones(P.size), np.where(X < 0.02, X, np.nan), np.full(P.size, np.nan)])
def test_a_covariate_with_nothing_to_learn_gives_equal_weights(covariate):
    result = analyze(P, covariate=covariate)
    assert "equal_weights" in codes(result)
    assert_array_equal(result.to_frame()["adjusted_p"], adjust(P))


@pytest.mark.parametrize("p", [np.zeros(300), np.ones(300), np.repeat([1e-320, 0.5, 1], 100)])
def test_degenerate_p_values_give_finite_weights(p):
    assert frame(p, covariate=X[:300])["weight"].mean() == pytest.approx(1)


def test_selecting_by_q_value_gives_the_hedenfalk_count_of_qvalue():
    p = reference_table("hedenfalk")["p"]
    result = analyze(p, method="q_value", pi0="smoother")
    table, by_bh = result.to_frame(), frame(p, pi0="smoother")
    assert result.summary.n_selected == 162
    assert_allclose(table["adjusted_p"], qvalues(p))
    assert_allclose(adjust(p, "q_value", pi0="smoother"), qvalues(p))
    assert_allclose(table[["fdr", "q_value"]], by_bh[["fdr", "q_value"]])


def test_q_values_say_when_pi0_is_unused_or_shaky():
    assert "pi0_unused" in codes(analyze(P, method="q_value"))
    assert "shaky_pi0" in codes(analyze(np.ceil(P * 20) / 20, method="q_value", pi0="pounds"))

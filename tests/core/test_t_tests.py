"""Effect sizes from t-tests with few samples."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

from benchmarks.simulated.t_tests import TTestsDraw, wrong_signs
from fdr_core import shrink_effects
from fdr_core.effects import shrinking
from fdr_core.effects.noise import Noise
from fdr_core.effects.variances import moderated
from tests.samples import DATA

DRAW = TTestsDraw.of(0)
LIMMA = pd.read_csv(DATA / "effect_tables" / "moderation.csv.gz")


def test_errors_are_moderated_as_by_limma():
    errors, df = moderated(LIMMA["se"].to_numpy(), 4)
    assert_allclose(errors, LIMMA["moderated_se"], rtol=1e-5)
    assert df == pytest.approx(LIMMA["df"][0], rel=1e-5)


@pytest.mark.parametrize("df", [LIMMA["df"][0], round(LIMMA["df"][0])])
def test_moderated_errors_are_not_moderated_again(df):
    errors, same_df = moderated(LIMMA["moderated_se"].to_numpy(), df)
    assert (errors.tolist(), same_df) == (LIMMA["moderated_se"].tolist(), df)


def test_equal_variances_are_pooled():
    errors, df = moderated(TTestsDraw.of(0, prior_df=np.inf).error, 4)
    assert_allclose(errors, 0.3 * np.sqrt(2 / 3), rtol=0.1)
    assert df > 50


@pytest.mark.parametrize("df", [1, 2, 4, 8.3, 500])
def test_the_mixture_of_normals_follows_a_t_far_into_its_tails(df):
    variances, log_weights = Noise(df).as_normals()
    x = stats.t.isf([0.4, 0.01, 1e-5, 1e-10], df)
    assert_allclose(stats.norm.pdf(x[:, None], 0, variances**0.5) @ np.exp(log_weights), stats.t.pdf(x, df), rtol=0.01)


@pytest.mark.parametrize("b", [0.5, 3.0, 8.0])
def test_the_posterior_under_a_t_is_that_of_numerical_integration(b):
    def integral(power, high):
        return integrate.quad(lambda x: x**power * 0.3 * stats.norm.pdf(x, 0, 2) * stats.t.pdf(b - x, 5), -30, high)[0]

    null = 0.7 * stats.t.pdf(b, 5)
    prior = shrinking._Prior(np.array([0.0, 4.0]), np.array([0.7, 0.3]))
    kept, false_sign = shrinking._posterior(np.array([b]), np.ones(1), Noise(5), prior)
    expected = np.array([integral(1, 30), null + integral(0, 0)]) / (null + integral(0, 30))
    assert_allclose([kept[0] * b, false_sign[0]], expected, rtol=2e-3)


@pytest.mark.parametrize("by_limma", [False, True])
@pytest.mark.parametrize(
    "design",
    [{"group_sizes": sizes} for sizes in ((2, 2), (3, 3), (5, 5), (20, 20), (2, 6))]
    + [{"prior_df": np.inf}, {"correlation": 0.6}],
    ids=str,
)
def test_shrinkage_lowers_the_error_and_is_calibrated(design, by_limma):
    draw = TTestsDraw.of(1, **design)
    draw = draw.moderated() if by_limma else draw
    columns = draw.columns(se=draw.error, shrink=True)
    shrunken, chosen = columns["shrunken_effect"], columns["selected"] | (columns["rank"] <= 200)
    assert draw.error_of(shrunken, chosen) < draw.error_of(draw.effect, chosen)
    assert draw.share_kept(shrunken, chosen) == pytest.approx(draw.share_kept(draw.true, chosen), abs=0.04)
    assert 0.025 < wrong_signs(draw, columns["s_value"] <= 0.05) < 0.08


def test_extreme_nulls_are_not_taken_for_effects():
    draw = TTestsDraw.of(0, (2, 2), n_tests=40_000, pi0=1, prior_df=1)
    assert np.abs(draw.effect / draw.error).max() > 100
    assert shrink_effects(draw.effect, draw.error, df=2).s_value.min() > 0.2


def test_a_long_list_is_shrunk_as_if_each_effect_were_computed(monkeypatch):
    draw = TTestsDraw.of(0, n_tests=35_000)
    quick = shrink_effects(draw.effect, draw.error, df=4)
    monkeypatch.setattr(shrinking, "_BINNED_FROM", 10**6)
    exact = shrink_effects(draw.effect, draw.error, df=4)
    assert_allclose(quick.estimate, exact.estimate, rtol=0.005)
    assert_allclose(quick.false_sign_rate, exact.false_sign_rate, rtol=0.01)


def test_infinite_degrees_of_freedom_are_the_normal():
    assert_array_equal(*(shrink_effects(DRAW.effect, DRAW.error, df=df).s_value for df in (None, np.inf)))


@pytest.mark.parametrize("df", [0, -1, np.nan, "4", True])
def test_impossible_degrees_of_freedom_are_refused(df):
    with pytest.raises(ValueError, match="df must be a number at least 1"):
        shrink_effects(DRAW.effect, DRAW.error, df=df)


@pytest.mark.parametrize("size", [1, 100, 40_000])
def test_wild_values_are_shrunk_under_a_t_without_overflow(size):
    rng = np.random.default_rng(0)
    b, s = np.append(1e300, rng.normal(size=size)), np.append(1e-300, rng.lognormal(size=size))
    shrunken = shrink_effects(b, s, df=1)
    assert (np.abs(shrunken.estimate) <= np.abs(b) * (1 + 1e-9)).all()
    assert ((shrunken.s_value >= 0) & (shrunken.s_value <= 1)).all()

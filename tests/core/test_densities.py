import json
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import interpolate, stats
from statsmodels.nonparametric.smoothers_lowess import lowess

from benchmarks.simulated.scenarios import TTestEffects, WideEffects
from fdr_core import empirical_p_values, estimate_pi0, fit_mixture
from fdr_core.mixture.densities.twilight import _smoothing_spline
from fdr_core.pi0.bernstein import bernstein_polynomial
from fdr_core.simulation import Scenario, simulate
from fdr_core.simulation.density_study import STRIMMER_MODELS, fitters_for, root_mean_square, study_fits
from fdr_core.simulation.truth import two_groups
from tests.samples import DATA, codes, reference_table, two_sided

RNG = np.random.default_rng(0)
TABLE_2 = json.loads((DATA / "reference" / "table2.json").read_text())
FITTERS = fitters_for("p")
CLEAR = Scenario(n_tests=3000, pi0=0.8)
P = simulate(CLEAR, 0).p[0]
AWKWARD = {
    "ties": np.ceil(P * 20) / 20,
    "two values": np.repeat([0.01, 0.9], 150),
    "zeros": np.append(P, np.zeros(300)),
    "ones": np.append(P, np.ones(1000)),
    "only zeros and ones": np.repeat([0.0, 1.0], 150),
    "noise": RNG.random(2000),
    "ten": RNG.random(10) ** 3,
    "all tiny": 10.0 ** -RNG.uniform(5, 320, 300),
    "all large": RNG.uniform(0.999, 1, 300),
}


@pytest.mark.parametrize("name", TABLE_2)
def test_the_rest_of_table_2_agrees_with_r(name):
    p, expected = reference_table(name)["p"], TABLE_2[name]
    for key, tolerance in (("lbe", 1e-5), ("bernstein", 1e-5), ("twilight", 0.03)):
        assert estimate_pi0(p, key).value == pytest.approx(expected["pi0"][key], abs=tolerance)
    assert (fit_mixture(p, density="bernstein").tail_fdr <= 0.05).sum() == expected["bernstein_tail_under_0.05"]
    fit = fit_mixture(p, density="kerfdr")
    assert (fit.pi0, fit.count_below(0.2)) == pytest.approx(
        (expected["kerfdr_pi0"], expected["kerfdr_local_under_0.2"]), abs=1e-3
    )


@pytest.mark.parametrize("density", FITTERS)
@pytest.mark.parametrize("case", AWKWARD)
def test_an_awkward_list_ends_in_a_fit_or_a_note(density, case):
    p = AWKWARD[case]
    fit = fit_mixture(p, density=density)
    rates = fit.to_frame()
    assert ((rates >= 0) & (rates <= 1)).all(axis=None)
    assert 0 < fit.pi0 <= 1
    assert (rates.groupby(p).nunique() == 1).all(axis=None)
    assert np.isfinite(fit.curves.local_fdr).all()
    assert fit.count_below(0.2) <= 3 if case == "noise" else case == "zeros" or not fit.trusted


@pytest.mark.parametrize("density", FITTERS)
def test_a_fit_is_repeatable_in_any_order_and_near_the_truth(density, rng):
    draws, order = simulate(CLEAR, 1), rng.permutation(3000)
    fit, truth = fit_mixture(draws.p[0], density=density), two_groups(CLEAR, np.abs(draws.z[0]))
    assert_allclose(fit_mixture(draws.p[0][order], density=density).local_fdr, fit.local_fdr[order], atol=1e-6)
    assert root_mean_square(fit.tail_fdr - truth.tail_fdr) < 0.08
    assert root_mean_square(fit.local_fdr - truth.local_fdr) < 0.15


def test_smooth_beats_grenander_also_on_shapes_of_other_kinds():
    shapes = [
        CLEAR,
        Scenario(pi0=0.99, size=5),
        TTestEffects(pi0=0.8, size=5),
        *list(STRIMMER_MODELS.values())[:3],
    ]
    rivals = {key: FITTERS[key] for key in ("smooth", "grenander")}
    studies = [study_fits(replace(shape, n_tests=5000), rivals, 0, 8) for shape in shapes]
    ours, theirs = (np.array([root_mean_square(study[key].local_of_strong) for study in studies]) for key in rivals)
    assert ours.sum() < 0.65 * theirs.sum()
    assert max(abs(study["smooth"].pi0.mean() - shape.pi0) for study, shape in zip(studies, shapes, strict=True)) < 0.03


def test_smooth_keeps_a_few_overwhelming_hits_and_falls_with_p(rng):
    z = np.append([7, 11, 60], rng.normal(size=10_000))
    by_p, by_z = fit_mixture(two_sided(z), density="smooth"), fit_mixture(z, statistic="z", density="smooth")
    assert (by_p.local_fdr[:3].max() < 1e-4, by_p.count_below(0.2), codes(by_p)) == (True, 3, [])
    assert (np.diff(by_p.local_fdr[np.argsort(-abs(z))]) >= 0).all()
    assert_array_equal(by_z.local_fdr, by_p.local_fdr)
    assert by_p.pi0 == estimate_pi0(two_sided(z), "smooth").value


def test_the_smoothers_agree_with_their_libraries(rng):
    p = np.sort(P[:600])
    gaps = 600 * 2 * np.mean(p >= 0.5) * np.diff(p, prepend=0)
    expected = lowess(gaps, np.arange(600), frac=0.2, it=0, return_sorted=False).clip(0, 1)
    assert_allclose(fit_mixture(p, density="spacings").local_fdr, expected, atol=0.01)
    coefficients, at = rng.random(900), np.linspace(0, 1, 30)
    assert_allclose(
        bernstein_polynomial(coefficients, at), stats.binom.pmf(np.arange(900), 899, at[:, None]) @ coefficients
    )
    x, y = at[1:], np.sin(9 * at[1:])
    splines = (interpolate.make_smoothing_spline(x, np.eye(29), 1 / x, lam)(x) for lam in np.geomspace(1e-4, 1e-2, 200))
    smoother = min(splines, key=lambda matrix: abs(np.trace(matrix) - 7))
    assert_allclose(_smoothing_spline(x, y, 1 / x), smoother @ y, atol=0.005)


@pytest.mark.parametrize("kind", [WideEffects, TTestEffects])
def test_the_simulated_shapes_have_their_stated_truth(kind):
    scenario = kind(n_tests=100_000, pi0=0.7, size=3)
    draws = simulate(scenario, 0)
    size, truth = np.abs(draws.z[0]), two_groups(scenario, np.array([2.5]))
    assert (~draws.real[0])[size > 2.5].mean() == pytest.approx(truth.tail_fdr[0], abs=0.01)
    assert (~draws.real[0])[abs(size - 2.5) < 0.1].mean() == pytest.approx(truth.local_fdr[0], abs=0.02)


def test_permutation_p_values_count_the_null_statistics_as_large(rng):
    observed, null = np.append(rng.integers(-5, 9, 50), [np.nan, np.inf, -np.inf]), rng.integers(-5, 6, (40, 5))
    expected = [(1 + (null >= value).sum()) / 201 for value in observed]
    assert_allclose(empirical_p_values(observed, null), np.where(np.isnan(observed), np.nan, expected))
    assert empirical_p_values([0.1 + 0.2], [0.3, None]).tolist() == [1]


@pytest.mark.parametrize(
    ("null", "words"), [([], "no null statistics"), ([[1], [1, 2]], "equal length"), (["a"], "numbers")]
)
def test_a_bad_null_is_refused(null, words):
    with pytest.raises(ValueError, match=words):
        empirical_p_values([1], null)

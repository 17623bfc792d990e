import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

from fdr_core.adjustment.methods import METHODS
from fdr_core.simulation import Scenario, shift_for_study, simulate
from fdr_core.simulation.outcomes import UNCORRECTED, Ranked, repeat_experiment
from fdr_core.simulation.pi0_study import study_pi0
from fdr_core.simulation.truth import two_groups


def within_error(measured, value):
    return abs(measured.value - value) < 3 * measured.error


@pytest.mark.parametrize("pi0", [0.5, 0.9])
def test_bh_has_an_fdr_of_pi0_times_the_threshold(pi0):
    bh = repeat_experiment(Scenario(n_tests=200, pi0=pi0), ["bh"], 0.1, seed=1, repeats=3000)["bh"]
    assert within_error(bh.fdr, pi0 * 0.1)
    assert bh.fdr.error < 0.002


def test_under_the_global_null_the_fdr_is_the_fwer():
    bh = repeat_experiment(Scenario(n_tests=100, pi0=1), ["bh"], 0.1, seed=2, repeats=4000)["bh"]
    assert bh.fdr == bh.fwer
    assert within_error(bh.fwer, 0.1)
    assert (bh.pfdr.value, bh.mfdr.value, bh.power) == (1, 1, None)


@pytest.mark.parametrize(("pi0", "correlation"), [(1, 0), (0.7, 0), (0.7, 0.6)])
def test_every_method_keeps_its_promise(pi0, correlation):
    scenario = Scenario(n_tests=50, pi0=pi0, correlation=correlation, block_size=10)
    outcomes = repeat_experiment(scenario, [UNCORRECTED, *METHODS.keys], 0.1, seed=3, repeats=1500)
    for method in METHODS:
        rate = getattr(outcomes[method.key], method.controls.lower())
        assert rate.value < 0.1 + 3 * rate.error, method.key
    assert outcomes[UNCORRECTED].fwer.value > 0.5


def test_a_too_wide_null_breaks_the_promise():
    assert repeat_experiment(Scenario(null_sd=1.4), ["bh"], 0.05, seed=0, repeats=50)["bh"].fdr.value > 0.2


def test_the_seed_decides_the_draw():
    assert_array_equal(simulate(Scenario(), 7).p, simulate(Scenario(), 7).p)
    assert not np.array_equal(simulate(Scenario(), 7).p, simulate(Scenario(), 8).p)


@pytest.mark.parametrize(
    ("effect", "size"), [("shift", 2), ("beta", 0.3), ("uniform", 0.2), ("exponential", 5), ("far", 5)]
)
def test_draws_follow_the_stated_truth(effect, size):
    scenario = Scenario(n_tests=20_000, pi0=0.6, effect=effect, size=size, null_sd=1.5)
    sizes = np.abs(simulate(scenario, 0).z[0])

    def cdf(y):
        truth = two_groups(scenario, y)
        return 1 - truth.null_tail - truth.real_tail

    assert stats.kstest(sizes, cdf).pvalue > 0.001
    grid = np.linspace(0, 12, 6000)
    assert np.trapezoid(two_groups(scenario, grid).real_density, grid) == pytest.approx(0.4, abs=0.005)


def test_blocks_share_their_correlation():
    r = np.corrcoef(simulate(Scenario(n_tests=4, pi0=1, correlation=0.6, block_size=2), 0, 5000).z.T)
    assert (r[0, 1], r[2, 3], r[1, 2]) == pytest.approx((0.6, 0.6, 0), abs=0.04)


def test_pirinens_study_design():
    assert shift_for_study(1000, 0.01) == pytest.approx(np.sqrt(0.01 / 0.99 * 1000))


def test_tallies():
    ranked = Ranked.of(np.array([0.3, 0.01, 0.02, 0.5]), np.array([True, True, False, False]))
    assert ranked.false_proportions.tolist() == [0, 1 / 2, 1 / 3, 1 / 2]
    assert vars(ranked.counts(2)) == {"selected": 2, "true": 1, "false": 1, "missed": 1}


def test_last_histogram_height_is_noisier_than_fndr_and_pounds_in_short_lists():
    study = study_pi0(Scenario(n_tests=200), ["last_hist", "fndr", "pounds"], [0.8], seed=0, repeats=400)
    assert study.rmse("last_hist") > 1.5 * max(study.rmse("fndr"), study.rmse("pounds"))


def test_the_size_of_a_run_is_capped():
    with pytest.raises(ValueError, match="repeats must be a whole number from 1 to 20,000"):
        simulate(Scenario(), 0, repeats=10**6)

"""The core's results can be pickled, and print their critical notes."""

import pickle

import numpy as np
import pytest

from fdr_core import analyze, estimate_pi0, fit_mixture, shrink_effects
from fdr_core.mixture import DENSITIES
from tests.samples import mixed, two_sided

Z = mixed(np.random.default_rng(0), 1000)[0]
P, ERRORS = two_sided(Z), np.ones(Z.size)


def unpickled(result):
    return pickle.loads(pickle.dumps(result))


@pytest.mark.parametrize(
    "make",
    [
        lambda: analyze(P, groups=np.arange(P.size) % 3, method="two_stage", pi0="smooth"),
        lambda: analyze(
            P, effect=Z, se=ERRORS, covariate=np.arange(P.size), min_effect=0.2, intervals=True, shrink=True
        ),
        lambda: shrink_effects(Z, ERRORS),
    ],
)
def test_a_result_that_was_used_can_be_pickled(make):
    frame = (result := make()).to_frame()
    assert unpickled(result).to_frame().equals(frame)


def test_an_estimate_of_pi0_can_be_pickled():
    estimate = estimate_pi0(P, "storey")
    assert unpickled(estimate).value == estimate.value < 1


@pytest.mark.parametrize("density", list(DENSITIES), ids=lambda density: density.key)
def test_a_pickled_fit_keeps_its_rates_and_curves(density):
    values, statistic = (P, "p") if "p" in density.statistics else (Z, "z")
    fit = fit_mixture(values, statistic=statistic, density=density.key)
    again = unpickled(fit)
    assert again.to_frame().equals(fit.to_frame())
    np.testing.assert_array_equal(again.curves.local_fdr, fit.curves.local_fdr)


@pytest.mark.parametrize("function", [analyze, fit_mixture])
def test_only_a_critical_note_is_printed_with_a_result(function):
    assert "(do not report this yet)>\nnote[filtered]: " in repr(function(P[P < 0.05]))
    assert "\n" not in repr(function(np.append(P, np.nan)))

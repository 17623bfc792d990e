"""Bounds and estimates of the number of false findings in a set of tests that the user has picked."""

from dataclasses import dataclass

import numpy as np

from fdr_core.adjustment.bound import fewest_true
from fdr_core.analysis.group_result import GroupResult
from fdr_core.arrays import Ints
from fdr_core.mixture.result import MixtureFit

_SLACK = 0.1


@dataclass(frozen=True)
class Assessment:
    """The size of a shortlist, and how many of its tests are true findings at the least."""

    size: int
    fewest_true: int
    expected_false: float | None
    """The sum of the local FDRs, where those are sound and agree with the bound."""


def assess(result: GroupResult, places: Ints, confidence: float, fit: MixtureFit | None) -> Assessment:
    """Bound and estimate the false findings among the tests at these places.

    `fit` is the local FDR fit to the ascending raw p-values, if a sound one exists.
    """
    chosen = result.at(places)
    n_real = fewest_true(result.raw.p, chosen.raw_p, confidence, result.n_tests)
    expected = float(chosen.pick(fit.local_fdr).sum()) if fit else None
    # The bound is a guarantee and the sum a rough estimate, which gives way where the two conflict.
    return Assessment(
        places.size, n_real, expected if expected is not None and expected < places.size - n_real + _SLACK else None
    )


def bounds_after_filter(result: GroupResult, confidence: float) -> tuple[int, int]:
    """Lower bounds on how many significant tests have any effect, and on how many have one above the minimum."""
    p, chosen, settings = result.raw.p, result.at(result.selected_places), result.settings
    beyond = np.maximum(np.exp(result.estimates.log_p_beyond(settings.min_effect, settings.alternative)), p)
    n_real = fewest_true(p, chosen.raw_p, confidence, result.n_tests)
    return n_real, fewest_true(np.sort(beyond), chosen.pick(beyond), confidence, result.n_tests)

"""The numbers behind the diagnostic plots and the comparisons of estimators and methods."""

from dataclasses import dataclass

import numpy as np
import scipy

from fdr_core.adjustment.methods import METHODS, with_slack
from fdr_core.analysis.family_result import FamilyResult
from fdr_core.arrays import Floats, Ints, Progress
from fdr_core.pi0 import ESTIMATORS, Pi0Estimate, resolve_pi0
from fdr_core.pi0.histogram import histogram
from fdr_core.pi0.sample import Histogram, SortedSample

RESAMPLES = 200


def null_quantiles(n_tests: int, places: Ints) -> tuple[Floats, Floats, Floats]:
    """Where each of these sorted p-values would lie if all were null: 2.5%, median and 97.5%."""
    ranks = places.astype(np.float64) + 1
    low, middle, high = scipy.special.betaincinv(ranks, n_tests + 1 - ranks, np.array([[0.025], [0.5], [0.975]]))
    return low, middle, high


def p_value_bins(result: FamilyResult) -> Histogram:
    """The bins that the histogram estimators use; bunched p-values, which would ask for hundreds, get 100."""
    sample, bins = result.family.sample, result.settings.bins
    found = result.family.keep(("histogram", bins), lambda: histogram(sample, bins))
    return found if 5 <= found.counts.size <= 200 else histogram(sample, 10 if found.counts.size < 5 else 100)


def every_pi0(result: FamilyResult) -> dict[str, Pi0Estimate]:
    settings = result.settings
    return {key: result.family.pi0(key, settings.tuning, settings.n_tests, result.filtered) for key in ESTIMATORS.keys}


def pi0_intervals(result: FamilyResult, progress: Progress | None = None) -> dict[str, tuple[float, float]]:
    """The middle 95% of each estimator's values on resamples of the tests, which takes them as independent."""
    p, settings = result.family.p, result.settings
    rng = np.random.default_rng(settings.seed)
    keys = [key for key, estimate in every_pi0(result).items() if not estimate.fell_back]
    draws = np.empty((RESAMPLES, len(keys)))
    for i in range(RESAMPLES if keys else 0):
        # Repeating each sorted value by its count gives a resample that needs no sort.
        sample = SortedSample(np.repeat(p, np.bincount(rng.integers(p.size, size=p.size), minlength=p.size)))
        draws[i] = [resolve_pi0(sample, key, settings.tuning).value for key in keys]
        if progress:
            progress((i + 1) / RESAMPLES)
    low, high = np.quantile(draws, [0.025, 0.975], axis=0) if keys else ((), ())
    return {key: (float(a), float(b)) for key, a, b in zip(keys, low, high, strict=True)}


def threshold_grid(threshold: float) -> Floats:
    """Thresholds from 0 to a few times the chosen one, which is among them."""
    return np.union1d(np.linspace(0, min(1.0, 4 * threshold), 81)[1:], [threshold])


def discoveries(result: FamilyResult, thresholds: Floats) -> Ints:
    """How many tests the result's method would select at each threshold."""
    if not result.method.adapt:
        return np.searchsorted(result.adjusted, with_slack(1.0) * thresholds, side="right")
    # The first stage depends on the threshold, but each stage is a count of BH's adjusted values.
    bh, m = result.bh.adjusted, result.adjustment.n_tests
    first_level = with_slack(1.0) * thresholds / (1 + thresholds)
    n_null = m - np.searchsorted(result.bh.adjustment.values, first_level, side="right")
    return np.searchsorted(bh, first_level * m / np.where(n_null > 0, n_null, m), side="right")


def discoveries_by_q(result: FamilyResult, thresholds: Floats) -> Ints:
    return np.searchsorted(result.bh.adjusted, with_slack(1.0) * thresholds / result.pi0.value, side="right")


def expected_false(result: FamilyResult, places: Ints) -> Floats:
    """The expected false findings among all tests up to each place: their number times the last one's q-value."""
    return (places + 1.0) * result.pi0.value * result.bh.adjusted[places]


@dataclass(frozen=True, eq=False)
class MethodOutcome:
    n_selected: int
    thresholds: Floats
    discoveries: Ints


def every_method(result: FamilyResult) -> dict[str, MethodOutcome]:
    def outcome(key: str) -> MethodOutcome:
        other, grid = result.with_method(key), threshold_grid(result.settings.threshold)
        return MethodOutcome(other.n_selected, grid, discoveries(other, grid))

    key = ("methods", result.settings.threshold, result.adjustment.n_tests, result.family)
    return result.adjustment.tests.keep(key, lambda: {key: outcome(key) for key in METHODS.keys})


def every_adjusted_value(result: FamilyResult, place: int) -> dict[str, float]:
    """One test's adjusted value under each method, as a logarithm so that a tiny one survives."""
    return {key: float(result.with_method(key).log10_adjusted(np.array([place]))[0]) for key in METHODS.keys}


def place_that_sets(result: FamilyResult, place: int) -> int | None:
    """The test whose raw quantity became this one's adjusted value; None if no single one of this family's did."""
    step = result.method.step
    if result.method.needs_whole_list or (step != "none" and result.adjusted[place] >= 1):
        return None
    if step == "none":
        return place
    adjustment, at = result.adjustment, int(result.in_adjustment(np.array([place]))[0])
    n_tiny = adjustment.tests.n_tiny
    values = adjustment.log10_values(np.arange(n_tiny)) if at < n_tiny else adjustment.values
    setter = np.searchsorted(values, values[at]) if step == "down" else np.searchsorted(values, values[at], "right") - 1
    own = [setter] if result.members is None else np.flatnonzero(result.members == setter)
    return int(own[0]) if len(own) else None

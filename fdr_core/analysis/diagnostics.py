"""The numbers behind the diagnostic plots and the comparisons of estimators and methods."""

from dataclasses import dataclass

import numpy as np
import scipy

from fdr_core.adjustment.methods import METHODS
from fdr_core.analysis.aggregation import can_aggregate_by
from fdr_core.analysis.analyzing import looks_filtered
from fdr_core.analysis.group_result import GroupResult, plain_bh
from fdr_core.analysis.prepared import Prepared
from fdr_core.analysis.sizes import shrunken_of
from fdr_core.analysis.sorted_p import SortedPValues
from fdr_core.arrays import Floats, Ints, Progress
from fdr_core.caching import cached
from fdr_core.checks.inflation import EmpiricalNull, inflation_of
from fdr_core.pi0 import ESTIMATORS, Pi0Estimate, Tuning, resolve_pi0
from fdr_core.pi0.histogram import histogram
from fdr_core.pi0.sample import Histogram, SortedSample
from fdr_core.weights.covariate import Covariate, Strata, stratify

RESAMPLES = 200
_STRATA_SHOWN = 5
_EXACT_MEDIANS = 1000


def null_quantiles(n_tests: int, positions: Ints) -> tuple[Floats, Floats, Floats]:
    """The 2.5%, 50% and 97.5% quantiles of the sorted p-values at these positions, if all tests were null."""
    ranks = positions.astype(np.float64) + 1
    low, middle, high = scipy.special.betaincinv(ranks, n_tests + 1 - ranks, np.array([[0.025], [0.5], [0.975]]))
    return low, middle, high


def null_medians(n_tests: int, size: int) -> Floats:
    """The medians of the `size` smallest p-values, if all tests were null.

    The first are exact. The others are (rank − 1/3) / (n + 1/3), which is then as good, and far quicker.
    """
    medians = (np.arange(1, size + 1) - 1 / 3) / (n_tests + 1 / 3)
    medians[:_EXACT_MEDIANS] = null_quantiles(n_tests, np.arange(min(size, _EXACT_MEDIANS)))[1]
    return medians


def p_value_bins(result: GroupResult) -> Histogram:
    """The histogram that the estimators of π0 use. One with under 5 bins gets 10, and one with over 200 gets 100."""
    return _histogram(result.raw, result.settings.bins)


@cached
def _histogram(raw: SortedPValues, bins: int | str) -> Histogram:
    found = histogram(raw.sample, bins)
    return found if 5 <= found.counts.size <= 200 else histogram(raw.sample, 10 if found.counts.size < 5 else 100)


def inflation_in(result: GroupResult) -> float | None:
    """The inflation factor of a result's raw p-values, if it has the note `inflated`."""
    return inflation_of(result.raw.sample) if any(note.code == "inflated" for note in result.notes) else None


def shrinkage_under_empirical_null(result: GroupResult) -> EmpiricalNull | None:
    """A result's s-values under an empirical null, if it has the note `inflated`."""
    is_noted = any(note.code == "inflated" for note in result.notes)
    return shrunken_of(result.prepared, result.raw, result.settings).empirical_null if is_noted else None


def pi0_by(result: GroupResult, estimator: str) -> Pi0Estimate:
    return result.raw.pi0(estimator, result.settings.tuning, result.settings.n_tests, looks_filtered(result))


def every_pi0(result: GroupResult) -> dict[str, Pi0Estimate]:
    return {key: pi0_by(result, key) for key in ESTIMATORS.keys}


def pi0_intervals(
    raw: SortedPValues, keys: tuple[str, ...], tuning: Tuning, seed: int, progress: Progress | None = None
) -> dict[str, tuple[float, float]]:
    """The middle 95% of each estimator's values on resamples of the tests, which are taken as independent."""
    p, rng = raw.p, np.random.default_rng(seed)
    draws = np.empty((RESAMPLES, len(keys)))
    for i in range(RESAMPLES if keys else 0):
        # Repeating each sorted value by its count gives a resample that needs no sort.
        sample = SortedSample(np.repeat(p, np.bincount(rng.integers(p.size, size=p.size), minlength=p.size)))
        draws[i] = [resolve_pi0(sample, key, tuning).value for key in keys]
        if progress:
            progress((i + 1) / RESAMPLES)
    low, high = np.quantile(draws, [0.025, 0.975], axis=0) if keys else ((), ())
    return {key: (float(a), float(b)) for key, a, b in zip(keys, low, high, strict=True)}


def threshold_grid(threshold: float) -> Floats:
    """Thresholds from 0 to a few times the chosen one, which is among them."""
    return np.union1d(np.linspace(0, min(1.0, 4 * threshold), 81)[1:], [threshold])


def expected_false(result: GroupResult, places: Ints) -> Floats:
    """The expected false findings among all tests up to each place: their number times the last one's q-value."""
    return (places + 1.0) * result.pi0.value * plain_bh(result).adjusted[places]


@dataclass(frozen=True, eq=False)
class MethodOutcome:
    """How many tests one method finds significant: at the chosen threshold, and at each of a range."""

    n_selected: int
    thresholds: Floats
    discoveries: Ints
    n_genes_selected: int | None


def rival_methods(result: GroupResult) -> tuple[str, ...]:
    """The methods that can run on these tests. The q-value is left out while π0 is 1, since it then equals BH."""
    usable = (method for method in METHODS if method.takes_weights or not result.is_weighted)
    usable = (method for method in usable if can_aggregate_by(method.key) or not result.aggregation)
    return tuple(m.key for m in usable if not m.uses_pi0 or result.pi0.value < 1 or m.key == result.method.key)


def every_method(result: GroupResult, methods: tuple[str, ...] = ()) -> dict[str, MethodOutcome]:
    """The outcome of each of these methods; by default, of all that can run on these tests."""
    grid = threshold_grid(result.settings.threshold)

    def outcome(other: GroupResult) -> MethodOutcome:
        n_genes = other.aggregation.n_selected(other.settings.threshold) if other.aggregation else None
        return MethodOutcome(other.n_selected, grid, other.sweep(grid).discoveries, n_genes)

    return {key: outcome(result.with_method(key)) for key in methods or rival_methods(result)}


def every_adjusted_value(result: GroupResult, place: int) -> dict[str, float]:
    """One test's adjusted value under each method, as a logarithm so that a tiny one survives."""
    return {key: float(result.with_method(key).at([place]).log10_adjusted[0]) for key in rival_methods(result)}


def place_that_sets(result: GroupResult, place: int) -> int | None:
    """The place of the test whose value the step-up or step-down gave to this one as its adjusted p-value.

    It is None if no single test of this group did.
    """
    step = result.method.step
    if result.method.needs_whole_list or (step != "none" and result.adjusted[place] >= 1):
        return None
    if step == "none":
        return place
    adjustment, at = result.adjustment, int(result.at([place]).ranks("first")[0]) - 1
    n_tiny = adjustment.tests.n_tiny
    values = adjustment.log10_values(np.arange(n_tiny)) if at < n_tiny else adjustment.values
    setter = np.searchsorted(values, values[at]) if step == "down" else np.searchsorted(values, values[at], "right") - 1
    own = [setter] if result.family_positions is None else np.flatnonzero(result.family_positions == setter)
    return int(own[0]) if len(own) else None


def histograms_in_strata(prepared: Prepared, raw: SortedPValues) -> tuple[Strata, Floats, Ints] | None:
    """Split the tests into a few strata by their covariate or given weight, and count each stratum's p-values.

    This returns the strata, the edges of the bins and the counts; or None if there is nothing to split by.
    """
    companions = prepared.companions
    covariate = companions.covariate if companions.weights is None else Covariate(companions.weights)
    if covariate is None or not (strata := stratify(covariate.at(raw.rows), _STRATA_SHOWN)).count:
        return None
    edges = np.linspace(0, 1, 21 if raw.size > 1000 else 11)
    return strata, edges, np.array([np.histogram(raw.p[strata.codes == i], edges)[0] for i in range(strata.count)])

"""The values that a method adjusts: the p-values, or those for a minimum effect, divided by any weights."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy

from fdr_core.analysis.prepared import Prepared
from fdr_core.analysis.settings import Settings
from fdr_core.analysis.sizes import estimates_of
from fdr_core.analysis.sorted_p import EXACT_BELOW, SortedPValues
from fdr_core.arrays import Floats, Ints
from fdr_core.caching import cache_of
from fdr_core.effects.estimates import Estimates
from fdr_core.errors import RefusalError
from fdr_core.sorting import sort_with_order
from fdr_core.weights.covariate import Covariate
from fdr_core.weights.weighting import CovariateFit, Weighting, given_weighting
from fdr_core.zvalues import LN10

_NEVER = 1e100
"""Stands for a p-value divided by a weight of 0."""


@dataclass(frozen=True, eq=False)
class Ranking:
    """A group's tests, sorted by the values that the method adjusts. This order gives them their places."""

    tests: SortedPValues
    raw_positions: Ints | None = None
    """The position of each among the ascending raw p-values; None if the two orders are the same."""
    log10_tested: Floats | None = None
    """The logarithms of the p-values for a minimum effect, in the order of the raw ones."""
    weighting: Weighting | None = None

    @property
    def cache_key(self) -> SortedPValues:
        """The sorted values determine the rest, and stay the same object for as long as the places do not change."""
        return self.tests

    def by_place(self, values: Any) -> Any:
        """Bring an array from the order of the raw p-values into that of the places."""
        return values if self.raw_positions is None else values[self.raw_positions]


@dataclass(frozen=True)
class _MinimumEffect:
    """A minimum effect that is tested, with what its p-values are computed from."""

    size: float
    alternative: str
    estimates: Estimates


def rank_tests(prepared: Prepared, raw: SortedPValues, settings: Settings) -> Ranking:
    """Apply the minimum effect and the weights to a group's raw p-values, and sort the outcome."""
    weighs, size = prepared.companions.weighs, settings.tested_effect
    if not (weighs or size):
        return Ranking(raw)
    if weighs and (settings.n_tests or 0) > raw.size:
        raise RefusalError(
            f"Weights need the whole list, but it holds only {raw.size:,} of the {settings.n_tests:,} tests. They "
            "must have a mean of 1 over all of them. Bring the full table, or go without weights."
        )
    minimum = _MinimumEffect(size, settings.alternative, estimates_of(prepared, raw, settings)) if size else None
    # Only learnt weights depend on the threshold and the seed, so nothing else is sorted again when those change.
    threshold, seed = (1.0, 0) if prepared.companions.covariate is None else (settings.threshold, settings.seed)
    return cache_of(raw).latest(_ranked, prepared, raw, minimum, threshold, seed, slot=(weighs, bool(size)))


def _tested(raw: SortedPValues, minimum: _MinimumEffect | None) -> tuple[Floats, Floats | None]:
    """The p-values for the minimum effect, or else the raw ones; and their logarithms where those are needed."""
    if minimum is None:
        return raw.p, raw.log10_p(np.arange(raw.size)) if raw.exact_log10.size else None
    beyond = minimum.estimates.log_p_beyond(minimum.size, minimum.alternative)
    # A p-value for the minimum effect is never under the raw one, though a file's rounding could make it so.
    logs = np.maximum(beyond / LN10, raw.log10_p(np.arange(raw.size)))
    return np.maximum(scipy.special.exp10(logs), raw.p), logs


def _ranked(
    prepared: Prepared, raw: SortedPValues, minimum: _MinimumEffect | None, threshold: float, seed: int
) -> Ranking:
    p, logs = _tested(raw, minimum)
    log10_tested = logs if minimum else None
    if weighting := _weighting(prepared, raw, minimum, threshold, seed):
        weights = weighting.values
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            logs = None if logs is None else logs - np.log10(weights)
            p = p / weights if logs is None else np.where(p > EXACT_BELOW, p / weights, scipy.special.exp10(logs))
            p = np.fmin(p, _NEVER)
    tests = SortedPValues.of(raw.label, *sort_with_order(p), logs)
    if weighting:
        tests = replace(tests, weights=weighting.values[tests.rows])
    return Ranking(tests, tests.rows, log10_tested, weighting)


def _weighting(
    prepared: Prepared, raw: SortedPValues, minimum: _MinimumEffect | None, threshold: float, seed: int
) -> Weighting | None:
    given, covariate = prepared.companions.weights, prepared.companions.covariate
    if given is not None:
        return given_weighting(raw.p, given[raw.rows])
    if covariate is None:
        return None
    if not raw.size:
        return Weighting(np.empty(0))
    return cache_of(raw).latest(_fit_covariate, covariate, raw, minimum, seed, slot=bool(minimum)).weighting(threshold)


def _fit_covariate(covariate: Covariate, raw: SortedPValues, minimum: _MinimumEffect | None, seed: int) -> CovariateFit:
    return CovariateFit.of(raw.p, _tested(raw, minimum)[0], covariate.at(raw.rows), seed)

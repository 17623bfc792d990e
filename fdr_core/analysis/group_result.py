"""The result for one group of tests: which are significant, and the values of each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy

from fdr_core.adjustment.methods import Method, is_selected, with_slack
from fdr_core.analysis.adjusted import Adjustment
from fdr_core.analysis.aggregation import Aggregation
from fdr_core.analysis.prepared import Prepared
from fdr_core.analysis.ranking import Ranking
from fdr_core.analysis.settings import Settings
from fdr_core.analysis.sizes import estimates_of, shrunken_of
from fdr_core.analysis.sorted_p import SortedPValues
from fdr_core.analysis.sweep import Sweep
from fdr_core.arrays import TINY, Bools, Floats, Ints
from fdr_core.caching import cached, cached_property
from fdr_core.effects.estimates import Estimates
from fdr_core.effects.shrinking import SHRUNKEN_COLUMNS
from fdr_core.notes import Note
from fdr_core.pi0.sample import Pi0Estimate
from fdr_core.weights.weighting import Weighting
from fdr_core.zvalues import log10_lower_bound, lower_bound, z_from_log10_p, z_from_p

PROBABILITIES = ("raw_p", "adjusted_p", "fdr", "fdr_lower_bound", "q_value")


@dataclass(frozen=True, eq=False, kw_only=True)
class GroupResult:
    """The result for one group, or for all tests if there are no groups.

    The tests stand strongest first, and a test's *place* is its index in that order. With weights or a minimum effect
    it is not the order of the raw p-values. `rows`, `adjusted` and `selected` have an entry for each place, and `at`
    gives every other value of a test. Only `selected` says which tests are significant.
    """

    group: str | None
    settings: Settings
    notes: tuple[Note, ...]
    pi0: Pi0Estimate
    size: int
    """The number of places."""
    n_listed: int
    """The number of p-values that were read. A stream reads more than it keeps."""
    n_tests: int
    """The group's number of tests, which is more than were read if the list is partial."""
    raw: SortedPValues
    """The raw p-values in ascending order, for whatever describes them as a whole, such as a histogram."""
    weighting: Weighting | None
    aggregation: Aggregation | None
    """The genes, if the tests are counted by gene. `adjusted` then allows for both steps, and is in no order."""
    prepared: Prepared
    ranking: Ranking
    """The order of the places. What depends only on that order can be cached under it."""

    # The rest of the fields are for this package only.
    adjustment: Adjustment
    family_positions: Ints | None = None
    """The position in `adjustment` of the test at each place, if other groups were adjusted together with this one."""
    n_selected_elsewhere: int = 0
    """The number of significant tests in those other groups."""

    @cached_property
    def rows(self) -> Ints:
        """The input row of the test at each place."""
        return self.ranking.by_place(self.raw.rows)

    @cached_property
    def adjusted(self) -> Floats:
        if self.aggregation:
            return self.aggregation.of_tests
        values = self.adjustment.values
        return values if self.family_positions is None else values[self.family_positions]

    @cached_property
    def selected(self) -> Bools:
        passing = is_selected(self.adjusted, self.settings.threshold)
        return passing if self.passes_filter is None else passing & self.passes_filter

    @cached_property
    def passes_filter(self) -> Bools | None:
        """Which tests have an estimate above the minimum effect, if that is used as a filter."""
        least = self.settings.filtered_effect
        return np.abs(self.ranking.by_place(self.estimates.effect)) > least if least else None

    @cached_property
    def selected_places(self) -> Ints:
        return np.flatnonzero(self.selected)

    def at(self, places: Ints | Sequence[int] | None = None) -> "ChosenTests":
        """The values of the tests at some places; by default, at all."""
        return ChosenTests(self, np.arange(self.size) if places is None else np.asarray(places))

    @property
    def n_selected(self) -> int:
        return self.selected_places.size

    @property
    def n_passing(self) -> int:
        """How many adjusted p-values are within the threshold, before any filter on the effects."""
        if self.aggregation:
            return self.n_selected
        return int(np.searchsorted(self.adjusted, with_slack(self.settings.threshold), side="right"))

    @property
    def p_cut(self) -> float | None:
        """The largest significant raw p-value; None if no test is significant."""
        return float(self.at(self.selected_places).raw_p.max()) if self.n_selected else None

    @cached_property
    def log10_p_cut(self) -> float | None:
        """The log10 of `p_cut`, which is right also where that is too small for a float."""
        return float(self.at(self.selected_places).log10_raw_p.max()) if self.n_selected else None

    @property
    def method(self) -> Method:
        return self.adjustment.procedure.method

    @property
    def family_size(self) -> int:
        """The number of tests that were adjusted together: `n_tests`, unless the result `is_pooled`."""
        return self.adjustment.n_tests

    @property
    def is_pooled(self) -> bool:
        """Whether other groups or comparisons were adjusted together with this one."""
        return self.family_positions is not None

    @property
    def is_weighted(self) -> bool:
        return self.adjustment.tests.weights is not None

    @property
    def is_in_p_order(self) -> bool:
        """Whether the places follow the raw p-values."""
        return self.ranking.raw_positions is None

    @property
    def cuts_by_p(self) -> bool:
        """Whether the significant tests are simply those under a p-value cutoff."""
        return self.is_in_p_order and not self.settings.min_effect and not self.aggregation

    @property
    def is_sound(self) -> bool:
        """Whether its own list has no critical note. In a pooled family, that alone does not make it trustworthy."""
        return all(note.severity != "critical" for note in self.notes)

    @property
    def estimates(self) -> Estimates:
        """The effects with their standard errors, and where those come from. For a test's own effect, use `at`."""
        return estimates_of(self.prepared, self.raw, self.settings)

    @property
    def depends_on_threshold(self) -> bool:
        """Whether the adjusted p-values hold only for their threshold, as with a two-stage method or learnt weights."""
        return bool(self.method.adapt) or self.prepared.companions.covariate is not None

    def sweep(self, thresholds: Floats) -> Sweep:
        """The result at each of some ascending thresholds. Learnt weights stay as they are at the threshold in use."""
        limits, genes = with_slack(1.0) * thresholds, self.aggregation
        if not self.method.adapt:
            return Sweep(limits, self.adjusted, self.passes_filter, genes.of_genes if genes else None)
        # The first stage depends on the threshold, but each stage is a count of BH's adjusted values.
        bh, m, first_stage = plain_bh(self), self.family_size, limits / (1 + thresholds)
        n_null = m - np.searchsorted(bh.adjustment.values, first_stage, side="right")
        second_stage = np.where(n_null > 0, first_stage * m / np.maximum(n_null, 1), np.inf)
        return Sweep(second_stage, bh.adjusted, self.passes_filter, None)

    def sweep_by_q(self, thresholds: Floats, pi0: float) -> Sweep:
        """What the q-values under this π0 would give at each threshold."""
        return plain_bh(self).sweep(thresholds / pi0)

    def n_selected_by_q(self, pi0: float) -> int:
        return int(self.sweep_by_q(np.array([self.settings.threshold]), pi0).discoveries[0])

    def critical_p(self, ranks: Floats) -> Floats:
        """The largest p-value that meets the threshold at each rank."""
        return self.adjustment.procedure.critical_p(self.adjustment.tests.p, ranks, self.settings.threshold)

    def with_method(self, method: str) -> "GroupResult":
        """The same tests at the same places, adjusted by another method."""
        if method == self.settings.method:
            return self
        return replace(
            self,
            settings=replace(self.settings, method=method),
            adjustment=self.adjustment.by_method(method),
            aggregation=self.aggregation and self.aggregation.by_method(method),
        )


def plain_bh(result: GroupResult) -> GroupResult:
    """The result by Benjamini-Hochberg over the single tests, which is what the q-values rest on."""
    return result if result.settings.method == "bh" and not result.aggregation else _as_plain_bh(result)


@cached
def _as_plain_bh(result: GroupResult) -> GroupResult:
    return replace(result, aggregation=None).with_method("bh")


@dataclass(frozen=True, eq=False)
class ChosenTests:
    """Some tests of a `GroupResult`. Each value is an array with an entry per test, computed when it is asked for.

    The logarithms are right also for values that are too small for a float.
    """

    result: GroupResult
    places: Ints

    @cached_property
    def _raw_positions(self) -> Ints:
        positions = self.result.ranking.raw_positions
        return self.places if positions is None else positions[self.places]

    @cached_property
    def _family_positions(self) -> Ints:
        positions = self.result.family_positions
        return self.places if positions is None else positions[self.places]

    def pick(self, values: Floats) -> Floats:
        """Take these tests' entries from an array that is in the order of the result's ascending raw p-values."""
        return values[self._raw_positions]

    @cached_property
    def raw_p(self) -> Floats:
        return self.pick(self.result.raw.p)

    @property
    def log10_raw_p(self) -> Floats:
        return self.result.raw.log10_p(self._raw_positions)

    @property
    def log10_tested_p(self) -> Floats:
        """The p-values for the minimum effect, or without one the raw p-values."""
        tested = self.result.ranking.log10_tested
        return self.log10_raw_p if tested is None else self.pick(tested)

    @property
    def weight(self) -> Floats:
        weights = self.result.adjustment.tests.weights
        return np.ones(self.places.size) if weights is None else weights[self._family_positions]

    @property
    def ranked_p(self) -> Floats:
        """The values that the method ran on: the tested p-values divided by their weights."""
        return self.result.adjustment.tests.p[self._family_positions]

    @property
    def log10_ranked_p(self) -> Floats:
        return self.result.adjustment.tests.log10_p(self._family_positions)

    @property
    def log10_adjusted(self) -> Floats:
        if self.result.aggregation:
            return self.result.aggregation.log10_of_tests(self.places)
        return self.result.adjustment.log10_values(self._family_positions)

    def ranks(self, ties: str | None = None) -> Floats:
        """Their ranks among all tests that were adjusted together. `ties` overrides the setting."""
        settings = self.result.settings
        return self.result.adjustment.tests.ranks(self._family_positions, ties or settings.ties, settings.seed)

    @cached_property
    def z(self) -> Floats:
        result, prepared, alternative = self.result, self.result.prepared, self.result.settings.alternative
        if prepared.z is not None:
            return prepared.z[result.rows[self.places]]
        z = z_from_p(self.raw_p, alternative)
        if result.raw.n_tiny:
            tiny = self._raw_positions < result.raw.n_tiny
            z[tiny] = z_from_log10_p(result.raw.log10_p(self._raw_positions[tiny]), alternative)
        if prepared.negative is not None:
            np.subtract(0.0, z, out=z, where=self.in_lower_tail)
        return z

    @cached_property
    def ranked_z(self) -> Floats:
        """The z-values that `ranked_p` implies, with the tests' own signs. Without weights or a minimum effect, `z`."""
        if self.result.is_in_p_order and not self.result.is_weighted:
            return self.z
        z = z_from_log10_p(np.minimum(self.log10_ranked_p, 0.0), self.result.settings.alternative)
        return np.where(self.in_lower_tail, -z, z)

    @property
    def in_lower_tail(self) -> Bools:
        """Which of them are two-sided tests with a negative z."""
        rows, prepared = self.result.rows[self.places], self.result.prepared
        if self.result.settings.alternative == "two-sided" and prepared.z is not None:
            return prepared.z[rows] < 0
        if self.result.settings.alternative == "two-sided" and prepared.negative is not None:
            return prepared.negative[rows]
        return np.zeros(rows.size, dtype=bool)

    @property
    def effect(self) -> Floats:
        return self.pick(self.result.estimates.effect)

    def intervals(self) -> tuple[Floats, Floats]:
        """The effects' intervals by Benjamini and Yekutieli (2005); NaN for a test that is not significant."""
        low, high = self.result.estimates.intervals(self._raw_positions, miss_rate(self.result))
        selected = self.result.selected[self.places]
        return np.where(selected, low, np.nan), np.where(selected, high, np.nan)

    def shrunken(self) -> dict[str, Floats]:
        """The output columns of `shrink_effects`."""
        whole = shrunken_of(self.result.prepared, self.result.raw, self.result.settings)
        return {column: self.pick(getattr(whole, name)) for column, name in SHRUNKEN_COLUMNS.items()}

    def columns(self, logarithms: bool = False) -> dict[str, Any]:
        """The output columns. The two of logarithms are added on request, or if the input has logarithms."""
        result, settings, ranks = self.result, self.result.settings, self.ranks()
        adjusted, bh = result.adjusted[self.places], plain_bh(result)
        columns = {
            "raw_p": self.raw_p,
            "z": self.z,
            "rank": ranks,
            "adjusted_p": adjusted,
            "fdr": np.minimum(self._fdr_pi0 * result.adjustment.unstepped(self._family_positions, ranks), 1.0),
            "fdr_lower_bound": lower_bound(self.z, settings.odds, alternative=settings.alternative),
            "q_value": result.pi0.value * (adjusted if bh is result else bh.adjusted[self.places]),
            "selected": result.selected[self.places],
        }
        if logarithms := logarithms or result.prepared.has_logarithms:
            columns["neg_log10_p"] = 0.0 - self.log10_raw_p
            columns["neg_log10_adjusted_p"] = 0.0 - self.log10_adjusted
        if result.aggregation:
            columns |= result.aggregation.columns(self.places, settings.threshold, logarithms)
        if result.is_weighted:
            columns["weight"] = self.weight
        if settings.tested_effect:
            columns["tested_p"] = np.maximum(scipy.special.exp10(self.log10_tested_p), self.raw_p)
        if settings.intervals:
            columns["effect_low"], columns["effect_high"] = self.intervals()
        return columns | self.shrunken() if settings.shrink else columns

    def logarithms(self) -> dict[str, Floats]:
        """The log10 of each column in `PROBABILITIES`, and of the genes' p-values if there are any."""
        result, settings = self.result, self.result.settings
        log10_r = result.adjustment.log10_unstepped(self._family_positions, self.ranks())
        return {
            "raw_p": self.log10_raw_p,
            "adjusted_p": self.log10_adjusted,
            "fdr": np.minimum(np.log10(self._fdr_pi0) + log10_r, 0.0),
            "fdr_lower_bound": log10_lower_bound(self.z, settings.odds, settings.alternative),
            "q_value": np.log10(result.pi0.value) + plain_bh(result).at(self.places).log10_adjusted,
        } | (result.aggregation.logarithms(self.places) if result.aggregation else {})

    def fdr_marks(self) -> tuple[Bools, Bools]:
        """Two masks: the significant tests with an FDR estimate above the threshold, and the tests with an FDR estimate
        under their lower bound.
        """
        columns = self.columns()
        above = columns["selected"] & ~is_selected(columns["fdr"], self.result.settings.threshold)
        under = columns["fdr"] < columns["fdr_lower_bound"]
        if (tiny := self.raw_p < TINY).any():
            logs = self.result.at(self.places[tiny]).logarithms()
            under[tiny] = logs["fdr"] < logs["fdr_lower_bound"]
        return above, under

    @property
    def _fdr_pi0(self) -> float:
        """The π0 in the FDR estimates. Some methods have already applied it, or their own."""
        method = self.result.method
        return 1.0 if method.adapt or method.uses_pi0 else self.result.pi0.value


def miss_rate(result: GroupResult) -> float:
    """The chance that each interval may miss its true effect.

    It is set so that, on average, the share of the significant tests' intervals that miss is at most the threshold.
    """
    n_selected = max(1, result.n_selected + result.n_selected_elsewhere)
    return n_selected * result.settings.threshold / max(1, result.family_size)

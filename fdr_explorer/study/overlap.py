"""What several comparisons share: their overlaps, and the features that are real in several."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from fdr_core import Analysis, Settings
from fdr_core.adjustment.conjunction import conjunction_p
from fdr_core.adjustment.methods import METHODS, Method
from fdr_core.analysis.analyzing import Circumstances, analyze_prepared
from fdr_core.analysis.group_result import GroupResult
from fdr_core.analysis.prepared import prepare
from fdr_core.arrays import Bools, Floats, Ints
from fdr_core.caching import cached_property
from fdr_explorer.columns.reading import Reading
from fdr_explorer.study.matching import Matched
from fdr_explorer.study.results import Comparison


@dataclass(frozen=True, eq=False)
class Intersection:
    """The features that exactly these comparisons select."""

    members: tuple[int, ...]
    features: Ints

    @property
    def shared(self) -> bool:
        return len(self.members) > 1


@dataclass(frozen=True, eq=False)
class SideBySide:
    """The results of matched features, each as a matrix with a row per feature and a column per comparison."""

    matched: Matched

    def _of_tests(self, by_place: Callable[[GroupResult], Any], absent: Any) -> Any:
        # The groups of an input have different rows, so they can share one array.
        of_input = lru_cache(1)(lambda reading: np.full(reading.table.n_rows, absent))

        def by_row(comparison: Comparison) -> Any:
            values = of_input(comparison.reading)
            values[comparison.result.rows] = by_place(comparison.result)
            return values

        return self.matched.gather(by_row, absent)

    @cached_property
    def selected(self) -> Bools:
        return self._of_tests(lambda result: result.selected, False)

    @cached_property
    def raw_p(self) -> Floats:
        return self._of_tests(lambda result: result.at().raw_p, np.nan)

    @cached_property
    def z(self) -> Floats:
        return self._of_tests(lambda result: result.at().z, np.nan)

    @cached_property
    def effects(self) -> Floats:
        """Missing for a row that is no test, and throughout a comparison that has no effects."""

        def by_row(comparison: Comparison) -> Floats:
            reading = comparison.reading
            effects = comparison.results.memo.cached(comparison.source, Reading.read_effects, reading)
            return np.broadcast_to(np.nan, reading.table.n_rows) if effects is None else effects

        return np.where(np.isnan(self.raw_p), np.nan, self.matched.gather(by_row, np.nan))

    @cached_property
    def intersections(self) -> list[Intersection]:
        """Largest first. Every selected feature is in exactly one, and they come strongest first."""
        features = self.strongest_first[self.selected[self.strongest_first].any(axis=1)]
        if not features.size:
            return []
        _, inverse, sizes = np.unique(
            np.packbits(self.selected[features], axis=1), axis=0, return_inverse=True, return_counts=True
        )
        parts = np.split(features[np.argsort(inverse.ravel(), kind="stable")], np.cumsum(sizes)[:-1])
        found = [Intersection(tuple(np.flatnonzero(self.selected[part[0]]).tolist()), part) for part in parts]
        return sorted(found, key=lambda one: (-one.features.size, one.members))

    @cached_property
    def in_several(self) -> Ints:
        """The features that more than one comparison selects, strongest first."""
        return self.strongest_first[: np.count_nonzero(self.selected.sum(axis=1) > 1)]

    @cached_property
    def strongest_first(self) -> Ints:
        """The features by how many comparisons select them, and then by their smallest p-value."""
        return np.lexsort((np.fmin.reduce(self.raw_p, axis=1), -self.selected.sum(axis=1)))

    def real_in(self, at_least: int, settings: Settings) -> Analysis | None:
        """The analysis of the features' partial conjunction p-values; None if no feature was tested that often."""
        p = conjunction_p(self.raw_p, at_least)
        if not (n_tested := int(np.count_nonzero(~np.isnan(p)))):
            return None
        # A partial list lacks features because of their p-values, so those must still be counted.
        partial = [c.result.n_tests for c in self.matched.comparisons if c.result.n_tests > c.result.size]
        own = Settings(
            method=conjunction_method(settings).key, threshold=settings.threshold, n_tests=max(n_tested, *partial, 1)
        )
        return analyze_prepared(prepare(p), own, lambda raw: Circumstances(known_raw=True))


def conjunction_method(settings: Settings) -> Method:
    """The method that adjusts the conjunctions. The comparisons' π0 is not theirs, so q-values give way to BH."""
    return METHODS["bh" if METHODS[settings.method].uses_pi0 else settings.method]

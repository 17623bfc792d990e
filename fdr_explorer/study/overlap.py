"""Finds the significant features that comparisons share, and tests which features are real in several of them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fdr_core import Settings
from fdr_core.adjustment import (
    METHODS,
    Method,
    adafilter,
    conjunction_direction,
    conjunction_p,
    is_selected,
    strongest_correlation,
)
from fdr_core.analysis import Circumstances, GroupResult, analyze_prepared, prepare
from fdr_core.arrays import Bools, Floats, Ints
from fdr_core.caching import cached, cached_property
from fdr_core.notes import Note
from fdr_explorer.columns.reading import Reading
from fdr_explorer.study.computed import Comparison, ComputedStudy
from fdr_explorer.study.definition import Study
from fdr_explorer.study.matching import Matched, match_features

_CORRELATED = 0.3
DIRECTIONS = ("up", "down", "opposite")


@dataclass(frozen=True, eq=False)
class Intersection:
    """The features that are significant in these comparisons and in no others."""

    members: tuple[int, ...]
    features: Ints

    @property
    def shared(self) -> bool:
        return len(self.members) > 1


@dataclass(frozen=True)
class Question:
    """The choices that decide which features count as real in several comparisons."""

    settings: Settings
    at_least: int = 2
    same_direction: bool = False
    separate_samples: bool = False

    @classmethod
    def of(cls, study: Study) -> "Question":
        return cls(study.settings, study.at_least, study.same_direction, study.separate_samples)


@dataclass(frozen=True, eq=False, kw_only=True)
class RealInSeveral:
    """The result of testing each feature for a real effect in at least `at_least` comparisons.

    Each array has an entry per matched feature. It is missing for a feature that too few comparisons tested.
    """

    question: Question
    at_least: int
    n_comparisons: int
    p: Floats
    adjusted_p: Floats
    n_tests: int
    """The number of features that the adjustment allows for. It includes those that a partial list lacks."""
    method: Method
    by_adafilter: bool
    direction: Ints | None
    """1 for up and -1 for down, if the features had to go the same way."""
    correlation: float
    """With AdaFilter, the strongest correlation between two comparisons, measured on features with weak signals."""

    @property
    def notes(self) -> tuple[Note, ...]:
        """A warning if AdaFilter was used on comparisons that do not look independent."""
        if self.correlation < _CORRELATED:
            return ()
        seen = f"Even the weak features of two comparisons are correlated, by {self.correlation:.2f}."
        advice = (
            "A shared control does that, and AdaFilter then finds far too many. Use it only if you are sure that no "
            "sample is in two comparisons."
        )
        return (Note.of("shared_samples", seen, advice),)

    @cached_property
    def selected(self) -> Bools:
        return is_selected(self.adjusted_p, self.question.settings.threshold)

    @cached_property
    def features(self) -> Ints:
        """The significant features, strongest first."""
        found = np.flatnonzero(self.selected)
        return found[np.argsort(self.p[found], kind="stable")]

    @cached_property
    def columns(self) -> dict[str, Any]:
        """The columns that this result adds to a table with one row per feature."""
        columns: dict[str, Any] = {"conjunction_p": self.p, "conjunction_adjusted_p": self.adjusted_p}
        if self.direction is not None:
            columns["conjunction_direction"] = np.where(self.selected, np.where(self.direction > 0, "up", "down"), "")
        return columns | {"conjunction_selected": self.selected}

    def by_direction(self) -> dict[str, Ints]:
        """The significant features that go up, and those that go down; nothing if no direction was asked for."""
        if self.direction is None:
            return {}
        goes_up = self.direction[self.features] > 0
        return {"up": self.features[goes_up], "down": self.features[~goes_up]}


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
        """The effect sizes. They are NaN for an untested row, and throughout a comparison that has no effects."""

        def by_row(comparison: Comparison) -> Floats:
            reading = comparison.reading
            effects = comparison.computed.memo.cache(comparison.source).latest(Reading.read_effects, reading)
            return np.broadcast_to(np.nan, reading.table.n_rows) if effects is None else effects

        return np.where(np.isnan(self.raw_p), np.nan, self.matched.gather(by_row, np.nan))

    @cached_property
    def intersections(self) -> list[Intersection]:
        """The significant features, grouped by the comparisons in which they are significant.

        The largest group comes first, and within each the strongest feature. No feature is in two groups.
        """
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
        """The features that are significant in more than one comparison, strongest first."""
        return self.strongest_first[: np.count_nonzero(self.selected.sum(axis=1) > 1)]

    @cached_property
    def strongest_first(self) -> Ints:
        """All features, ordered by how many comparisons find them significant, and then by smallest p-value."""
        return np.lexsort((np.fmin.reduce(self.raw_p, axis=1), -self.selected.sum(axis=1)))

    @cached_property
    def signs(self) -> Ints:
        """1 for up and -1 for down; 0 for a row without a direction, and throughout a comparison that has none."""

        def by_row(comparison: Comparison) -> Ints:
            signs = comparison.decision.signs
            return np.zeros(comparison.reading.table.n_rows, np.int8) if signs is None else signs

        return self.matched.gather(by_row, np.int8(0))

    @cached_property
    def is_signed(self) -> Bools:
        """Whether each comparison gives its tests a direction."""
        return (self.signs != 0).any(axis=0)

    @cached_property
    def directions(self) -> NDArray[np.str_]:
        """Each feature's direction where it is significant: one of `DIRECTIONS`, or empty if that is not known."""
        n_up, n_down = ((self.selected & (self.signs == side)).sum(axis=1) for side in (1, -1))
        n_selected = np.maximum(self.selected.sum(axis=1), 1)
        return np.select([n_up == n_selected, n_down == n_selected, (n_up > 0) & (n_down > 0)], DIRECTIONS, "")

    def by_direction(self, features: Ints) -> dict[str, Ints]:
        """Split the features into up, down and opposite, keeping their order."""
        return {way: features[self.directions[features] == way] for way in DIRECTIONS}

    def real_in(self, question: Question) -> RealInSeveral:
        """Test each feature for a real effect in several comparisons.

        A request for the same direction or for AdaFilter is ignored if the data or the settings do not allow it.
        """
        settings, n = question.settings, len(self.matched.comparisons)
        at_least, method = min(question.at_least, n), conjunction_method(settings)
        is_directed = question.same_direction and self.allows_direction(settings)
        signs = self.signs if is_directed else None
        p = conjunction_p(self.raw_p, at_least, signs)
        is_filtered = question.separate_samples and allows_adafilter(settings, at_least)
        # A partial list lacks features because of their p-values, so those must still be counted.
        totals = [c.result.n_tests for c in self.matched.comparisons if c.result.n_tests > c.result.size]
        n_tests = max([int(np.count_nonzero(~np.isnan(p))), *totals])
        adjusted = adafilter(self.raw_p, at_least, signs) if is_filtered else _adjusted(p, method, settings, n_tests)
        return RealInSeveral(
            question=question,
            at_least=at_least,
            n_comparisons=n,
            p=p,
            adjusted_p=adjusted,
            n_tests=n_tests,
            method=METHODS["bh"] if is_filtered else method,
            by_adafilter=is_filtered,
            direction=None if signs is None else conjunction_direction(self.raw_p, at_least, signs),
            correlation=strongest_correlation(self.z[:, self.is_signed]) if is_filtered and self.is_signed.any() else 0,
        )

    def allows_direction(self, settings: Settings) -> bool:
        """Whether effects can be required to share a direction. That needs two-sided tests with signs throughout."""
        return settings.alternative == "two-sided" and bool(self.is_signed.all())


def _adjusted(p: Floats, method: Method, settings: Settings, n_tests: int) -> Floats:
    if np.isnan(p).all():
        return p
    own = Settings(method=method.key, threshold=settings.threshold, n_tests=n_tests)
    analysis = analyze_prepared(prepare(p), own, lambda raw: Circumstances(known_raw=True))
    return np.asarray(analysis.columns(slice(None))["adjusted_p"])


@cached
def real_in_several(computed: ComputedStudy) -> RealInSeveral | None:
    """Test which features are real in several comparisons. Return None if not asked for, or if there is only one."""
    if not computed.study.asks_conjunction or len(computed.comparisons) < 2:
        return None
    return SideBySide(match_features(computed.comparisons)).real_in(Question.of(computed.study))


def conjunction_method(settings: Settings) -> Method:
    """Return the method that adjusts the partial conjunction p-values.

    It is the user's method, except that BH replaces one that uses π0: the comparisons' π0 does not apply here.
    """
    return METHODS["bh" if METHODS[settings.method].uses_pi0 else settings.method]


def allows_adafilter(settings: Settings, at_least: int) -> bool:
    """Whether AdaFilter may replace the user's method. Its guarantee is only that of Benjamini-Hochberg."""
    return at_least > 1 and conjunction_method(settings).key in ("bh", "two_stage")

"""Works out what a result means. Pages, figures, wording and exports read this, and not the settings behind it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fdr_core import Note
from fdr_core.adjustment import METHODS, Method
from fdr_core.analysis import GroupResult, Prepared
from fdr_core.arrays import Ints
from fdr_core.caching import cached, cached_property
from fdr_explorer.columns.groups import unit_named_by
from fdr_explorer.columns.reading import Reading


class DecidingP(NamedTuple):
    """The p-value that the method runs on, and by which the tests are ranked."""

    label: str
    formula: str


RAW_P = DecidingP("Raw p", "p")
_DECIDING = {
    (False, False): RAW_P,
    (False, True): DecidingP("Weighted p", "p ÷ weight"),
    (True, False): DecidingP("p beyond the minimum", "tested p"),
    (True, True): DecidingP("Weighted p beyond the minimum", "tested p ÷ weight"),
}


@dataclass(frozen=True, eq=False)
class Minimum:
    """A minimum effect, with the readings whose effects give it its unit."""

    size: float
    is_tested: bool
    """Whether the p-values are for exceeding it. If not, it filters the estimates after the adjustment."""
    readings: tuple[Reading, ...]


@dataclass(frozen=True, kw_only=True)
class Counts:
    n_significant: int
    n_tests: int
    n_found: int
    """The number of significant units. Those are tests, or genes if the analysis counts by gene."""
    n_units: int
    directions: tuple[int, int] | None
    """How many significant tests go up and how many down, if there is one list and it has directions."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Decision:
    """How significance was decided, what it guarantees and whether it can be trusted, for one list or for several."""

    group_results: tuple[GroupResult, ...]
    readings: tuple[Reading, ...]
    """The tables of those results. An analysis of plain numbers has none."""
    kind: str
    """The word for the study's lists of tests: "comparison" or "group"."""
    method: Method
    threshold: float
    alternative: str
    is_weighted: bool
    minimum: Minimum | None
    gene: str | None
    """What tests are combined into, if they are: "gene" or "protein" if the column's name says so, or else "set"."""
    is_pooled: bool
    """Whether the study's lists were adjusted as one family."""
    has_pi0_below_one: bool
    doubts: tuple[Note, ...]
    """The critical notes that apply, whichever list of the family they are about."""
    n_faulty: int
    """How many of its lists have a critical note of their own."""

    @classmethod
    def of(cls, results: Sequence[GroupResult], readings: Sequence[Reading] = (), kind: str = "group") -> "Decision":
        first, settings = results[0], results[0].settings
        with_sizes = tuple(reading for reading in readings if settings.min_effect and reading.has_effect_sizes)
        minimum = Minimum(settings.min_effect, bool(settings.tested_effect), with_sizes)
        return cls(
            group_results=tuple(results),
            readings=tuple(readings),
            kind=kind,
            method=first.method,
            threshold=settings.threshold,
            alternative=settings.alternative,
            is_weighted=any(result.is_weighted for result in results),
            minimum=minimum if minimum.size else None,
            gene=gene_noun(*readings) if first.aggregation else None,
            is_pooled=first.is_pooled,
            has_pi0_below_one=any(result.pi0.value < 1 for result in results),
            doubts=tuple(note for result in results for note in result.notes if note.severity == "critical"),
            n_faulty=sum(not result.is_sound for result in results),
        )

    def part(self, result: GroupResult, reading: Reading) -> "Decision":
        """The decision for one of its lists. One without effect sizes takes the minimum's unit from the others."""
        own = Decision.of([result], [reading], self.kind)
        minimum = own.minimum if own.minimum and own.minimum.readings else self.minimum
        # In one family, a faulty list moves the p-value cutoff of all the others.
        return replace(own, minimum=minimum, doubts=self.doubts if self.is_pooled else own.doubts)

    def supposing(self, *, method: str | None = None, threshold: float | None = None) -> "Decision":
        """The rule and the guarantee under another method or threshold. The counts stay those in use."""
        return replace(self, method=METHODS[method or self.method.key], threshold=threshold or self.threshold)

    @property
    def _first(self) -> GroupResult:
        return self.group_results[0]

    # The rule

    @property
    def tests_minimum(self) -> bool:
        return bool(self.minimum and self.minimum.is_tested)

    @property
    def filters(self) -> bool:
        """Whether a filter on the estimated effects decides together with the adjusted p-value."""
        return bool(self.minimum and not self.minimum.is_tested)

    @property
    def deciding_p(self) -> DecidingP:
        return _DECIDING[self.tests_minimum, self.is_weighted]

    @property
    def unit(self) -> str:
        """What is counted, and what the error rate is about."""
        return self.gene or "test"

    @property
    def passes_by_rank(self) -> bool:
        """Whether the tests within the threshold are simply the strongest, so that one line can set them apart."""
        return not self.gene

    @property
    def rank_decides(self) -> bool:
        """Whether the significant tests are simply the strongest. A filter or counting by gene leaves gaps."""
        return self.passes_by_rank and not self.filters

    @property
    def log10_cutoff(self) -> float | None:
        """The log10 of the raw p-value that divides a single list's significant tests from the others, if one does."""
        return self._first.log10_p_cut if not self.is_several and self._first.cuts_by_p else None

    # The guarantee

    @property
    def is_several(self) -> bool:
        return len(self.group_results) > 1

    @property
    def is_approximate(self) -> bool:
        """Whether the error rate is controlled only as far as an estimate of π0 is right."""
        return self.method.uses_pi0 and self.has_pi0_below_one

    @property
    def holds_for_subsets(self) -> bool:
        """Whether the guarantee also holds for any subset of the significant tests. That is not so for an FDR."""
        return self.method.controls == "FWER"

    @property
    def trusted(self) -> bool:
        return not self.doubts

    @property
    def partly_trusted(self) -> bool:
        """Whether some lists can be trusted, since they were adjusted apart from any that cannot."""
        return self.trusted or (not self.is_pooled and self.n_faulty < len(self.group_results))

    # What was found

    @property
    def signs(self) -> Ints | None:
        """For each row of a single list's table, 1 for up, -1 for down and 0 for neither; None without directions."""
        if self.is_several:
            return None
        prepared, given = self._first.prepared, self.readings[0].signs if self.readings else None
        return _signs_of_values(prepared) if given is None or prepared.scale == "signed_p" else given

    def by_direction(self, places: Ints) -> tuple[Ints, Ints] | None:
        """Split some places of a single list into those that go up and those that go down."""
        if (signs := self.signs) is None:
            return None
        signs = signs[self._first.rows[places]]
        return places[signs > 0], places[signs < 0]

    @property
    def n_passing(self) -> int:
        """The number of tests whose adjusted p-value is within the threshold, before any filter on the effects."""
        return sum(result.n_passing for result in self.group_results)

    @cached_property
    def counts(self) -> Counts:
        n_significant = sum(result.n_selected for result in self.group_results)
        n_tests = sum(result.n_tests for result in self.group_results)
        genes = [result.aggregation for result in self.group_results if result.aggregation]
        sides = self.by_direction(self._first.selected_places)
        return Counts(
            n_significant=n_significant,
            n_tests=n_tests,
            n_found=sum(own.n_selected(self._first.settings.threshold) for own in genes) if genes else n_significant,
            n_units=sum(own.n_genes for own in genes) if genes else n_tests,
            directions=(sides[0].size, sides[1].size) if sides else None,
        )

    @cached_property
    def can_sweep(self) -> bool:
        """Whether the counts at another threshold are known without a new analysis."""
        return not any(result.depends_on_threshold for result in self.group_results)

    def counts_at(self, thresholds: tuple[float, ...]) -> list[Counts]:
        """The counts at each of some ascending thresholds, if it `can_sweep`."""
        totals = np.zeros((4, len(thresholds)), dtype=np.int64)
        for result in self.group_results:
            sweep = result.sweep(np.array(thresholds))
            places = sweep.candidates
            up, down = self.by_direction(places) or (places[:0], places[:0])
            totals += [sweep.discoveries, *map(sweep.n_significant, (places, up, down))]
        return [
            replace(self.counts, n_found=found, n_significant=tests, directions=self.counts.directions and (up, down))
            for found, tests, up, down in totals.T.tolist()
        ]


def gene_noun(*readings: Reading) -> str:
    nouns = {unit_named_by(r.table, index) for r in readings if (index := r.columns["aggregate"]) is not None}
    return (nouns.pop() if len(nouns) == 1 else None) or "set"


@cached
def _signs_of_values(prepared: Prepared) -> Ints | None:
    """The directions that the tested values have themselves, as z-values and signed p-values do."""
    if prepared.scale == "signed_p" and prepared.negative is not None:
        return 1 - 2 * prepared.negative.view(np.int8)
    return None if prepared.z is None else (prepared.z > 0).view(np.int8) - (prepared.z < 0).view(np.int8)

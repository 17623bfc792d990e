"""The result of an analysis over all its groups, and the summary of its counts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fdr_core.analysis.group_result import GroupResult
from fdr_core.analysis.prepared import Prepared
from fdr_core.analysis.settings import Settings
from fdr_core.arrays import Ints
from fdr_core.caching import cached_property
from fdr_core.errors import RefusalError
from fdr_core.notes import Note, result_repr

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Summary:
    """The counts of an analysis. A summary over several groups has no single `p_cut` or `pi0`."""

    group: str | None
    n_listed: int
    """Rows with a p-value."""
    n_tests: int
    """m: the listed tests, or the stated total."""
    n_selected: int
    n_selected_by_q: int
    n_fdr_above_threshold: int
    """Significant tests whose own FDR estimate exceeds the threshold."""
    n_under_bound: int
    """Significant tests whose FDR estimate lies under their lower bound."""
    n_aggregates: int | None
    """The number of genes, if the tests were given an `aggregate`."""
    n_aggregates_selected: int | None
    """How many of those genes are significant."""
    p_cut: float | None
    """The largest significant p-value."""
    pi0: float | None
    trusted: bool
    """False if a critical note applies."""


def summarize(result: GroupResult) -> Summary:
    (above, under), genes = result.at(result.selected_places).fdr_marks(), result.aggregation
    return Summary(
        group=result.group,
        n_listed=result.n_listed,
        n_tests=result.n_tests,
        n_selected=result.n_selected,
        n_selected_by_q=result.n_selected_by_q(result.pi0.value),
        n_fdr_above_threshold=int(above.sum()),
        n_under_bound=int(under.sum()),
        n_aggregates=genes.n_genes if genes else None,
        n_aggregates_selected=genes.n_selected(result.settings.threshold) if genes else None,
        p_cut=result.p_cut,
        pi0=result.pi0.value,
        trusted=result.is_sound,
    )


def add_up(parts: Sequence[Summary]) -> Summary:
    """The summary of several groups together."""
    if len(parts) == 1:
        return parts[0]
    counts: dict[str, Any] = {
        name: None if first is None else sum(getattr(part, name) for part in parts)
        for name, first in vars(parts[0]).items()
        if name.startswith("n_")
    }
    return Summary(group=None, p_cut=None, pi0=None, trusted=all(part.trusted for part in parts), **counts)


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """The result of `analyze`.

    Attributes
    ----------
    summary, group_summaries
        The counts for all tests, and for each group in order of first appearance.
    notes
        What was seen in the data, most urgent first. Read them before you report anything.
    settings
        The choices that it was made with.
    """

    prepared: Prepared
    settings: Settings
    group_results: tuple[GroupResult, ...]
    notes: tuple[Note, ...]

    def __repr__(self) -> str:
        summary = self.summary
        count = f"{summary.n_selected:,} of {summary.n_tests:,} significant by {self.settings.method}"
        return result_repr(f"Analysis: {count}", self.notes)

    @cached_property
    def group_summaries(self) -> tuple[Summary, ...]:
        return tuple(map(summarize, self.group_results))

    @cached_property
    def summary(self) -> Summary:
        return add_up(self.group_summaries)

    def to_frame(self) -> "pd.DataFrame":
        """The output columns, with one row per input value, in the input's order and with its index."""
        import pandas as pd

        return pd.DataFrame(self.columns(slice(None)), index=self.prepared.index, copy=False)

    def result_of(self, group: object = None) -> GroupResult:
        """The result for one group; the first by default."""
        for result in self.group_results:
            if group is None or result.group == str(group):
                return result
        raise RefusalError(f"There is no group {group!r} in this analysis.")

    @cached_property
    def places(self) -> Ints:
        """Each row's place in its group's result, or -1 for a row that is not a test."""
        places = self.prepared.positions
        if reordered := [result for result in self.group_results if not result.is_in_p_order]:
            places = places.copy()
            for result in reordered:
                places[result.rows] = np.arange(result.size)
        return places

    def columns(self, rows: Ints | slice, logarithms: bool = False) -> dict[str, Any]:
        """The output columns for some input rows."""
        places = self.places[rows].astype(np.intp)
        if self.prepared.group_codes is None and not self.prepared.n_missing:
            return self.group_results[0].at(places).columns(logarithms)
        blank = self.group_results[0].at(places[:0]).columns(logarithms)
        columns = {
            name: np.full(places.size, False if empty.dtype == bool else np.nan) for name, empty in blank.items()
        }
        for result, at in self._by_group(rows, places):
            for name, values in result.at(places[at]).columns(logarithms).items():
                columns[name][at] = values
        return columns

    def _by_group(self, rows: Ints | slice, places: Ints) -> Iterator[tuple[GroupResult, Ints]]:
        """The result of each group that has tests among `rows`, with the indices of those tests in `rows`."""
        tested, codes = np.flatnonzero(places >= 0), self.prepared.group_codes
        if codes is None:
            yield self.group_results[0], tested
            return
        codes = codes[rows][tested]
        order = np.argsort(codes, kind="stable")
        present, starts = np.unique(codes[order], return_index=True)
        for code, indices in zip(present, np.split(tested[order], starts[1:]), strict=False):
            yield self.group_results[code], indices

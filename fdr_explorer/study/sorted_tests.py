"""Sorts an input's tests once for any number of analyses, and adds notes based on the file's other columns."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fdr_core import Analysis, Note, Settings
from fdr_core.analysis import Circumstances, GroupResult, Prepared, SortedPValues, analyze_prepared, faults_of, prepare
from fdr_core.arrays import Bools, Floats
from fdr_core.caching import cached, cached_property
from fdr_core.checks import LowInformation, low_information
from fdr_core.notes import Affects, affecting, by_urgency, quoted
from fdr_explorer.columns.evidence.adjustment import is_proven_raw
from fdr_explorer.columns.evidence.independence import amounts
from fdr_explorer.columns.numbers import read_numbers
from fdr_explorer.columns.reading import Reading
from fdr_explorer.columns.weights_and_effects import companions_of
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.table import take
from fdr_explorer.study import file_notes
from fdr_explorer.study.own_adjusted import OwnAdjusted, OwnColumn

_AMOUNTS_TRIED = 2


@dataclass(frozen=True, eq=False, kw_only=True)
class SortedTests:
    reading: Reading
    prepared: Prepared
    own: OwnAdjusted
    left_out: Bools | None = None
    """The rows that the user chose not to test: they fail a rule, or the file did not count them as tests."""
    n_by_rules: int = 0
    n_by_file: int = 0

    @classmethod
    def of(cls, reading: Reading, alternative: str, n_unkept: int = 0) -> "SortedTests":
        """Sort a reading's tests. `n_unkept` is the number of further rows of its file that a stream has dropped."""
        tests, companions = reading.tests, companions_of(reading)

        def sort(values: Floats) -> Prepared:
            return prepare(
                values,
                scale=tests.scale,
                alternative=alternative,
                negative=reading.negative_effects,
                groups=reading.groups,
                log10_p=tests.numbers.log10_p,
                companions=companions,
            )

        whole = cls(reading=reading, prepared=(p := sort(tests.numbers.values)), own=OwnAdjusted(reading, p, n_unkept))
        if reading.left_out is None and not reading.choices.match_file:
            return whole
        has_p = ~np.isnan(tests.numbers.values)
        by_rules = np.zeros_like(has_p) if reading.left_out is None else has_p & reading.left_out
        left_out = by_rules | whole._uncounted_by_file() if reading.choices.match_file else by_rules
        if not (has_p & ~left_out).any():
            raise TableError("No row with a p-value passes every rule, so there is nothing to analyse.")
        return replace(
            whole,
            prepared=sort(np.where(left_out, np.nan, tests.numbers.values)) if left_out.any() else whole.prepared,
            left_out=left_out,
            n_by_rules=int(by_rules.sum()),
            n_by_file=int(left_out.sum() - by_rules.sum()),
        )

    def _uncounted_by_file(self) -> Bools:
        uncounted = np.zeros(self.prepared.n_rows, dtype=bool)
        for raw in (raw for raw in self.prepared.by_group if raw.size):
            if column := self.to_match(raw.label):
                uncounted[raw.rows] = np.isnan(self.own.values(column.index)[raw.rows])
        return uncounted

    def to_match(self, group: str | None) -> OwnColumn | None:
        """Return the file's adjusted column, if any, that shows how many tests the file counted in this group."""
        column = self.own.showing_partial(group) or next(iter(self.own.of(group)), None)
        return column if column and column.audit.recipe and column.in_same_family else None

    def why_no_match(self, group: str | None) -> str:
        """Why a group's tests cannot be counted as the file does; empty if they can."""
        if self.to_match(group):
            return ""
        labels, column = self.reading.table.labels, next(iter(self.own.of(group)), None)
        opening = "The tests cannot be counted as the file does"
        if column is None:
            return f"{opening}: it has no adjusted values of its own."
        if column.within is not None:
            return f"{opening} until you group by {quoted(labels[column.within])}, within which it adjusts."
        if column.pooled:
            return f"{opening} while they are grouped: it adjusts all groups together."
        return f"{opening}: no usual method reproduces {quoted(labels[column.index])}. Give the total number of tests."

    @cached_property
    def known_raw(self) -> bool:
        """Whether the p-values are known to be unadjusted, from the user, a permutation null or the file's columns."""
        reading, tests = self.reading, self.reading.tests
        return (
            reading.choices.confirm_raw
            or bool(tests.n_null)
            or self.own.shows_raw
            or is_proven_raw(reading.table, tests.column)
        )

    def analyze(self, settings: Settings, *, weighted: bool = True) -> Analysis:
        """Adjust the tests. Their scale (such as p or z) is the table's, whatever `settings` says.

        Without `weighted`, they are neither weighted nor counted by gene.
        """
        general = self.general_notes(settings)
        n_noted = self.reading.tests.n_untested + self.n_by_rules + self.n_by_file
        prepared = self.prepared if weighted else self._unweighted
        covariate = self.reading.columns["covariate"] if weighted else None
        circumstances = partial(self._circumstances, settings, general, covariate)
        return analyze_prepared(prepared, settings, circumstances, n_noted)

    @cached_property
    def _unweighted(self) -> Prepared:
        return replace(
            self.prepared, companions=replace(self.prepared.companions, weights=None, covariate=None, genes=None)
        )

    def with_differences(self, analysis: Analysis) -> Analysis:
        """The final analysis, with a note wherever the file's own adjusted column disagrees with it."""
        differences = filter(None, map(self._telling_difference, analysis.group_results))
        return replace(analysis, notes=by_urgency((*analysis.notes, *differences)))

    def general_notes(self, settings: Settings) -> tuple[Note, ...]:
        """The notes that hold for every group."""
        reading, notes = self._described()
        if reading.one_tail and reading.one_tail[1] != settings.alternative:
            notes += (file_notes.one_sided_note(reading.table, *reading.one_tail),)
        if reading.rules or self.n_by_file:
            notes += (file_notes.left_out_note(reading, self.n_by_rules, self.n_by_file),)
        return (*notes, *file_notes.effect_column_notes(reading, settings))

    def _described(self) -> tuple[Reading, tuple[Note, ...]]:
        """Return the reading that describes the file's columns, and its notes. A stream overrides this."""
        return self.reading, self.reading.notes

    def _circumstances(
        self, settings: Settings, general: tuple[Note, ...], covariate: int | None, raw: SortedPValues
    ) -> Circumstances:
        table, total = self.reading.table, self._total_by_file(raw)
        if self.reading.choices.match_file and raw.size and (why := self.why_no_match(raw.label)):
            general += (Note.of("unmatched", why, "Every row with a p-value counts instead.", raw.label),)
        known = Circumstances(notes=general, known_raw=self.known_raw, n_tests=total)
        total = settings.n_tests or total
        if total is None and (note := self._why_partial(raw)):
            return replace(known, notes=(*general, note))
        if table.is_whole:
            return replace(known, is_whole=True)
        if low := self.low_information(raw, total):
            note = file_notes.low_information_note(table, *low, raw.label, low[0] == covariate)
            return replace(known, notes=(*general, note))
        return known

    def _why_partial(self, raw: SortedPValues) -> Note | None:
        """Return a note if evidence other than the p-values shows that the file holds only some of the tests."""
        if column := self.own.showing_partial(raw.label):
            return file_notes.partial_note(self.reading.table, column, raw.label)
        is_whole = any(column.audit.recipe and column.audit.lies_above_p for column in self.own.of(raw.label))
        return None if is_whole or not raw.size else self.hits_note(raw)

    def hits_note(self, raw: SortedPValues) -> Note | None:
        return file_notes.hits_note(self.reading, raw)

    def _total_by_file(self, raw: SortedPValues) -> int | None:
        column = self.to_match(raw.label) if self.reading.choices.match_file else None
        return column.audit.total if column and column.audit.total > column.audit.n_counted else None

    def low_information(self, raw: SortedPValues, n_tests: int | None) -> tuple[int, LowInformation] | None:
        """Find a column, such as mean counts, whose low values explain a distorted histogram, and its cutoff."""
        distorted = affecting(Affects.HISTOGRAM, faults_of(raw, n_tests, self.known_raw))
        return self.find_low_information(raw) if distorted else None

    @cached
    def find_low_information(self, raw: SortedPValues) -> tuple[int, LowInformation] | None:
        for index in amounts(self.reading.near)[:_AMOUNTS_TRIED]:
            if found := low_information(raw.p, read_numbers(take(self.reading.table.columns[index], raw.rows)).values):
                return index, found
        return None

    def differing_column(self, result: GroupResult) -> OwnColumn | None:
        """Return the file's adjusted column to compare with this result.

        Return None if one of them agrees with the result, or if significance depends on more than the p-value.
        """
        columns = self.own.of(result.group)
        return (
            None
            if not result.size or not result.cuts_by_p or any(file_notes.agrees(c, result) for c in columns)
            else next(iter(columns), None)
        )

    def difference(self, result: GroupResult) -> Note | None:
        if (column := self.differing_column(result)) is None:
            return None
        return file_notes.difference_note(self.reading.table, column, self._n_significant_by(column, result), result)

    def _n_significant_by(self, column: OwnColumn, result: GroupResult) -> int:
        return self.own.selected_rows(column.index, result.group, result.settings.threshold).size

    def _telling_difference(self, result: GroupResult) -> Note | None:
        """Return the note on a differing adjusted column, unless the same rows are significant or a note says why."""
        if (column := self.differing_column(result)) is None:
            return None
        if column.audit.lies_under_p and not column.audit.recipe:
            return file_notes.under_raw_note(self.reading.table, column, result)
        theirs = self.own.selected_rows(column.index, result.group, result.settings.threshold)
        is_same = np.array_equal(np.sort(theirs), np.sort(result.rows[result.selected_places]))
        is_same &= theirs.size == self._n_significant_by(column, result)
        is_said = any(note.code == "filtered" for note in result.notes) and column.audit.implies_more_than(
            column.n_rows
        )
        return None if (is_same or is_said) and not column.audit.repeats_p else self.difference(result)

    def can_match(self, result: GroupResult) -> bool:
        """Whether counting the tests as the file does would change this result."""
        column = None if self.reading.choices.match_file else self.to_match(result.group)
        return bool(column and (column.audit.n_counted < result.size or column.audit.total > result.n_tests))

    @property
    def not_tests(self) -> Bools | None:
        """A mask of the rows that a local FDR fit must skip too: those left out, and those the file did not test."""
        masks = [mask for mask in (self.left_out, self.reading.tests.untested) if mask is not None]
        return np.logical_or.reduce(masks) if masks else None

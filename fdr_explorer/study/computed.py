"""Computes a study's results in stages: each input's table, its column roles, its analysis and its comparisons."""

import contextlib
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np

from fdr_core import Analysis, Note, Settings, Summary
from fdr_core.analysis import GroupResult, Pool, as_one_family, summarize
from fdr_core.arrays import Ints
from fdr_core.caching import Cache, cached, cached_property
from fdr_core.errors import RefusalError
from fdr_core.notes import by_urgency, quoted
from fdr_explorer.columns.effect_unit import EffectUnit, check_one_unit, effect_unit
from fdr_explorer.columns.evidence.headers import distinction
from fdr_explorer.columns.locating import best_sheet, with_tests_as_rows
from fdr_explorer.columns.permutations import PermutationNull
from fdr_explorer.columns.reading import Reading, interpret
from fdr_explorer.columns.roles import WEIGHING_ROLES, ColumnChoices
from fdr_explorer.columns.weights_and_effects import why_no_sizes
from fdr_explorer.files.budget import foresee_work
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.limits import Limits
from fdr_explorer.files.loading import load_table
from fdr_explorer.files.options import FileOptions
from fdr_explorer.files.table import Table
from fdr_explorer.files.workbook import Workbook
from fdr_explorer.study.decision import Decision
from fdr_explorer.study.definition import Input, InputFile, Study
from fdr_explorer.study.file_notes import unread_sheet_notes
from fdr_explorer.study.memo import Memo
from fdr_explorer.study.sorted_tests import SortedTests
from fdr_explorer.study.stream import read_stream


class ComputedStudy:
    """The results of a study. Each stage is computed on first use, or raises a refusal that says why it cannot be."""

    def __init__(
        self, study: Study, memo: Memo | None = None, variant: str | None = None, weighted: bool = True
    ) -> None:
        """Unless these results are a `variant` of others, the memo drops what it cached for other studies' inputs."""
        self.study, self.memo, self._variant, self._weighted = study, memo or Memo(), variant or "", weighted
        if variant is None:
            tables = (key for i in study.inputs for key in (_whole_table(i), (i.file, i.options)))
            nulls = (_whole_table(Input(i.null)) for i in study.inputs if i.null)
            self.memo.keep_only({study.inputs, *study.inputs, *study.all_files, *tables, *nulls})

    @property
    def cache_key(self) -> Hashable:
        return self.study, self._weighted

    def under(self, study: Study) -> "ComputedStudy":
        """Return the results of a changed study, using the same cache as these."""
        return ComputedStudy(study, self.memo, self._variant, self._weighted)

    @property
    def bare(self) -> "ComputedStudy":
        """The same results, with each choice that does not enter the adjustment at its default.

        Pass these to a cached function whose result should outlast, say, a change of the shortlist.
        """
        return self._bare or self

    @cached_property
    def _bare(self) -> "ComputedStudy | None":
        study = Study(inputs=self.study.inputs, settings=self.study.settings, family=self.study.family)
        return None if study == self.study else self.under(study)

    def _has_role(self, *roles: str) -> bool:
        return self._weighted and any(r.columns[role] is not None for r in self.readings for role in roles)

    def _varied(self, variant: str, weighted: bool, **changes: Any) -> "ComputedStudy":
        """Return the study's results under other settings, cached separately under the name `variant`."""
        settings = replace(self.study.settings, **changes)
        drops_roles = not weighted and self._has_role("aggregate", *(role.key for role in WEIGHING_ROLES))
        is_same = settings == self.study.settings and not drops_roles
        return self if is_same else self._new_variant(variant, settings, weighted)

    @cached
    def _new_variant(self, variant: str, settings: Settings, weighted: bool) -> "ComputedStudy":
        return ComputedStudy(replace(self.study, settings=settings), self.memo, variant, weighted)

    @property
    def unweighted(self) -> "ComputedStudy":
        return self._varied("unweighted", False)

    @property
    def plain(self) -> "ComputedStudy":
        """The results of the raw p-values, without weights, a minimum effect or counting by gene."""
        return self._varied("plain", False, min_effect=0.0)

    @property
    def by_bh(self) -> "ComputedStudy":
        """The results by Benjamini-Hochberg, which stay the same when the user changes the method."""
        return self._varied("bh", self._weighted, method="bh")

    def with_effect_rule(self, rule: str) -> "ComputedStudy":
        return self._varied(rule, self._weighted, effect_rule=rule)

    @contextlib.contextmanager
    def _about(self, source: Input) -> Iterator[None]:
        try:
            yield
        except RefusalError as refusal:
            refusal.where = self.study.names.get(source) or None
            raise

    def table(self, source: Input) -> Table:
        """Return the input's table. It may be a block of a sheet, a matrix as pairs, or a stream's kept rows."""
        if source.file.stream:
            return self.reading(source).table
        file, options = _whole_table(source)
        with self._about(source):
            memo = file.shared_memo if file.shared_memo and options == FileOptions() else self.memo
            table = memo.cache((file, options)).latest(_load, file, options, self.memo, working="Reading the file")
            if (block := source.options.block) is not None:
                table = self.memo.cache((file, source.options)).latest(Table.block, table, block)
            return table if source.null else with_tests_as_rows(table, source.roles["column"])

    @cached
    def reading(self, source: Input) -> Reading:
        if source.file.stream:
            return self.sorted_tests(source).reading
        with self._about(source):
            table, null = self.table(source), self._null(source.null) if source.null else None
            return self.memo.cache(source).latest(_read, table, source.roles, null, working="Reading")

    def _null(self, file: InputFile) -> tuple[Table, str, str]:
        """Load a file of permuted statistics, and return the arguments for its `PermutationNull`."""
        options = FileOptions()
        try:
            table = self.memo.cache((file, options)).latest(_load, file, options, self.memo, working="Reading the null")
        except TableError as error:
            raise TableError(f"In the null file {quoted(file.safe_name)}: {error}") from None
        return table, file.safe_name, self.study.settings.alternative

    @cached_property
    def readings(self) -> list[Reading]:
        """Each input's `Reading`: its table with the columns' roles. The size limits apply to all inputs together."""
        limits, readings, tables, n_unpacked, n_rows = Limits.from_environment(), [], set(), 0, 0
        n_bytes = sum(len(file.data) for file in self.study.all_files if not file.stream)
        for source in self.study.inputs:
            if len(self.study.inputs) > 1:
                table = self.table(source)
                n_unpacked += 0 if table in tables else table.n_bytes
                tables.add(table)
                limits.check_together(n_bytes, n_unpacked, n_rows := n_rows + table.n_rows)
            readings.append(self.reading(source))
        return readings

    def sorted_tests(self, source: Input) -> SortedTests:
        settings = self.study.settings
        if stream := source.file.stream:
            return self.memo.cache(source).latest(read_stream, stream, source.options, source.roles, settings)
        reading, alternative = self.reading(source), settings.alternative
        with self._about(source):
            # Only p-values computed from z-scores or a permutation null depend on the alternative.
            alternative = alternative if reading.tests.scale == "z" or source.null else "two-sided"
            return self.memo.cache(source).latest(SortedTests.of, reading, alternative, working="Sorting")

    @cached_property
    def analyses(self) -> dict[Input, Analysis]:
        """Each input's analysis, adjusted within the study's families."""
        inputs = self.study.inputs
        tests = tuple(self.sorted_tests(source) for source, _ in zip(inputs, self.readings, strict=True))
        return self.memo.cache(inputs).latest(
            ComputedStudy._adjust, self.bare, tests, slot=self._variant, working="Adjusting"
        )

    def _adjust(self, tests: tuple[SortedTests, ...]) -> dict[Input, Analysis]:
        inputs, settings, analyses = self.study.inputs, self.study.settings, []
        self._refuse_what_none_can_give()
        self._refuse_genes_in_only_some()
        for source, own in zip(inputs, tests, strict=True):
            with self._about(source):
                analyses.append(own.analyze(settings, weighted=self._weighted))
        if settings.min_effect:
            check_one_unit(self.readings)
        if self.is_pooled:
            rankings = tuple(result.ranking for analysis in analyses for result in analysis.group_results)
            pool = self.memo.cache(inputs).latest(Pool.of, rankings, slot=self._variant)
            analyses = as_one_family(pool, analyses, settings)
        return {i: own.with_differences(analysis) for i, own, analysis in zip(inputs, tests, analyses, strict=True)}

    def _refuse_what_none_can_give(self) -> None:
        """Refuse effect sizes or `match_file` if no comparison supports them. If only some do not, those get a note."""
        inputs = self.study.inputs
        no_sizes = {i: why_no_sizes(self.sorted_tests(i).reading) for i in inputs if self.study.settings.uses_effects}
        matched = {i: self.sorted_tests(i) for i in inputs if i.roles.match_file}
        no_match = {i: min(t.why_no_match(f.label) for f in t.prepared.by_group) for i, t in matched.items()}
        for reasons in (no_sizes, no_match):
            if len(reasons) == len(inputs) and all(reasons.values()):
                with self._about(inputs[0]):
                    raise TableError(reasons[inputs[0]])

    def _refuse_genes_in_only_some(self) -> None:
        for source in self.study.inputs if self._has_role("aggregate") else ():
            if self.reading(source).columns["aggregate"] is None:
                with self._about(source):
                    raise TableError(
                        "Other comparisons are counted by gene, and this one has no column of genes chosen. Choose "
                        "one; if it has a row per gene, choose its column of names."
                    )

    @property
    def is_pooled(self) -> bool:
        """Whether several comparisons are adjusted as one family."""
        return self.study.family == "all" and len(self.comparisons) > 1

    @property
    def has_p_values(self) -> bool:
        return all(reading.has_tests for reading in self.readings)

    @property
    def comparisons(self) -> list["Comparison"]:
        """Every comparison, in the order of the inputs and then of their groups."""
        return [
            Comparison(self, source, index, group)
            for source, reading in zip(self.study.inputs, self.readings, strict=True)
            for index, group in enumerate(reading.groups.labels if reading.groups else [None])
        ]

    def name_of(self, source: Input, group: str | None) -> str | None:
        """Return a comparison's name, or the whole input's if `group` is None. A lone unnamed comparison gives None."""
        return " ".join(filter(None, (self.study.names[source], group))) or None

    @property
    def group_results(self) -> list[GroupResult]:
        """The result of each comparison."""
        return [result for analysis in self.analyses.values() for result in analysis.group_results]

    @property
    def summaries(self) -> list[Summary]:
        """The summary of each comparison, with its name in `group`."""
        return [replace(summarize(c.result), group=c.name, trusted=c.decision.trusted) for c in self.comparisons]

    @property
    def kind(self) -> str:
        """The word for the study's lists of tests."""
        return "comparison" if self.study.compares else "group"

    @cached_property
    def decision(self) -> Decision:
        """What the results of all comparisons mean together."""
        return Decision.of(self.group_results, self.readings, self.kind)

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """All notes, each with the name of its comparison or input in `group`, or with None if it applies to all."""
        found = {source: analysis.notes for source, analysis in self.analyses.items()}
        shared = set.intersection(*({note for note in notes if note.group is None} for notes in found.values()))
        named = (
            note if note in shared else replace(note, group=self.name_of(source, note.group))
            for source, notes in found.items()
            for note in notes
        )
        tables = ((source.file, self.table(source)) for source in found if self.study.compares)
        return by_urgency((*named, *unread_sheet_notes(tables)))

    def as_read(self) -> Study:
        """Return the study with all detected options and roles made explicit, so that later releases need not guess."""
        inputs = (
            replace(
                i, options=r.table.options, roles=r.settled, name=self.study.names[i] if self.study.compares else None
            )
            for i, r in zip(self.study.inputs, self.readings, strict=True)
        )
        return replace(self.study, inputs=tuple(inputs))


def _load(file: InputFile, options: FileOptions, memo: Memo) -> Table:
    def open_workbook(data: bytes, limits: Limits) -> Workbook:
        return memo.cache(file).latest(Workbook, data, limits)

    return load_table(file.data, options, Limits.from_environment(), best_sheet, open_workbook)


def _read(table: Table, roles: ColumnChoices, null: tuple[Table, str, str] | None) -> Reading:
    return interpret(table, roles, null=PermutationNull(*null) if null else None)


def _whole_table(source: Input) -> tuple[InputFile, FileOptions]:
    """Return the cache key of an input's whole table, even if the input is only one block of it."""
    return source.file, replace(source.options, block=None)


@dataclass(frozen=True, eq=False)
class Comparison:
    """One column of tests with its own effect, names and rows: a whole input, or one of its groups."""

    computed: ComputedStudy
    source: Input
    index: int
    """Its position among its input's groups."""
    group: str | None

    @property
    def name(self) -> str | None:
        """The comparison's name, or None for a study's only comparison."""
        return self.computed.name_of(self.source, self.group)

    @property
    def reading(self) -> Reading:
        return self.computed.reading(self.source)

    @property
    def analysis(self) -> Analysis:
        """The analysis of its whole input."""
        return self.computed.analyses[self.source]

    @cached_property
    def result(self) -> GroupResult:
        return self.analysis.group_results[self.index]

    @cached_property
    def decision(self) -> Decision:
        """What its result means."""
        return self.computed.decision.part(self.result, self.reading)

    @property
    def effect_unit(self) -> EffectUnit:
        """The unit of the minimum effect. A comparison without effect sizes takes it from the first that has them."""
        readings = chain([self.reading], self.computed.readings)
        return effect_unit(next((reading for reading in readings if reading.has_effect_sizes), self.reading))

    @property
    def cache_key(self) -> Hashable:
        return self.computed, self.source, self.index

    @property
    def bare(self) -> "Comparison":
        """The same comparison in `ComputedStudy.bare`."""
        return self.among(self.computed.bare)

    def among(self, computed: ComputedStudy) -> "Comparison":
        """Return the same comparison within other results of this study, such as the unweighted ones."""
        return replace(self, computed=computed)

    @property
    def rows(self) -> Ints:
        """Its rows of the table, tested or not."""
        reading = self.reading
        return reading.groups.rows_of(self.index) if reading.groups else np.arange(reading.table.n_rows)

    @property
    def marked(self) -> tuple[int, ...]:
        """Those of its rows that the user has marked, oldest mark first."""
        rows, groups = self.source.marks.rows_in(self.reading.table), self.reading.groups
        return tuple(row for row in rows if not groups or groups.codes[row] == self.index)

    @property
    def label(self) -> str | None:
        """Its name or, if it has none, the column or sheet that distinguishes it from others in its file."""
        reading, table = self.reading, self.reading.table
        has_rivals = reading.has_tests and reading.near.rivals
        sheet = str(table.options.sheet) if table.sheets[1:] else None
        return self.name or (distinction(table, reading.tests.column) if has_rivals else sheet)

    @property
    def cache(self) -> Cache:
        """Keeps results with this comparison's input, until memory runs short.

        A call that is slow enough to be announced with `working` is also held to the server's memory budget.
        """
        spare = self.computed.memo.cache(self.source, spare=True)

        @contextlib.contextmanager
        def within_budget(working: str) -> Iterator[None]:
            with spare.busy(working):
                foresee_work(self.rows.size if self.reading.groups else self.reading.table.n_rows)
                yield

        return replace(spare, busy=within_budget)

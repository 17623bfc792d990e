"""A study's results: from each input to its table, its reading, its analysis and its comparisons."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from fdr_core import Analysis, Note
from fdr_core.analysis.family_result import FamilyResult
from fdr_core.arrays import Ints
from fdr_core.notes import by_urgency
from fdr_explorer.columns.finding.sheets import best_sheet
from fdr_explorer.columns.reading import Reading, interpret
from fdr_explorer.files.limits import Limits
from fdr_explorer.files.loading import load_table
from fdr_explorer.files.table import Table
from fdr_explorer.study.definition import Input, Study
from fdr_explorer.study.memo import Memo
from fdr_explorer.study.sorted_tests import SortedTests

T = TypeVar("T")


class Results:
    """Computes each stage when it is first asked for. A stage that cannot be reached refuses with the reason."""

    def __init__(self, study: Study, memo: Memo | None = None) -> None:
        self.study, self.memo = study, memo or Memo()
        self.memo.keep_only({study.inputs, *study.inputs, *((i.file, i.options) for i in study.inputs)})

    def table(self, source: Input) -> Table:
        def load() -> Table:
            return load_table(source.file.data, source.options, Limits.from_environment(), best_sheet)

        return self.memo.remember((source.file, source.options), "table", None, load, "Reading the file")

    def reading(self, source: Input) -> Reading:
        table = self.table(source)
        return self.memo.remember(
            source, "reading", None, lambda: interpret(table, source.roles), "Reading the columns"
        )

    def sorted_tests(self, source: Input) -> SortedTests:
        reading, alternative = self.reading(source), self.study.settings.alternative
        key = alternative if reading.tests.scale == "z" else "two-sided"
        return self.memo.remember(source, "sorted", key, lambda: SortedTests.of(reading, key), "Sorting")

    def analysis(self, source: Input) -> Analysis:
        tests, settings = self.sorted_tests(source), self.study.settings
        return self.memo.remember(source, "analysis", settings, lambda: tests.analyze(settings), "Adjusting")

    @cached_property
    def analyses(self) -> list[Analysis]:
        return [self.analysis(source) for source in self.study.inputs]

    @property
    def has_p_values(self) -> bool:
        return all(self.reading(source).has_tests for source in self.study.inputs)

    @property
    def comparisons(self) -> list["Comparison"]:
        """Every comparison, in the order of the inputs and then of their groups."""
        found = []
        for source in self.study.inputs:
            groups = self.reading(source).groups
            found += [Comparison(self, source, *group) for group in enumerate(groups.labels if groups else [None])]
        return found

    @property
    def families(self) -> list[FamilyResult]:
        """The result of each comparison."""
        return [result for analysis in self.analyses for result in analysis.families]

    @property
    def notes(self) -> tuple[Note, ...]:
        return by_urgency(note for analysis in self.analyses for note in analysis.notes)

    @property
    def trusted(self) -> bool:
        return all(note.severity != "critical" for note in self.notes)

    def as_read(self) -> Study:
        """The study with all that the reader worked out spelled out, so that no later release need guess."""
        inputs = (replace(i, options=self.table(i).options, roles=self.reading(i).settled) for i in self.study.inputs)
        return replace(self.study, inputs=tuple(inputs))


@dataclass(frozen=True, eq=False)
class Comparison:
    """One column of tests with its own effect, names and rows: a whole input, or one of its groups."""

    results: Results
    source: Input
    index: int
    """Its position among its input's groups."""
    group: str | None

    @property
    def name(self) -> str | None:
        """What sets it apart; None for a study's only comparison."""
        return self.group

    @property
    def reading(self) -> Reading:
        return self.results.reading(self.source)

    @property
    def analysis(self) -> Analysis:
        """The analysis of its whole input."""
        return self.results.analysis(self.source)

    @cached_property
    def result(self) -> FamilyResult:
        return self.analysis.families[self.index]

    @property
    def rows(self) -> Ints:
        """Its rows of the table, tested or not."""
        reading = self.reading
        return np.flatnonzero(reading.groups.codes == self.index) if reading.groups else np.arange(reading.table.n_rows)

    def remember(self, slot: str, key: Hashable, compute: Callable[[], T], working: str = "") -> T:
        """Keep something that depends only on this comparison and `key`, until another of its input takes the slot."""
        return self.results.memo.remember(self.source, slot, (self.index, key), compute, working)

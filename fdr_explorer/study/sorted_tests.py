"""An input's tests, sorted once for any number of analyses."""

from dataclasses import dataclass, replace
from functools import cached_property

from fdr_core import Analysis, Settings
from fdr_core.analysis.analyzing import analyze_prepared
from fdr_core.analysis.prepared import Prepared, prepare
from fdr_core.notes import by_urgency
from fdr_explorer.columns.reading import Reading
from fdr_explorer.study.own_adjusted import OwnAdjusted


@dataclass(frozen=True, eq=False)
class SortedTests:
    reading: Reading
    prepared: Prepared

    @classmethod
    def of(cls, reading: Reading, alternative: str) -> "SortedTests":
        tests = reading.tests
        prepared = prepare(
            tests.numbers.values,
            scale=tests.scale,
            alternative=alternative,
            negative=reading.negative_effects,
            groups=reading.groups,
            log10_p=tests.numbers.log10_p,
        )
        return cls(reading, prepared)

    def analyze(self, settings: Settings) -> Analysis:
        """Analyse the tests, on the table's scale whatever `settings` says."""
        analysis = analyze_prepared(self.prepared, settings, notes=self.reading.notes, known_raw=self.known_raw)
        return replace(analysis, notes=by_urgency((*analysis.notes, *self._own_adjusted.notes(analysis))))

    @cached_property
    def known_raw(self) -> bool:
        """Whether the user, or the file's own adjusted column, vouches that the p-values are raw."""
        return self.reading.choices.confirm_raw or self._own_adjusted.shows_raw(self.prepared)

    @cached_property
    def _own_adjusted(self) -> OwnAdjusted:
        return OwnAdjusted(self.reading.table, self.reading.tests.column, self.reading.tests.scale)

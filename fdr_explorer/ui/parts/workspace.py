"""Builds the results that a page shows, from the chosen data and the current values of the controls."""

import contextlib
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from fdr_core import Settings
from fdr_core.analysis import GroupResult
from fdr_core.errors import RefusalError
from fdr_explorer.columns.reading import Reading
from fdr_explorer.study.choices import Marks
from fdr_explorer.study.computed import Comparison, ComputedStudy
from fdr_explorer.study.decision import Decision
from fdr_explorer.study.definition import Study
from fdr_explorer.study.local_fdr import fittable, reports_fit, statistics_of
from fdr_explorer.study.recount import changed_counts
from fdr_explorer.ui.controls import fit_controls, reading_panel
from fdr_explorer.ui.controls.widgets import as_markdown, headline, menu, showing
from fdr_explorer.ui.state import data_sets, links
from fdr_explorer.ui.state.cache import tab_memo
from fdr_explorer.ui.state.data_sets import DataSet
from fdr_explorer.wording import answer, fit_words, reading_words

_MOST_MARKED = 30


@dataclass(frozen=True, eq=False)
class Workspace:
    """What a page works on: the study's results, and the comparison that the user is viewing."""

    data_set: DataSet
    comparison: Comparison
    on_offer: Sequence[Comparison]
    """The comparisons that this page can show."""

    @classmethod
    def among(cls, data_set: DataSet, comparisons: Sequence[Comparison]) -> "Workspace":
        shown = next((c for c in comparisons if c.name == data_set.study.shown), comparisons[0])
        return cls(data_set, shown, comparisons)

    @property
    def computed(self) -> ComputedStudy:
        return self.comparison.computed

    @property
    def study(self) -> Study:
        return self.computed.study

    @property
    def reading(self) -> Reading:
        return self.comparison.reading

    @property
    def result(self) -> GroupResult:
        return self.comparison.result

    @property
    def decision(self) -> Decision:
        return self.comparison.decision

    @property
    def group(self) -> str | None:
        return self.comparison.group

    @property
    def data_key(self) -> Hashable:
        """A key that changes whenever the table that is shown does."""
        source = self.comparison.source
        return source.file, source.options, source.roles["column"], self.group

    @property
    def plain(self) -> "Workspace":
        """The same workspace for the raw p-values, without weights, a minimum effect or counting by gene."""
        return replace(self, comparison=self.comparison.among(self.computed.plain))

    @property
    def marked(self) -> tuple[int, ...]:
        """The rows that the user has marked in the plots."""
        return self._latest.marked

    def mark(self, rows: Iterable[int]) -> None:
        """Replace the marks of the comparison that is shown. The other groups of its table keep theirs."""
        source, table, old = self._latest.source, self.reading.table, self.marked
        others = (row for row in source.marks.rows_in(table) if row not in old)
        marks = Marks.of(table, (*others, *tuple(dict.fromkeys(map(int, rows)))[-_MOST_MARKED:]))
        self.data_set.change_input(source, replace(source, marks=marks))

    @property
    def _latest(self) -> Comparison:
        """The comparison with any marks made since the page was drawn, as by two quick clicks."""
        source = self.comparison.source
        return replace(self.comparison, source=next((i for i in self.data_set.study.inputs if i == source), source))

    def file_name(self, suffix: str) -> str:
        """The name of a download that holds the comparison that is shown."""
        return self.study.output_name(suffix, self.comparison.label)

    def headline(self, sentence: str, *, large: bool = True) -> None:
        headline(answer.hedged(self.comparison, sentence), large=large and self.decision.trusted)


def current_study() -> ComputedStudy:
    """Return the current data's results under the current settings. If a file is refused, say why and stop the page."""
    data_set = data_sets.current()
    settings, fit = Settings(**links.current(Settings)), fit_controls.current_choices(data_set)
    study = replace(data_set.study, settings=settings, local_fdr=fit, **links.current(Study))
    computed = ComputedStudy(study, tab_memo())
    if data_set.refusal:
        reading_panel.refuse(computed, study.inputs[0], data_set.refusal)
    with refusing(computed):
        _ = computed.readings
    return computed


def show_changed_counts(computed: ComputedStudy) -> None:
    for note in changed_counts(computed):
        st.warning(as_markdown(note.text), icon=":material/history:")


@contextlib.contextmanager
def refusing(computed: ComputedStudy) -> Iterator[None]:
    """Catch a refusal, show it with the controls of the input that it concerns, and stop the page."""
    try:
        yield
    except RefusalError as refusal:
        inputs = computed.study.inputs
        reading_panel.refuse(
            computed, next((i for i in inputs if computed.study.names[i] == refusal.where), inputs[-1]), refusal
        )


def open_workspace(*, or_fit: bool = False) -> Workspace:
    """Draw the line that says what was read, and return the page's workspace. On a refusal, say why and stop.

    With `or_fit`, a study that has a local FDR fit but no p-values will do.
    """
    top, data_set = st.container(), data_sets.current()
    # Spinners come and go inside this container, so what follows keeps its place and is not redrawn.
    with st.container(key="working"):
        computed = current_study()
        show_changed_counts(computed)
        if or_fit:
            computed = fit_controls.suited(computed)
        if or_fit and not computed.has_p_values and reports_fit(computed):
            work = Workspace.among(data_set, fittable(computed))
            understood = fit_words.understood(work.reading, statistics_of(computed, work.comparison.source))
        else:
            work = Workspace.among(data_set, _tested(computed))
            understood = reading_words.in_brief(work.reading)
    with top:
        reading_panel.show(computed, work.comparison.source, understood)
    return work


def _tested(computed: ComputedStudy) -> list[Comparison]:
    with refusing(computed):
        return [c for c, result in zip(computed.comparisons, computed.group_results, strict=True) if result.size]


def pick_comparison(work: Workspace, **looks: Any) -> None:
    def pick(name: str | None) -> None:
        work.data_set.change(shown=name)

    if (shown := work.comparison.name) is not None and (work.group or work.on_offer[1:]):
        help = "The plots, the notes and the table show one at a time."
        names = {c.name: str(c.name) for c in work.on_offer}
        menu(
            f"{work.computed.kind.capitalize()} shown",
            names,
            help=help,
            **{"width": 320} | looks,
            **showing("group", shown, pick),
        )

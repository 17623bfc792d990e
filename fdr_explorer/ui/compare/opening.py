"""The top of the Compare page: the answer for each comparison, and how their features matched."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import streamlit as st

from fdr_core import Settings
from fdr_core.adjustment import METHODS
from fdr_core.declarations import declared
from fdr_core.errors import RefusalError
from fdr_explorer.study.definition import Study
from fdr_explorer.study.matching import Matched, match_features
from fdr_explorer.study.overlap import SideBySide
from fdr_explorer.study.results import Comparison, Results
from fdr_explorer.ui.controls import comparison_controls
from fdr_explorer.ui.controls.settings_controls import page_control
from fdr_explorer.ui.controls.widgets import as_markdown, headline
from fdr_explorer.ui.parts.overview import show_overview
from fdr_explorer.ui.parts.workspace import Workspace, open_workspace
from fdr_explorer.ui.state import data_sets, links
from fdr_explorer.ui.state.cache import example_memo
from fdr_explorer.wording import answer
from fdr_explorer.wording.overview import about_matching

_MOST_COMPARED = 50


@dataclass(frozen=True, eq=False)
class Compared:
    work: Workspace
    side_by_side: SideBySide

    @property
    def matched(self) -> Matched:
        return self.side_by_side.matched

    @property
    def names(self) -> list[str]:
        return [str(comparison.name) for comparison in self.matched.comparisons]


def open_comparisons() -> Compared:
    """Draw the top of the page, and return the matched comparisons. A study with only one gives way to an example."""
    work = open_workspace()
    if len(work.on_offer) == 1:
        work = _example(work)
    with st.container():
        headline(answer.headline(work.results), large=work.results.trusted)
        show_overview(work.results)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            page_control("family", width=230)
            chosen = _chosen(work)
            said = st.container(width="stretch")
    try:
        both = work.comparison.cached(_line_up, tuple(comparison.bare for comparison in chosen), working="Matching")
    except RefusalError as refusal:
        st.warning(as_markdown(f"{refusal} Choose its names under 'check or change'."))
        st.stop()
    said.caption(as_markdown(about_matching(both.matched)))
    return Compared(work, both)


def _line_up(comparisons: Sequence[Comparison]) -> SideBySide:
    return SideBySide(match_features(comparisons))


def _example(work: Workspace) -> Workspace:
    example = data_sets.all_data_sets()[data_sets.several_comparisons()]
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        with st.container(gap=None):
            st.markdown(
                "**The data above has one comparison, so this is an example.** Upload several files to compare."
            )
            st.caption(example.credit)
        if not work.data_set.credit:
            with st.popover("Add files", icon=":material/add:"):
                comparison_controls.add_files("compare")
    usual = {name: one.default for name, one in declared(Settings).items() if one.per_data}
    study = replace(example.study, settings=replace(work.study.settings, **usual), **links.current(Study))
    results = Results(study, example_memo())
    results = results if METHODS[study.settings.method].takes_weights else results.unweighted
    return Workspace.among(example, results.comparisons)


def _chosen(work: Workspace) -> Sequence[Comparison]:
    if len(work.on_offer) <= _MOST_COMPARED:
        return work.on_offer
    by_name = {comparison.name: comparison for comparison in work.on_offer}
    with st.popover(f"Choose up to {_MOST_COMPARED}"):
        first = list(by_name)[:_MOST_COMPARED]
        names = st.multiselect("The comparisons to show below", list(by_name), first, max_selections=_MOST_COMPARED)
    return [by_name[name] for name in (names if len(names) > 1 else first)]

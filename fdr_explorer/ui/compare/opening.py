"""The top of the Compare page: the answer for each comparison, and how their features matched."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NoReturn

import streamlit as st

from fdr_core import Settings
from fdr_core.adjustment import METHODS
from fdr_core.declarations import declared
from fdr_core.errors import RefusalError
from fdr_explorer.study.computed import Comparison, ComputedStudy
from fdr_explorer.study.definition import Study
from fdr_explorer.study.matching import Matched, match_features
from fdr_explorer.study.overlap import SideBySide
from fdr_explorer.ui.controls import comparison_controls
from fdr_explorer.ui.controls.settings_controls import page_control
from fdr_explorer.ui.controls.widgets import as_markdown, headline
from fdr_explorer.ui.parts.overview import show_overview
from fdr_explorer.ui.parts.workspace import Workspace, open_workspace
from fdr_explorer.ui.state import data_sets, links
from fdr_explorer.ui.state.cache import example_memo
from fdr_explorer.wording import answer, captions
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

    def hedged(self, caption: str) -> str:
        """A figure's caption, with a warning if any of these comparisons cannot be trusted."""
        trusted = all(comparison.decision.trusted for comparison in self.matched.comparisons)
        return caption if trusted else captions.hedged(self.work.computed.decision, caption)


def open_comparisons() -> Compared:
    """Draw the top of the page, and return the matched comparisons. With only one, ask for more and stop."""
    work = _stand_in_example() or open_workspace()
    if len(work.on_offer) == 1:
        _ask_for_more()
    with st.container():
        headline(answer.headline(work.computed.decision), large=work.computed.decision.trusted)
        show_overview(work.computed)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            page_control("family", width=230)
            chosen = _chosen(work)
            said = st.container(width="stretch")
    try:
        both = work.comparison.cache.latest(
            _line_up, tuple(comparison.bare for comparison in chosen), working="Matching"
        )
    except RefusalError as refusal:
        st.warning(as_markdown(f"{refusal} To choose its names, click 'change' at the top."))
        st.stop()
    said.caption(as_markdown(about_matching(both.matched)))
    return Compared(work, both)


def _line_up(comparisons: Sequence[Comparison]) -> SideBySide:
    return SideBySide(match_features(comparisons))


def _ask_for_more() -> NoReturn:
    headline("Add a second table to compare with this one.")
    st.markdown(
        "Your data holds one comparison. Add the results of another, such as a second treatment or time point, to see "
        "which genes are significant in both and whether their effects agree. Rows are matched by their names."
    )
    comparison_controls.add_files("compare")
    st.button(
        "Show an example instead",
        help="Your own data stays under *Showing* in the sidebar.",
        on_click=data_sets.switch_to,
        args=(data_sets.several_comparisons(),),
    )
    st.stop()


def _stand_in_example() -> Workspace | None:
    """Name and return the example with several comparisons, if the current data is an example with only one."""
    shown, title = data_sets.current(), data_sets.several_comparisons()
    if not shown.credit or shown.study.compares:
        return None
    example = data_sets.all_data_sets()[title]
    with st.container(border=True, gap=None):
        st.markdown(f"**This page shows another example: {title}.** Upload two or more files to compare your own.")
        st.caption(example.credit)
    usual = {name: one.default for name, one in declared(Settings).items() if one.per_data}
    study = replace(example.study, settings=Settings(**links.current(Settings) | usual), **links.current(Study))
    computed = ComputedStudy(study, example_memo())
    computed = computed if METHODS[study.settings.method].takes_weights else computed.unweighted
    return Workspace.among(example, computed.comparisons)


def _chosen(work: Workspace) -> Sequence[Comparison]:
    if len(work.on_offer) <= _MOST_COMPARED:
        return work.on_offer
    by_name = {comparison.name: comparison for comparison in work.on_offer}
    with st.popover(f"Choose up to {_MOST_COMPARED}"):
        first = list(by_name)[:_MOST_COMPARED]
        names = st.multiselect("The comparisons to show below", list(by_name), first, max_selections=_MOST_COMPARED)
    return [by_name[name] for name in (names if len(names) > 1 else first)]

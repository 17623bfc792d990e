"""The top of the Explore page: the answer, what qualifies it, and the options that change it."""

import streamlit as st

from fdr_explorer.export.clipboard import adjusted_values
from fdr_explorer.ui import effect_size_panel
from fdr_explorer.ui.controls import power_controls
from fdr_explorer.ui.controls.buttons import copy_button
from fdr_explorer.ui.controls.settings_controls import page_control
from fdr_explorer.ui.controls.widgets import as_markdown, headline
from fdr_explorer.ui.parts import downloads
from fdr_explorer.ui.parts.note_display import show_notes
from fdr_explorer.ui.parts.overview import show_overview
from fdr_explorer.ui.parts.workspace import Workspace, pick_comparison
from fdr_explorer.wording import answer

_SHORT_ROWS = 30


def is_short(work: Workspace) -> bool:
    """Whether the comparison on show is a handful of values, whose table matters more than its plots."""
    return work.result.size <= _SHORT_ROWS and work.comparison.rows.size <= _SHORT_ROWS


def show_answer(work: Workspace) -> None:
    """Draw the headline with the download beside it, and under it the lines and notes that qualify it."""
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(key="answer"):
            headline(answer.headline(work.results), large=work.results.trusted)
        with st.container(horizontal=True, width="content"):
            if is_short(work):
                values = adjusted_values(work.comparison)
                copy_button("Copy the adjusted p-values", values, "copy_adjusted", primary=True)
            downloads.offer_beside_answer(work)
    # Always there, so that what follows keeps its place however many lines this holds.
    with st.container():
        if work.comparison.name is not None:
            _show_comparisons(work)
        st.markdown(as_markdown(answer.in_group(work.comparison.name, " ".join(answer.explanation(work.comparison)))))
        effect_size_panel.show_meanings(work)
        show_notes(work, answer.results_in_use(work.study.settings))


def show_options(work: Workspace) -> None:
    """Draw the options that this file has a use for. Call it inside a horizontal container."""
    power_controls.least_effect_control(work.comparison)
    power_controls.weights_control(work.comparison)
    power_controls.genes_control(work.comparison)
    power_controls.q_value_button(work.comparison)


def _show_comparisons(work: Workspace) -> None:
    if work.on_offer[1:]:
        show_overview(work.results)
    with st.container(horizontal=True):
        pick_comparison(work)
        if work.on_offer[1:]:
            page_control("family", width=230)

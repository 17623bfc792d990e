"""The top of the Explore page: the answer, what qualifies it, and the options that change it."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fdr_core.notes import Affects, affecting
from fdr_explorer.export.clipboard import adjusted_values
from fdr_explorer.files.options import NONE
from fdr_explorer.ui import effect_size_panel
from fdr_explorer.ui.controls import power_controls
from fdr_explorer.ui.controls.buttons import copy_button
from fdr_explorer.ui.controls.row_controls import MATCH_FILE
from fdr_explorer.ui.controls.settings_controls import page_control
from fdr_explorer.ui.controls.uploading import uploader
from fdr_explorer.ui.controls.widgets import as_markdown, headline, showing
from fdr_explorer.ui.parts import downloads
from fdr_explorer.ui.parts.note_display import PageNotes, qualifies_count
from fdr_explorer.ui.parts.overview import show_overview
from fdr_explorer.ui.parts.remedies import can_match_file
from fdr_explorer.ui.parts.workspace import Workspace, pick_comparison
from fdr_explorer.ui.state import keys
from fdr_explorer.wording import answer
from fdr_explorer.wording.own_column_words import about_own_column, difference_note, groups_as_file, has_total

_SHORT_ROWS = 30


def is_short(work: Workspace) -> bool:
    """Whether the comparison that is shown is a handful of values, whose table matters more than its plots."""
    return work.result.size <= _SHORT_ROWS and work.comparison.rows.size <= _SHORT_ROWS


def show_answer(work: Workspace) -> None:
    """Draw the headline with the download beside it, and under it the lines and notes that qualify it."""
    notes = _notes_of(work)
    # One container, so that what follows keeps its place however many lines this holds.
    with st.container(key="answer_panel", gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", key="answer_row"):
            with st.container(key="answer"):
                headline(answer.headline(work.computed.decision), large=work.computed.decision.trusted)
            with st.container(horizontal=True, width="content", gap="xsmall", key="answer_buttons"):
                _show_buttons(work)
        with st.container(horizontal=True, key="answer_lines", gap="xsmall"):
            with st.container(gap="xxsmall"):
                _show_lines(work)
            _show_details(work, notes)
        notes.show_in_sight()


def show_options(work: Workspace) -> None:
    """Draw the options that this file has a use for. Call it inside a horizontal container."""
    power_controls.minimum_effect_control(work.comparison)
    power_controls.weights_control(work.comparison)
    power_controls.genes_control(work.comparison)
    power_controls.q_value_button(work.comparison)


def _notes_of(work: Workspace) -> PageNotes:
    """The notes on the results in use, less those that the line on the file's own column has said."""
    said = {"differs_from_input"} | ({"left_out"} if not work.reading.rules else set())
    settings = work.study.settings
    in_use = answer.results_in_use(settings)
    # A note on estimating π0 says little about a π0 that the user has given, and that decides nothing.
    rests_on_pi0 = isinstance(settings.pi0, str) or work.result.method.uses_pi0
    beside_count = in_use if rests_on_pi0 else in_use & ~Affects.PI0
    notes = (note for note in affecting(in_use, work.computed.notes) if note.code not in said)
    return PageNotes.of(work, notes, lambda note: qualifies_count(note) and bool(affecting(beside_count, [note])))


def _show_buttons(work: Workspace) -> None:
    # The style sheet hides this one while the sidebar, with its own, is open.
    with st.container(key="upload_on_page", width=96):
        uploader("Upload your p-values", f"{keys.UPLOAD}_page")
    downloads.offer_beside_answer(work)
    if is_short(work):
        copy_button("Copy the adjusted p-values", adjusted_values(work.comparison), "copy_adjusted", primary=True)


def _line() -> DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="center", gap="xsmall")


def _show_lines(work: Workspace) -> None:
    if work.comparison.name is not None:
        _show_comparisons(work)
    _show_own_column(work)
    effect_size_panel.show_meanings(work)
    if sentences := answer.qualifications(work.comparison):
        st.markdown(as_markdown(" ".join(sentences)))
    elif work.data_set.credit and work.comparison.name is None and not work.decision.minimum:
        st.markdown("Upload or paste your own p-values to correct them for multiple testing.")


def _show_details(work: Workspace, notes: PageNotes) -> None:
    label = f"Details and {notes.label}" if notes.folded else "Details"
    with st.popover(label, type="tertiary", icon=":material/info:", key="details"):
        sentences = answer.explanation(work.comparison, with_bounds=False)
        st.markdown(as_markdown(answer.in_group(work.comparison.name, " ".join(sentences))))
        if note := difference_note(work.comparison):
            st.markdown(as_markdown(f"{note.seen} {note.advice}"))
        notes.show_folded()


def _show_own_column(work: Workspace) -> None:
    """Say why the file's own adjusted column gives another count, with a switch to follow it and to go back."""
    if not (sentence := about_own_column(work.comparison)):
        return
    source = work.comparison.source
    tests, assign = work.computed.sorted_tests(source), partial(work.data_set.assign, source)
    matched, differing = tests.to_match(work.group), tests.differing_column(work.result)
    with _line():
        st.markdown(as_markdown(sentence), width="content")
        if matched and (source.roles.match_file or can_match_file(work)):
            link = showing("match_file", source.roles.match_file, lambda on: assign(match_file=on))
            st.toggle("Use its total" if has_total(matched) else "Use its rows", help=MATCH_FILE.help, **link)
        within = differing.within if differing else None
        if within is not None or groups_as_file(work.comparison):
            group = NONE if within is None else work.reading.table.reference(within)
            st.toggle("Use its groups", **showing("match_groups", within is None, lambda _: assign(group=group)))


def _show_comparisons(work: Workspace) -> None:
    with _line():
        pick_comparison(work, label_visibility="collapsed", width=240)
        if not work.on_offer[1:]:
            return
        st.markdown(as_markdown(answer.count_in_one(work.decision)), width="content")
        with st.popover(f"All {work.computed.kind}s", type="tertiary"), st.container(width=680):
            show_overview(work.computed)
            page_control("family", width=230)

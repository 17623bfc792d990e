"""Notes beside the answer, each with its remedy at hand."""

from collections.abc import Iterable
from functools import partial

import streamlit as st

from fdr_core import Note
from fdr_core.notes import counted, quoted
from fdr_explorer.columns.groups import stacking_column
from fdr_explorer.locations import PAGES
from fdr_explorer.ui.controls.settings_controls import ALL_NULL, total_tests_remedy
from fdr_explorer.ui.controls.widgets import as_markdown, set_state
from fdr_explorer.ui.parts.workspace import Workspace
from fdr_explorer.ui.state import keys

_DISTRUST_PI0 = ("u_shaped", "conservative", "discrete", "few_tests")


def show_notes(work: Workspace, *, info: bool = True) -> None:
    """Show one note per code: that of the group on show if it has one, with a count of the others."""
    by_code: dict[str, list[Note]] = {}
    for note in work.results.notes:
        if info or note.severity != "info":
            by_code.setdefault(note.code, []).append(note)
    offer_pi0 = isinstance(work.analysis.settings.pi0, str)
    for code, notes in by_code.items():
        if notes[0].group is None:
            show_plainly(notes)
        else:
            first = next((note for note in notes if note.group == work.comparison.name), notes[0])
            _show(first, f" The same holds in {counted(len(notes) - 1, 'other group')}." if notes[1:] else "")
        _remedy(code, work)
        if offer_pi0 and code in _DISTRUST_PI0:
            offer_pi0 = False
            st.button("Use π0 = 1", on_click=set_state, kwargs={keys.PI0: ALL_NULL})


def show_plainly(notes: Iterable[Note]) -> None:
    for note in notes:
        _show(note)


def _show(note: Note, more: str = "") -> None:
    text = as_markdown(note.text + more)
    if note.severity == "info":
        st.caption(f":material/info: {text}")
    elif note.severity == "warning":
        st.warning(text, icon=":material/warning:")
    else:
        st.error(text, icon=":material/report:")


def _remedy(code: str, work: Workspace) -> None:
    reading, assign = work.reading, partial(work.data_set.assign, work.comparison.source)
    if code == "filtered":
        total_tests_remedy()
    elif code in ("already_adjusted", "column_guessed"):
        with st.container(horizontal=True):
            st.button("Choose another column", f"other_{code}", on_click=set_state, kwargs={keys.READING_PANEL: True})
            vouch = {"column": reading.tests.column + 1, "confirm_raw": code == "already_adjusted"}
            st.button("These are raw p-values", f"raw_{code}", on_click=assign, kwargs=vouch)
    elif code == "stacked":
        index = work.remember("stacking", lambda: stacking_column(reading.table, reading.identifier)) or 0
        label = as_markdown(f"Analyse each {quoted(reading.table.labels[index], 30)} apart")
        st.button(label, type="primary", on_click=assign, kwargs={"group": index + 1})
    elif code == "conservative":
        st.page_link(PAGES / "local_fdr.py", label="Fit an empirical null", icon=":material/arrow_forward:")

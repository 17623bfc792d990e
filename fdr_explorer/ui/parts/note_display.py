"""Shows notes (warnings about the data) beside the answer, each with the controls that can fix its cause."""

import contextlib
from collections.abc import Callable, Iterable
from dataclasses import replace

import streamlit as st

from fdr_core import Note
from fdr_core.notes import Affects, affecting
from fdr_explorer.files.errors import listed
from fdr_explorer.ui.controls.widgets import as_markdown
from fdr_explorer.ui.parts.remedies import HELP_A_FIT, REMEDIES, use_pi0_of_one
from fdr_explorer.ui.parts.workspace import Workspace


def show_notes(work: Workspace, shown: Affects, *, info: bool = True) -> None:
    """Show the notes that affect the results `shown` on a page, and name other comparisons that have warnings."""
    own = (None, work.comparison.name, work.results.name_of(work.comparison.source, None))
    notes = [note for note in affecting(shown, work.results.notes) if info or note.severity != "info"]
    # Draw each remedy only once, and "Use π0 = 1" only while π0 is estimated.
    offered: list[Callable[[Workspace], None]] = [] if isinstance(work.study.settings.pi0, str) else [use_pi0_of_one]
    for note in (note for note in notes if note.group in own):
        wanted = [remedy for remedy in REMEDIES.get(note.code, ()) if remedy not in offered]
        offered += wanted
        _show_with_remedies(note, work, wanted)
    if others := list(dict.fromkeys(n.group for n in notes if n.group not in own and n.severity != "info")):
        st.caption(as_markdown(f"There are warnings on {listed(list(map(str, others)), 5)}. Show one to read them."))


def show_fit_notes(work: Workspace, notes: Iterable[Note]) -> None:
    for note in notes:
        _show_with_remedies(note, work, [remedy for remedy in REMEDIES.get(note.code, ()) if remedy in HELP_A_FIT])


def show_plainly(notes: Iterable[Note]) -> None:
    for note in notes:
        _show(note)


def _show(note: Note) -> None:
    text = as_markdown(replace(note, group=None).text)
    if note.severity == "info":
        st.caption(f":material/info: {text}", width="stretch")
    elif note.severity == "warning":
        st.warning(text, icon=":material/warning:")
    else:
        st.error(text, icon=":material/report:")


def _show_with_remedies(note: Note, work: Workspace, wanted: list[Callable[[Workspace], None]]) -> None:
    # A lone button stands beside its note, so that the plots stay in sight.
    beside = len(wanted) == 1 and note.severity != "critical"
    with st.container(horizontal=beside, wrap=not beside, vertical_alignment="center"):
        _show(note)
        with (
            st.container(horizontal=True, vertical_alignment="bottom") if len(wanted) > 1 else contextlib.nullcontext()
        ):
            for remedy in wanted:
                remedy(work)

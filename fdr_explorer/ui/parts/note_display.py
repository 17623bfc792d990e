"""Shows notes (warnings about the data), each with the controls that can fix its cause.

A critical note is in sight on every page. Any other is in sight only on a page whose own answer it qualifies, and is
elsewhere folded into one small control.
"""

import contextlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import streamlit as st

from fdr_core import Note
from fdr_core.notes import NOTE_KINDS, Affects, affecting, counted
from fdr_explorer.files.errors import listed
from fdr_explorer.ui.controls.widgets import as_markdown
from fdr_explorer.ui.parts.remedies import HELP_A_FIT, REMEDIES, use_pi0_of_one
from fdr_explorer.ui.parts.workspace import Workspace

_Remedy = Callable[[Workspace], None]


def qualifies_count(note: Note) -> bool:
    """Whether a note belongs beside the count of significant tests: it is a warning, or suspects a fault."""
    return note.severity != "info" or bool(NOTE_KINDS[note.code].verdict)


def qualifies_diagnosis(note: Note) -> bool:
    """Whether a note belongs beside the verdict on the p-values: it is about their shape, or about π0."""
    kind = NOTE_KINDS[note.code]
    return bool(kind.verdict or kind.affects & (Affects.HISTOGRAM | Affects.PI0))


@dataclass(frozen=True)
class PageNotes:
    """The notes for one page, divided into those in sight and those that are folded away."""

    work: Workspace
    in_sight: dict[Note, list[_Remedy]]
    folded: dict[Note, list[_Remedy]]
    others_warned: list[str]
    """The other comparisons that have a warning which would be in sight."""

    @classmethod
    def of(cls, work: Workspace, notes: Iterable[Note], qualifies: Callable[[Note], bool] | None = None) -> "PageNotes":
        """Divide the notes. `qualifies` says which of them qualify the page's answer."""
        own = (None, work.comparison.name, work.computed.name_of(work.comparison.source, None))
        page = cls(work, {}, {}, [])
        # Draw each remedy only once, and "Use π0 = 1" only while π0 is estimated.
        offered: list[_Remedy] = [] if isinstance(work.study.settings.pi0, str) else [use_pi0_of_one]
        for note in notes:
            is_in_sight = note.severity == "critical" or bool(qualifies and qualifies(note))
            if note.group in own:
                wanted = [remedy for remedy in REMEDIES.get(note.code, ()) if remedy not in offered]
                offered += wanted
                (page.in_sight if is_in_sight else page.folded)[note] = wanted
            elif is_in_sight and note.severity != "info" and note.group not in page.others_warned:
                page.others_warned.append(str(note.group))
        return page

    @property
    def label(self) -> str:
        """What is folded away, such as "1 warning and 2 notes"."""
        n_warnings = sum(note.severity == "warning" for note in self.folded)
        counts = {"warning": n_warnings, "note": len(self.folded) - n_warnings}
        return " and ".join(counted(n, kind) for kind, n in counts.items() if n)

    def show_in_sight(self) -> None:
        for note, wanted in self.in_sight.items():
            _show_with_remedies(note, self.work, wanted)
        if self.others_warned:
            st.caption(as_markdown(f"There are warnings on {listed(self.others_warned, 5)}. Show one to read them."))

    def show_folded(self) -> None:
        """Draw the folded notes. Call it inside the control that holds them."""
        for note, wanted in self.folded.items():
            _show_with_remedies(note, self.work, wanted)


def show_notes(work: Workspace, shown: Affects, qualifies: Callable[[Note], bool] | None = None) -> None:
    """Show the notes that affect the results `shown` on a page. `qualifies` says which of them stay in sight."""
    notes = PageNotes.of(work, affecting(shown, work.computed.notes), qualifies)
    notes.show_in_sight()
    if notes.folded:
        with st.popover(notes.label, type="tertiary", icon=":material/info:"):
            notes.show_folded()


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


def _show_with_remedies(note: Note, work: Workspace, wanted: list[_Remedy]) -> None:
    # A lone button stands beside its note, so that the plots stay in sight.
    beside = len(wanted) == 1 and note.severity != "critical"
    with st.container(horizontal=beside, wrap=not beside, vertical_alignment="center"):
        _show(note)
        with (
            st.container(horizontal=True, vertical_alignment="bottom") if len(wanted) > 1 else contextlib.nullcontext()
        ):
            for remedy in wanted:
                remedy(work)

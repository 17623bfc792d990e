"""Small widgets and Markdown helpers that every page uses."""

import contextlib
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Literal, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fdr_explorer.ui.state import keys

T = TypeVar("T")

IN_URL: Literal["query-params"] = "query-params"

_QUOTED = re.compile(r"“([^“”]*)”")


def as_markdown(message: str) -> str:
    """Escape a message so that Markdown shows it literally. Users' text, in curly quotes, becomes a code span."""
    parts = _QUOTED.split(message)
    return "".join(_code_span(part) if i % 2 else _escaped(part) for i, part in enumerate(parts))


def _escaped(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>$~|#!&]|:(?=\S)|-(?=-))", r"\\\1", text)


def _code_span(text: str) -> str:
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence} {text or ' '} {fence}"


def headline(sentence: str, *, large: bool = True) -> None:
    (st.header if large else st.subheader)(as_markdown(sentence), anchor=False)


def section(title: str, help: str | None = None) -> None:
    st.subheader(title, anchor=False, help=help)


def showing(key: str, value: T, on_change: Callable[[T], object]) -> dict[str, Any]:
    """Return widget arguments that make it show `value`, which is stored elsewhere, and pass edits to `on_change`."""
    state, last_drawn = st.session_state, f"{key}_last_drawn"
    # After a run that ended early, Streamlit still holds the values of controls that the browser has dropped. Unless
    # its value is sent again, such a control comes back empty, and then reports that as the user's change.
    was_away = state.get(last_drawn, 0) < state[keys.RUN_NUMBER] - 1
    if was_away or key not in state or state[key] != value:
        state[key] = value
    state[last_drawn] = state[keys.RUN_NUMBER]
    return {"key": key, "on_change": lambda: on_change(st.session_state[key])}


def menu(label: str, options: Mapping[Any, str], **arguments: Any) -> Any:
    """A selectbox of labelled values. Its labels are literal, so they may be users' text."""
    if (key := arguments.get("key")) is not None:
        resend_if_relabelled(key, options)
    return st.selectbox(label, list(options), format_func=lambda value: options.get(value, ""), **arguments)


def resend_if_relabelled(key: str, labels: Mapping[Any, str]) -> None:
    """Before drawing a widget, send its value again if that has a new label, or the browser keeps the old one."""
    state = st.session_state
    before, state[f"{key}_labels"] = state.get(f"{key}_labels", {}), dict(labels)
    if key in state and (value := state[key]) in labels and before.get(value, labels[value]) != labels[value]:
        state[key] = value


def set_state(**values: object) -> None:
    for key, value in values.items():
        st.session_state[key] = value


@contextlib.contextmanager
def progress(text: str) -> Iterator[Callable[[float], None]]:
    place, shown = st.empty(), -1

    def report(share: float) -> None:
        nonlocal shown
        if int(20 * share) > shown:
            shown = int(20 * share)
            place.progress(share, text)

    yield report
    place.empty()


def plain_table(rows: list[dict[str, Any]]) -> None:
    """Draw a table of our own words and numbers. Its cells are Markdown, so no user's text may enter."""
    st.table({name: [row[name] for row in rows] for name in rows[0]}, border="horizontal", hide_index=True)


def wrapping_cells(*widths: int) -> list[DeltaGenerator]:
    """Places for controls side by side, which move to a second line rather than being cut."""
    row = st.container(horizontal=True, vertical_alignment="bottom")
    return [row.container(width=width) for width in widths]


def grid_height(n_rows: int) -> int | Literal["content"]:
    """The height of a table that shows up to eight rows, and scrolls for more."""
    return "content" if n_rows <= 8 else 35 * 9 + 2


def open_tab(titles: Sequence[str], key: str) -> tuple[str, DeltaGenerator]:
    """Draw tabs, and return the open one's title and container. It reopens when the user returns to the page."""
    state, first, last = st.session_state, f"{key}_first", f"{key}_last"
    # Streamlit takes a page's parameters out of its address on leaving, so Back does not bring them.
    if state.get(keys.HAS_ARRIVED):
        state[first] = None if key in st.query_params else state.get(last)
    tabs = st.tabs(titles, default=state.get(first), key=key, on_change="rerun", bind=IN_URL)
    state[last], tab = next((title, tab) for title, tab in zip(titles, tabs, strict=True) if tab.open)
    return state[last], tab

"""Buttons that download a file, which is built on request, copy text, or save a figure."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import streamlit as st

from fdr_core.arrays import Progress
from fdr_explorer.files.budget import SMALL_BYTES
from fdr_explorer.locations import ASSETS
from fdr_explorer.ui.controls.widgets import progress
from fdr_explorer.ui.internals import run_context
from fdr_explorer.ui.server.memory import within_budget


@cache
def asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


def browser_buttons(key: str, buttons: list[dict[str, Any]], **shared: Any) -> None:
    # Registered on each use, since the registry belongs to the running server and not to this module.
    row = st.components.v2.component("buttons", html="<span></span>", css=asset("buttons.css"), js=asset("buttons.js"))
    row(key=key, data={"buttons": buttons, **shared}, width="content")


def copy_button(label: str, text: str, key: str, *, primary: bool = False) -> None:
    browser_buttons(key, [{"label": label, "text": text, "primary": primary}])


_ICON = ":material/download:"


@dataclass(frozen=True)
class Offer:
    label: str
    name: str
    mime: str
    build: Callable[[Progress | None], bytes]
    n_bytes: int = 0
    """About how much memory it takes to build."""
    primary: bool = False
    disabled: bool = False


@st.fragment
def file_buttons(offers: Sequence[Offer], key: str, heading: str = "") -> None:
    """Draw download buttons.

    A small file downloads with one click. A large one is first built, with a progress bar and within the memory budget,
    and then gets a button to save it.
    """
    wanted = None
    with st.container(horizontal=True, vertical_alignment="center"):
        if heading:
            st.markdown(f"**{heading}**", width="content")
        for offer in offers:
            looks: dict[str, Any] = {"key": f"{key}_{offer.label}", "icon": _ICON, "disabled": offer.disabled}
            looks["type"] = "primary" if offer.primary else "secondary"
            if offer.n_bytes < 2 * SMALL_BYTES:
                st.download_button(
                    offer.label, partial(offer.build, None), offer.name, offer.mime, on_click="ignore", **looks
                )
            elif _is_asked_for(offer.label, looks):
                wanted = offer
    if wanted:
        with progress("Building the file") as report, within_budget("this download", retry=False) as job:
            job.claim(wanted.n_bytes)
            report(0.0)
            data = wanted.build(report)
            label = f"Save the file ({max(1, len(data) / 1e6):,.0f} MB)"
            st.download_button(label, data, wanted.name, wanted.mime, on_click="ignore", icon=_ICON, type="primary")


def _is_asked_for(label: str, looks: dict[str, Any]) -> bool:
    """Draw a large file's button. A click redraws the whole page, since only that frees the file built before."""
    asked = f"{looks['key']}_asked"
    is_clicked = st.button(label, **looks)
    if is_clicked and run_context.is_fragment_run():
        st.session_state[asked] = True
        st.rerun()
    return st.session_state.pop(asked, False) or is_clicked

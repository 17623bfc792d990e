"""Keeps the browser's Back and Forward from changing the analysis. They only move between pages and lessons."""

import streamlit as st

from fdr_explorer.ui.internals import run_context
from fdr_explorer.ui.state import keys, links

SETTINGS_IN_URL = (
    keys.DATA,
    *links.keys_of([*links.SHARED.values(), *links.FITTING.values()]),
    *(keys.PLOT_RANGE, keys.PLOT_FIRST, keys.PLOT_LAST, keys.PLOT_LOG, keys.PLOT_LAYERS, keys.P_CUT),
)
"""The keys of all controls in the URL, except those of tabs and lessons, which are part of navigation."""


def keep_settings(*, in_lesson: bool) -> None:
    """After Back or Forward, keep the current settings and not the old URL's. Call this before drawing any control.

    Streamlit would set each control to what the old address held, or to its default, and has no option against that.
    """
    state = st.session_state
    # A tab with no analysis so far, as after a reload, has nothing to lose and takes the address as a link.
    if keys.PREVIOUS_DATA not in state or not run_context.ignore_old_address(SETTINGS_IN_URL, follow_others=in_lesson):
        return
    # A control whose value is set writes it to the address again, as it is drawn.
    state.update({key: state[key] for key in SETTINGS_IN_URL if key in state})
    if not (in_lesson or state[keys.HAS_ARRIVED]):
        st.toast("Back and Forward move between pages. Your data and settings stay as they are.")

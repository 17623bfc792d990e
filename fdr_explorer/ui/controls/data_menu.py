"""The menu of data sets. Its choice always stands in the address, so that every link names its data."""

import json

import streamlit as st

from fdr_explorer.ui.controls.widgets import IN_URL
from fdr_explorer.ui.internals import run_context
from fdr_explorer.ui.state import data_sets, keys

# Streamlit itself would add an entry to the browser's history, which would cost one more press of Back.
_NAME_IN_ADDRESS = """<script>{{
    const [key, title] = {}, address = new URL(location);
    if (!address.searchParams.has(key)) {{
        address.searchParams.set(key, title);
        history.replaceState(history.state, "", address);
    }}
}}</script>"""

_UNNAMED_DATA = "Breast cancer (Hedenfalk)"
"""What a link that names no data opens. Releases opened on this example, and left it out of their links."""


def show() -> None:
    state, titles = st.session_state, list(data_sets.all_data_sets())
    if keys.PREVIOUS_DATA not in state:
        _follow_link(titles)
    elif state.get(keys.DATA) is None:
        state[keys.DATA] = state[keys.PREVIOUS_DATA]
    state[keys.PREVIOUS_DATA] = st.selectbox(
        "Showing",
        # Lost data stays in the menu, and so in the address, for the next reload.
        list(dict.fromkeys((*titles, state[keys.DATA]))),
        # Streamlit leaves a menu's default out of the address, so this one has none.
        index=None,
        key=keys.DATA,
        bind=IN_URL,
        on_change=_chosen,
        help="The examples, and whatever you have uploaded or pasted in this tab.",
    )
    if (title := state[keys.PREVIOUS_DATA]) in titles:
        script = _NAME_IN_ADDRESS.format(json.dumps([keys.DATA, title]))
        st.container(key="held_address").html(script, unsafe_allow_javascript=True)


def _follow_link(titles: list[str]) -> None:
    """Choose the data that the address asks for. The bare address of the first page gets the first example."""
    state, title = st.session_state, st.query_params.get(keys.DATA, "")
    state[keys.IN_LINK] = set(st.query_params)
    state[keys.LOST_DATA] = title.startswith(data_sets.OWN_TITLES)
    if not (state[keys.LOST_DATA] or title in titles):
        is_deep_link = state[keys.RUN_NUMBER] == 1 and state[keys.PAGE] != "Explore"
        title = _UNNAMED_DATA if st.query_params or is_deep_link else titles[0]
    state[keys.DATA] = title
    run_context.read_as(keys.DATA, title)


def _chosen() -> None:
    if (title := st.session_state[keys.DATA]) in data_sets.all_data_sets():
        data_sets.switch_to(title)

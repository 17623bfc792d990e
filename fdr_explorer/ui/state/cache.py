"""The results kept between reruns. They belong to one tab, and are freed when it closes."""

from contextlib import AbstractContextManager, nullcontext

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from fdr_explorer.study.memo import Memo


@st.cache_resource(scope="session", show_spinner=False)
def tab_memo() -> Memo:
    return Memo(_spinner)


@st.cache_resource(scope="session", show_spinner=False)
def example_memo() -> Memo:
    """A second memo, so that the example on the Compare page does not push out the user's own results."""
    return Memo(_spinner)


def _spinner(working: str) -> AbstractContextManager[object]:
    # A download is built outside any run, where there is no page to draw on.
    return st.spinner(working, show_time=True) if get_script_run_ctx(suppress_warning=True) else nullcontext()

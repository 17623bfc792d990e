"""The results kept between reruns. They belong to one tab, and are freed when it closes."""

import weakref
from contextlib import AbstractContextManager, nullcontext

import streamlit as st

from fdr_explorer.files.table import Table
from fdr_explorer.study.memo import Memo
from fdr_explorer.ui.internals import run_context

# The numbers, their order and their adjusted values, which every analysed row has.
_LEAST_PER_ROW = 32

_tab_memos: weakref.WeakValueDictionary[int, Memo] = weakref.WeakValueDictionary()


@st.cache_resource(scope="session", show_spinner=False)
def tab_memo() -> Memo:
    memo = new_memo()
    _tab_memos[id(memo)] = memo
    return memo


@st.cache_resource(scope="session", show_spinner=False)
def example_memo() -> Memo:
    """A second memo, so that the example on the Compare page does not push out the user's own results."""
    return new_memo()


def new_memo() -> Memo:
    """An empty memo that shows a spinner while it works."""
    return Memo(_spinner)


def drop_spare_results() -> bool:
    """Let go of every tab's fits and the like, which are made again when needed. Say whether there were any."""
    memos = (reference() for reference in _tab_memos.valuerefs())
    return sum(memo.drop_spare() for memo in memos if memo) > 0


def least_bytes_held() -> int:
    """A lower bound on the memory that this tab's tables take."""
    tables = (value for value in tab_memo().values() if isinstance(value, Table))
    return sum(table.n_bytes + _LEAST_PER_ROW * table.n_rows for table in tables)


def _spinner(working: str) -> AbstractContextManager[object]:
    # A download is built outside any run, where there is no page to draw on.
    return st.spinner(working, show_time=True) if run_context.is_in_a_run() else nullcontext()

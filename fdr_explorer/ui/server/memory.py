"""The server's memory budget, and the messages that a user sees when work does not fit in it."""

import contextlib
import math
from collections.abc import Iterator
from functools import cache

import psutil
import streamlit as st

from fdr_explorer.files.budget import Budget, Job, NoRoomError
from fdr_explorer.files.limits import MEGABYTE, host_limit
from fdr_explorer.ui.internals import sessions
from fdr_explorer.ui.server import machine, turns
from fdr_explorer.ui.server.download_pieces import DownloadPieces
from fdr_explorer.ui.state import cache as results_cache

_USUAL_SHARE = 0.85
_WAITING = "The server is busy with other large work. Yours starts when there is room for it."
_ALLOW_MORE = "Whoever runs FDR Explorer can allow more memory with `FDR_EXPLORER_MAX_MEMORY_MB`."


@cache
def budget() -> Budget:
    n_bytes = MEGABYTE * (host_limit("memory_mb") or 0) or int(_USUAL_SHARE * machine.usable_bytes())
    return Budget(n_bytes, _in_use, _free_some, at_rest=_in_use())


def _in_use() -> int:
    return psutil.Process().memory_info().rss


def _free_some() -> bool:
    """Free some memory, by the least disruptive step first. Return whether another call might free more."""
    before = _in_use()
    sessions.drop_old_downloads()
    sessions.return_memory()
    if _in_use() < before - MEGABYTE:
        return True
    has_dropped = results_cache.drop_spare_results() or sessions.drop_longest_away()
    if has_dropped:
        sessions.return_memory()
    return has_dropped


def job() -> contextlib.AbstractContextManager[Job]:
    return budget().job(lambda: st.spinner(_WAITING, show_time=True), turns.give_way)


def may_fit_later(error: NoRoomError) -> bool:
    """Whether the work would fit beside this tab's own data, once everyone else has left."""
    shared = budget()
    is_all_own = sessions.is_only_tab() and not DownloadPieces.n_under_way
    staying = _in_use() if is_all_own else shared.at_rest + results_cache.least_bytes_held()
    return staying + error.n_bytes <= shared.cap(error.for_table)


def no_room(what: str, error: NoRoomError) -> str:
    """Say that there is no room for something, and what can be done about it."""
    if may_fit_later(error):
        return f"The server has no room for {what} just now. Try again in a few minutes. {_ALLOW_MORE}"
    shared, size = budget(), f"It needs at least {math.ceil(error.n_bytes / MEGABYTE):,} MB"
    most = max(0, shared.cap(error.for_table) - shared.at_rest)
    if error.n_bytes <= most and results_cache.least_bytes_held():
        return (
            f"The server has no room for {what} beside the data that you have loaded. {size}. Remove files under "
            f"*Files* in the sidebar, or run FDR Explorer on a computer with more memory. {_ALLOW_MORE}"
        )
    return (
        f"The server has no room for {what}, and waiting will not help. {size}, which is more than the server has to "
        f"spare. Run FDR Explorer on a computer with more memory. {_ALLOW_MORE}"
    )


@contextlib.contextmanager
def within_budget(what: str | None = None, *, retry: bool = True) -> Iterator[Job]:
    """Run a block within the memory budget, and show a warning in its place if there is no room for it."""
    try:
        with job() as current:
            yield current
    except NoRoomError as error:
        message = no_room(what or ("this table" if error.for_table else "this calculation"), error)
        st.warning(f"{message} Your data and settings are still here.", icon=":material/memory:")
        if retry and may_fit_later(error):
            st.button("Try again")

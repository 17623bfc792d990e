"""Frees the memory that Streamlit keeps for closed tabs and downloads."""

import asyncio
import contextlib
import ctypes
import gc
import logging
import time
from collections.abc import Callable
from typing import Any

import pyarrow as pa
import streamlit as st
from streamlit import runtime
from streamlit.runtime import media_file_manager
from streamlit.runtime.state.session_state import WStates

from fdr_core.errors import RefusalError
from fdr_explorer.files.names import forget_names

_SWEEP_SECONDS = 5
_MOST_PUT_OFF_SECONDS = 120
_BRIEF_ABSENCE_SECONDS = 120

_away_since: dict[str, float] = {}


def check_streamlit() -> None:
    """Refuse to start if this Streamlit lacks the private parts that are needed to free closed tabs."""
    try:
        _drop_expired()
        _ = _manager()._session_storage.list(), _manager().list_active_sessions()
        _ = media_file_manager.MediaFileMetadata().is_marked_for_delete
        _ = WStates().widget_metadata, WStates.remove_stale_widgets
    except (AttributeError, TypeError) as error:
        raise RefusalError(
            f"FDR Explorer cannot free users' data under Streamlit {st.__version__} ({error}). "
            "Install it again, which brings the tested version."
        ) from None


async def sweep(is_busy: Callable[[], bool]) -> None:
    """Free closed tabs' sessions, which Streamlit does only when another tab closes, and collect the garbage.

    A full collection stops every user, for a second or more while a large workbook is being read. So Python starts
    none by itself, and the one here is put off while large work is under way.
    """
    gc.set_threshold(*gc.get_threshold()[:2], 2**30)
    known, has_any_left, collected_at = set[str](), False, time.monotonic()
    while True:
        await asyncio.sleep(_SWEEP_SECONDS)
        try:
            active = _note_who_is_away()
            has_any_left |= bool(_drop_expired() or known - active)
            known = active
            runtime.get_instance().media_file_mgr.remove_orphaned_files()
            if is_busy() and time.monotonic() - collected_at < _MOST_PUT_OFF_SECONDS:
                continue
            if has_any_left or active:
                await asyncio.to_thread(return_memory if has_any_left else gc.collect)
            has_any_left, collected_at = False, time.monotonic()
        except Exception:
            logging.getLogger(__name__).exception("The sweep failed")


def _note_who_is_away() -> set[str]:
    """Record when each tab disconnected, and return the ids of the sessions that are still connected."""
    with _manager()._storage_lock:
        away = {info.session.id for info in _manager()._session_storage.list()}
    for session_id in away ^ set(_away_since):
        if _away_since.pop(session_id, None) is None:
            _away_since[session_id] = time.monotonic()
    return {info.session.id for info in _manager().list_active_sessions()}


def _manager() -> Any:
    return runtime.get_instance()._session_mgr


def _drop_expired() -> int:
    with _manager()._storage_lock:
        expired = [info.session for _, info in _manager()._session_storage._cache.expire()]
    for session in expired:
        _end(session)
    return len(expired)


def _end(session: Any) -> None:
    session.shutdown()
    # Streamlit keeps hold of the last session that it served, whose controls and fragments refer to the user's data.
    session.session_state.clear()
    session.session_state._new_widget_state.widget_metadata.clear()
    session._fragment_storage.clear()


def is_only_tab() -> bool:
    """Whether the server holds no other tab, open or closed."""
    with _manager()._storage_lock:
        return len(_manager().list_active_sessions()) + len(_manager()._session_storage.list()) == 1


def drop_longest_away() -> bool:
    """End the session that has been disconnected longest, unless only briefly. Return whether one was ended."""
    session_id, since = min(list(_away_since.items()), key=lambda pair: pair[1], default=("", time.monotonic()))
    if is_long := time.monotonic() - since > _BRIEF_ABSENCE_SECONDS:
        _away_since.pop(session_id, None)
        with _manager()._storage_lock:
            info = _manager()._session_storage._cache.pop(session_id, None)
        if info:
            _end(info.session)
    return is_long


def drop_old_downloads() -> None:
    """Delete the downloads that no page offers any more. Streamlit's first pass only marks them."""
    for _ in range(2):
        runtime.get_instance().media_file_mgr.remove_orphaned_files()


def return_memory() -> None:
    forget_names()
    gc.collect()
    pa.default_memory_pool().release_unused()
    with contextlib.suppress(OSError, AttributeError):
        ctypes.CDLL("libc.so.6").malloc_trim(0)

"""Starts Streamlit's server, and patches it and Starlette so that users' data stays in memory and is let go."""

import io
import sys
import time
from collections.abc import Collection
from dataclasses import replace
from tempfile import SpooledTemporaryFile
from typing import Any

import streamlit as st
from starlette import formparsers
from streamlit import net_util
from streamlit.proto.WidgetStates_pb2 import WidgetStates
from streamlit.runtime import media_file_manager
from streamlit.runtime.state.common import user_key_from_element_id
from streamlit.runtime.state.session_state import SessionState, WStates
from streamlit.web import cli
from streamlit.web.server.server_util import get_url

from fdr_explorer.ui.internals.run_context import is_in_a_run

_FETCH_SECONDS = 60


def start(arguments: list[str]) -> None:
    """Do what the command `streamlit run` does, in this process."""
    cli.main(["run", *arguments], prog_name="streamlit", standalone_mode=False)


def url_at(host: str) -> str:
    return get_url(f"[{host}]" if ":" in host else host)


def patch(kept_on_back: Collection[str]) -> None:
    _keep_values_on_back(kept_on_back)
    _keep_uploads_in_memory()
    _spare_fresh_downloads()
    _forget_old_callbacks()
    # Streamlit asks the internet for this machine's address whenever a foreign page connects.
    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)


def _keep_values_on_back(keys: Collection[str]) -> None:
    """Patch Streamlit to take the values of these controls from the browser after Back or Forward too.

    It would otherwise drop them, and with them a change whose own run Back has stopped before it began.
    """
    without_linked = SessionState._omit_query_bound_widget_states

    def with_kept(self: SessionState, widget_states: WidgetStates) -> WidgetStates:
        others = {widget.id for widget in without_linked(self, widget_states).widgets}
        return WidgetStates(
            widgets=[w for w in widget_states.widgets if w.id in others or user_key_from_element_id(w.id) in keys]
        )

    SessionState._omit_query_bound_widget_states = with_kept  # type: ignore[method-assign]


def _keep_uploads_in_memory() -> None:
    """Patch Starlette to keep uploads in memory.

    It would write each to a temporary file, and copy it while all wait.
    """

    class Uncopied(SpooledTemporaryFile[bytes]):
        def read(self, size: int = -1, /) -> bytes:
            held: Any = self._file
            is_whole = size < 0 and not self.tell() and isinstance(held, io.BytesIO)
            return held.getvalue() if is_whole else super().read(size)

    formparsers.MultiPartParser.spool_max_size = sys.maxsize
    vars(formparsers)["SpooledTemporaryFile"] = Uncopied


def _spare_fresh_downloads() -> None:
    """Patch Streamlit to keep a newly built download long enough to be fetched.

    It would otherwise delete one that was built on a click after any two runs, of any user, fetched or not.
    """
    grace = min(_FETCH_SECONDS, max(10, st.get_option("server.disconnectedSessionTTL")))

    class Spared(media_file_manager.MediaFileMetadata):
        def __init__(self, *arguments: Any, **options: Any) -> None:
            super().__init__(*arguments, **options)
            # One that is built during a run is safe for as long as its button is on the page.
            self._safe_until = time.monotonic() + (0 if is_in_a_run() else grace)

        @property
        def is_marked_for_delete(self) -> bool:
            return super().is_marked_for_delete and time.monotonic() >= self._safe_until

    media_file_manager.MediaFileMetadata = Spared  # type: ignore[misc]


def _forget_old_callbacks() -> None:
    """Patch Streamlit to drop the callbacks of widgets that are no longer drawn.

    It would otherwise keep them all, and with them data that the user has removed.
    """
    remove_stale = WStates.remove_stale_widgets

    def remove_with_callbacks(
        self: WStates, active_widget_ids: frozenset[str], fragment_ids_this_run: list[str] | None
    ) -> None:
        remove_stale(self, active_widget_ids, fragment_ids_this_run)
        if fragment_ids_this_run:
            return
        for widget_id, about in list(self.widget_metadata.items()):
            if not (about.callback or about.callbacks) or widget_id in active_widget_ids:
                continue
            # A component's events come through a second widget, whose name holds that of the first.
            if not (about.callbacks and any(active in widget_id for active in active_widget_ids)):
                self.set_widget_metadata(
                    replace(about, callback=None, callbacks=None, callback_args=None, callback_kwargs=None)
                )

    WStates.remove_stale_widgets = remove_with_callbacks  # type: ignore[method-assign]

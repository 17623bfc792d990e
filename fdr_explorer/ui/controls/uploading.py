"""The file uploader. It passes the uploaded files on, and then removes them from Streamlit's own store."""

from collections.abc import Callable
from dataclasses import dataclass, field

import streamlit as st

from fdr_explorer.files.limits import Limits
from fdr_explorer.study.definition import InputFile
from fdr_explorer.study.memo import Memo
from fdr_explorer.ui.internals import run_context
from fdr_explorer.ui.state import keys
from fdr_explorer.ui.state.cache import new_memo
from fdr_explorer.ui.state.data_sets import DataSet

UseFiles = Callable[[list[InputFile]], None]


@dataclass
class Arrival:
    """Files that have been uploaded, but not yet opened or added to the user's data."""

    files: list[InputFile]
    use: UseFiles | None
    """What to do with them. None opens them as the user's data."""
    memo: Memo = field(default_factory=new_memo)
    """A separate cache for their tables, so that reading them does not evict the results being shown."""
    opened: DataSet | None = None
    replaces: bool | None = None
    """Whether they are to replace an earlier upload or join it, once the user has said."""


def uploader(
    label: str, name: str, on_files: UseFiles | None = None, help: str | None = None, *, several: bool = True
) -> None:
    """Draw an uploader. `on_files` is called once the files have been read, if there is room for them."""
    # Each upload gets a fresh uploader, because Streamlit copies a held file on every rerun.
    last = f"{keys.LAST_UPLOAD}_{name}"
    key = f"{name}_{st.session_state.get(last, '')}"

    def uploaded() -> None:
        held = st.session_state[key]
        # A file that has been removed stays in the list as a placeholder without content.
        if not (uploads := [one for one in (held if several else [held]) if hasattr(one, "getvalue")]):
            return
        st.session_state[last] = uploads[0].file_id
        st.session_state[keys.ARRIVAL] = Arrival([InputFile(one.name, one.getvalue()) for one in uploads], on_files)
        for upload in uploads:
            run_context.forget_upload(upload.file_id)

    limit = Limits.from_environment().upload_mb
    st.file_uploader(
        label, key=key, on_change=uploaded, accept_multiple_files=several, max_upload_size=limit, help=help
    )

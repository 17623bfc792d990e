"""What Streamlit knows of the present run of a page, and does not offer in public."""

from collections.abc import Iterable
from typing import Any

from streamlit.runtime.scriptrunner import get_script_run_ctx


def is_in_a_run() -> bool:
    return get_script_run_ctx(suppress_warning=True) is not None


def is_fragment_run() -> bool:
    return bool((context := get_script_run_ctx()) and context.fragment_ids_this_run)


def forget_upload(file_id: str) -> None:
    """Remove an uploaded file from Streamlit's own store."""
    if context := get_script_run_ctx():
        manager: Any = context.uploaded_file_mgr
        manager.remove_file(context.session_id, file_id)


def read_as(key: str, label: str) -> None:
    """Make the control with this key see `label` in the address, whatever the browser sent.

    Streamlit drops a label that its menu no longer has, and refuses `st.query_params` for a control's key.
    """
    if context := get_script_run_ctx():
        with context.session_state.query_params() as address:
            address.set_with_no_forward_msg(key, label)
            address.set_initial_query_params_from_current()


def ignore_old_address(keys: Iterable[str], *, follow_others: bool) -> bool:
    """After Back or Forward, keep Streamlit from setting these controls to what the old address held.

    With `follow_others`, it still sets the other controls. Return whether this run follows Back or Forward.
    """
    if (context := get_script_run_ctx()) is None or not context.is_history_navigation:
        return False
    context.is_history_navigation = follow_others
    with context.session_state.query_params() as address:
        for key in keys:
            address.remove_param(key)
        address.set_initial_query_params_from_current()
    return True

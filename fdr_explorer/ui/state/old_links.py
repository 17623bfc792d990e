"""Brings the address of an older link up to date, before any control reads it."""

from streamlit.runtime.scriptrunner import get_script_run_ctx


def read_as(key: str, label: str) -> None:
    """Make the control with this key see `label` in the address, whatever the browser sent.

    Streamlit drops a label that its menu no longer has, and refuses `st.query_params` for a control's key.
    """
    if context := get_script_run_ctx():
        with context.session_state.query_params() as address:
            address.set_with_no_forward_msg(key, label)
            address.set_initial_query_params_from_current()

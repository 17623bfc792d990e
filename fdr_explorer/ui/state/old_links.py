"""Makes the links of earlier releases open what they did."""

from streamlit.runtime.scriptrunner import get_script_run_ctx

UNNAMED_DATA = "Breast cancer (Hedenfalk)"
"""What a link that names no data opens. Releases opened on this example, and left it out of their links."""


def read_as(key: str, label: str) -> None:
    """Make the control with this key see `label` in the address, whatever the browser sent.

    Streamlit drops a label that its menu no longer has, and refuses `st.query_params` for a control's key.
    """
    if context := get_script_run_ctx():
        with context.session_state.query_params() as address:
            address.set_with_no_forward_msg(key, label)
            address.set_initial_query_params_from_current()

"""The sidebar of every analysis page: the data, then the settings."""

from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from fdr_explorer.files.errors import TableError
from fdr_explorer.files.limits import Limits
from fdr_explorer.study.definition import Study
from fdr_explorer.study.saved import is_saved_study, open_study
from fdr_explorer.ui.controls import fit_controls, settings_controls
from fdr_explorer.ui.controls.widgets import IN_URL
from fdr_explorer.ui.state import data_sets, keys
from fdr_explorer.ui.state.data_sets import DataSet


def show() -> None:
    with st.sidebar:
        _data_controls()
        settings_controls.main_controls()
        with st.expander("More settings"):
            settings_controls.rare_controls()
        if credit := data_sets.current().credit:
            st.caption(f"**This example:** {credit}")


def _data_controls() -> None:
    st.file_uploader(
        "Your p-values",
        key=_uploader_key(),
        on_change=_uploaded,
        max_upload_size=Limits.from_environment().upload_mb,
        help="A results table as your tool wrote it (CSV, TSV, Excel, Parquet, gzip or zip), or a saved analysis.",
    )
    with (
        st.popover("Paste values", icon=":material/content_paste:", width="stretch"),
        st.form("paste_form", border=False),
    ):
        hint = "A column, a row or a block from a spreadsheet, or a list:\n0.001, 0.02, 0.4"
        st.text_area("Values to analyse", key=keys.PASTE, height=170, placeholder=hint)
        st.form_submit_button("Analyse", type="primary", on_click=_pasted)
    if keys.PREVIOUS_DATA not in st.session_state:
        st.session_state[keys.LOST_DATA] = st.query_params.get(keys.DATA) in data_sets.OWN_TITLES
    title = st.selectbox(
        "Showing",
        list(data_sets.all_data_sets()),
        key=keys.DATA,
        bind=IN_URL,
        on_change=lambda: data_sets.switch_to(st.session_state[keys.DATA]),
        help="The examples, and whatever you have uploaded or pasted in this tab.",
    )
    st.session_state[keys.PREVIOUS_DATA] = title


def _uploader_key() -> str:
    """The key of a fresh uploader for each upload, because Streamlit copies a held file on every rerun."""
    return f"{keys.UPLOAD}_{st.session_state.get(keys.LAST_UPLOAD, '')}"


def _uploaded() -> None:
    if (upload := st.session_state[_uploader_key()]) is None:
        return
    if (previous := st.session_state.get(keys.LAST_UPLOAD)) and (context := get_script_run_ctx()):
        files: Any = context.uploaded_file_mgr
        files.remove_file(context.session_id, previous)
    st.session_state[keys.LAST_UPLOAD] = upload.file_id
    data = upload.getvalue()
    data_set = DataSet(Study.of_file(upload.name, data))
    data_sets.bring(data_sets.UPLOADED, data_set)
    if is_saved_study(data):
        try:
            data_set.study = open_study(data, Limits.from_environment())
        except TableError as refusal:
            data_set.refusal = refusal
        else:
            settings_controls.adopt_settings(data_set.study.settings)
            fit_controls.adopt_choices(data_set.study.local_fdr)


def _pasted() -> None:
    if (text := st.session_state[keys.PASTE]).strip():
        data_sets.bring(data_sets.PASTED, DataSet(Study.of_file("pasted.txt", text.encode(errors="replace"))))

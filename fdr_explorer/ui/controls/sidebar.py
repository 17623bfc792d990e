"""The sidebar of every analysis page: the data, then the settings."""

import streamlit as st

from fdr_explorer.files.limits import Limits
from fdr_explorer.study.definition import Study
from fdr_explorer.ui.controls import data_menu, loaded_files, settings_controls
from fdr_explorer.ui.controls.uploading import uploader
from fdr_explorer.ui.state import data_sets, keys, links
from fdr_explorer.ui.state.data_sets import DataSet


def show() -> None:
    with st.sidebar:
        _data_controls()
        settings_controls.main_controls()
        with st.expander("More settings"):
            settings_controls.more_controls()
        state = st.session_state
        state[keys.LAST_SIDEBAR] = {key: state[key] for key in links.keys_of(links.SHARED.values()) if key in state}
        if not st.session_state.get(keys.LOST_DATA) and (credit := data_sets.current().credit):
            st.expander("About this example", type="compact").caption(credit)


def _data_controls() -> None:
    help = (
        "A results table as your tool wrote it (CSV, TSV, Excel, Parquet, gzip or zip), several to compare, "
        f"or a saved analysis. A file may have up to {Limits.from_environment().upload_mb:,} MB."
    )
    uploader("Data", keys.UPLOAD, help=help)
    with (
        st.popover("Paste", icon=":material/content_paste:", width="stretch", key=keys.PASTE_BOX, on_change="rerun"),
        st.form("paste_form", border=False),
    ):
        hint = "A column, a row or a block from a spreadsheet, or a list:\n0.001, 0.02, 0.4"
        st.text_area("Values to analyse", key=keys.PASTE, height=170, placeholder=hint)
        st.form_submit_button("Analyse", type="primary", on_click=_pasted)
    loaded_files.show()
    data_menu.show()


def _pasted() -> None:
    """Show the pasted values as a data set of their own, so that earlier ones are not lost."""
    if not (text := st.session_state[keys.PASTE]).strip():
        return
    n_earlier = sum(title.startswith(data_sets.PASTED) for title in data_sets.all_data_sets())
    title = f"{data_sets.PASTED} {n_earlier + 1}" if n_earlier else data_sets.PASTED
    data_sets.bring(title, DataSet(Study.of_file("pasted.txt", text.encode(errors="replace"))))
    st.session_state[keys.PASTE_BOX] = False
    if n_earlier:
        st.toast("What you pasted earlier is still there, under *Showing* in the sidebar.")

"""The files that the user has uploaded: the list of them, and how one is added, renamed or removed."""

from dataclasses import replace
from typing import Any

import streamlit as st

from fdr_core.notes import counted, quoted
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Input, InputFile
from fdr_explorer.study.genes import counted_like
from fdr_explorer.ui.controls.widgets import as_markdown, showing
from fdr_explorer.ui.state import data_sets, keys
from fdr_explorer.ui.state.cache import tab_memo
from fdr_explorer.ui.state.data_sets import DataSet


def add_to(data_set: DataSet, files: list[InputFile]) -> None:
    """Add files to a data set, and show the combination as the user's upload."""
    earlier, added = data_set.study.inputs, tuple(map(Input, files))
    computed = ComputedStudy(replace(data_set.study, inputs=(*earlier, *added)), tab_memo())
    study = replace(computed.study, inputs=(*earlier, *(counted_like(earlier, source, computed) for source in added)))
    data_sets.bring(data_sets.UPLOADED, replace(data_set, study=study, credit=None))


def rename(data_set: DataSet, source: Input, name: str) -> bool:
    """Rename a comparison; an empty name restores its file's name. Return False if another has that name."""
    study, name = data_set.study, name.strip()
    if name in (other for one, other in study.names.items() if one != source):
        st.toast("Another comparison has that name already.")
        return False
    # The study's own copy has any marks that were made since the page was drawn.
    renamed = replace(next((one for one in study.inputs if one == source), source), name=name or None)
    data_set.change_input(source, renamed)
    if study.shown == study.names.get(source):
        data_set.change(shown=data_set.study.names.get(renamed))
    return True


def show() -> None:
    """Draw a button that lists the uploaded files, once there are any."""
    if (data_set := data_sets.all_data_sets().get(data_sets.UPLOADED)) is None:
        return
    files = data_set.study.files
    panel = st.popover("Files", icon=":material/folder_open:", width="stretch", key=keys.FILES, on_change="rerun")
    if not panel.open:
        return
    with panel:
        for number, file in enumerate(files):
            with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
                _name_field(data_set, file, number)
                looks: dict[str, Any] = {"icon": ":material/delete:", "key": f"remove_file_{number}"}
                st.button("Remove", on_click=_remove, args=(data_set, file), **looks)
        st.caption("A name is used in plots, tables and downloads. To add a file, upload it.")


def _name_field(data_set: DataSet, file: InputFile, number: int) -> None:
    first, *others = (source for source in data_set.study.inputs if source.file is file)
    title = as_markdown(quoted(file.name, 40))
    if others:
        held = counted(1 + len(others), "comparison")
        st.markdown(f"{title} holds {held}. To rename one, click *change* above the page.", width=280)
        return
    link = showing(f"file_name_{number}", data_set.study.names[first], lambda name: rename(data_set, first, name))
    st.text_input(f"Name for {title}", max_chars=80, placeholder=file.stem, width=280, **link)


def _remove(data_set: DataSet, file: InputFile) -> None:
    if rest := tuple(source for source in data_set.study.inputs if source.file is not file):
        data_set.change(inputs=rest)
        return
    data_sets.all_data_sets().pop(data_sets.UPLOADED, None)
    st.session_state[keys.FILES] = False
    if st.session_state.get(keys.DATA) == data_sets.UPLOADED:
        data_sets.switch_to(data_sets.current_title())

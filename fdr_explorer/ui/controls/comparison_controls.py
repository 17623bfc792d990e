"""The controls for adding, choosing, renaming and removing a study's comparisons."""

from dataclasses import replace

import streamlit as st

from fdr_core.notes import quoted
from fdr_explorer.columns.roles import with_other_tests
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Input, InputFile
from fdr_explorer.study.splitting import holds_more
from fdr_explorer.ui.controls import loaded_files
from fdr_explorer.ui.controls.uploading import uploader
from fdr_explorer.ui.controls.widgets import as_markdown, menu, showing
from fdr_explorer.ui.state import data_sets, keys


def add_files(name: str) -> None:
    def add(files: list[InputFile]) -> None:
        loaded_files.add_to(data_sets.current(), files)

    uploader("Add files to compare with", f"{keys.UPLOAD}_{name}", add)


def remove_button(source: Input, name: str) -> None:
    data_set = data_sets.current()
    if len(data_set.study.inputs) > 1:
        label = as_markdown(f"Remove {quoted(name, 30)}")
        st.button(label, icon=":material/delete:", on_click=data_set.change_input, args=(source,))


def show(computed: ComputedStudy, source: Input) -> None:
    """Draw the controls to pick, rename or remove an input, or to load every comparison in its file."""
    data_set, study = data_sets.current(), computed.study

    def pick(position: int) -> None:
        data_set.change(shown=next(c.name for c in computed.comparisons if c.source == study.inputs[position]))
        st.session_state[keys.READING_PANEL] = True

    def rename(name: str) -> None:
        st.session_state[keys.READING_PANEL] = True
        if loaded_files.rename(data_set, source, name):
            data_set.change(shown=name.strip())

    def take_all_again() -> None:
        whole = Input(
            source.file,
            replace(source.options, sheet=None, block=None),
            with_other_tests(source.roles, None),
            null=source.null,
            marks=source.marks,
        )
        data_set.change(
            inputs=tuple(dict.fromkeys(whole if i.file is source.file else i for i in data_set.study.inputs))
        )
        data_set.take_all(whole)

    has_more = holds_more(computed, source)
    if not study.inputs[1:] and not has_more:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if study.inputs[1:]:
            link = showing("panel_input", study.inputs.index(source), pick)
            menu("Comparison", dict(enumerate(study.names.values())), width=205, **link)
            st.text_input("Its name", max_chars=80, width=205, **showing("input_name", study.names[source], rename))
            remove_button(source, study.names[source])
        if has_more:
            st.button("Take every comparison in this file", on_click=take_all_again)

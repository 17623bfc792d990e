"""Handles uploaded files. They are read first, and replace earlier data only if memory allows and the user agrees."""

import contextlib

import streamlit as st

from fdr_core.errors import RefusalError
from fdr_explorer.files.budget import NoRoomError
from fdr_explorer.files.errors import AmbiguousTableError, listed
from fdr_explorer.files.limits import Limits
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Input, InputFile, Study
from fdr_explorer.study.saved import is_saved_study, saved_among
from fdr_explorer.ui.controls import fit_controls, loaded_files
from fdr_explorer.ui.controls.uploading import Arrival
from fdr_explorer.ui.controls.widgets import as_markdown
from fdr_explorer.ui.server import memory
from fdr_explorer.ui.server.upload_gate import raise_if_turned_away
from fdr_explorer.ui.state import data_sets, keys, links
from fdr_explorer.ui.state.cache import tab_memo
from fdr_explorer.ui.state.data_sets import DataSet


def take_in() -> None:
    """Deal with the latest upload. This sets controls, so it must come before they are drawn."""
    arrival: Arrival | None = st.session_state.get(keys.ARRIVAL)
    if arrival is None:
        return
    try:
        with memory.job():
            opened, failure = _read(arrival)
    except NoRoomError as error:
        _turn_away(arrival, error)
        return
    earlier = data_sets.all_data_sets().get(data_sets.UPLOADED)
    joins = None if earlier is None or earlier.refusal or arrival.replaces else earlier
    if joins and arrival.replaces is None and not arrival.use:
        _ask(arrival, joins.study.files, failure)
        return
    tab_memo().take_over(arrival.memo)
    if arrival.use:
        arrival.use(arrival.files)
    elif joins:
        loaded_files.add_to(joins, arrival.files)
    else:
        _open(opened, _holds_saved(arrival))
    _forget()


def _forget() -> None:
    st.session_state.pop(keys.ARRIVAL, None)


def _holds_saved(arrival: Arrival) -> bool:
    return any(is_saved_study(file.data) for file in arrival.files)


def _read(arrival: Arrival) -> tuple[DataSet, RefusalError | None]:
    """The files as a data set, and the first reason why one of them cannot be read."""
    for file in arrival.files:
        raise_if_turned_away(file.data)
    if arrival.opened is None:
        study = Study(inputs=tuple(map(Input, arrival.files)))
        try:
            arrival.opened = DataSet(saved_among(arrival.files, Limits.from_environment()) or study)
        except RefusalError as refusal:
            arrival.opened = DataSet(study, refusal=refusal.with_traceback(None))
    if arrival.opened.refusal:
        return arrival.opened, arrival.opened.refusal
    computed = ComputedStudy(arrival.opened.study, arrival.memo)
    nulls = [Input(source.null) for source in computed.study.inputs if source.null]
    try:
        for source in (*computed.study.inputs, *nulls):
            # The page itself will ask any question, such as which sheet to read.
            with contextlib.suppress(AmbiguousTableError):
                computed.table(source)
    except RefusalError as refusal:
        return arrival.opened, refusal
    return arrival.opened, None


def _open(data_set: DataSet, is_saved: bool) -> None:
    data_sets.bring(data_sets.UPLOADED, data_set)
    if is_saved and not data_set.refusal:
        links.adopt(data_set.study)
        fit_controls.adopt_choices(data_set.study.local_fdr)


def _turn_away(arrival: Arrival, error: NoRoomError) -> None:
    _forget()
    files, them = ("files were", "them") if arrival.files[1:] else ("file was", "it")
    st.error(f"**Your {files} not taken.** {memory.no_room(them, error)} The data below has not changed.")


@st.dialog("Add or replace?", on_dismiss=_forget)
def _ask_in_dialog(question: str, problem: str, may_add: bool) -> None:
    arrival: Arrival | None = st.session_state.get(keys.ARRIVAL)
    if arrival is None or arrival.replaces is not None:
        # A button has been pressed, which reruns only this dialog.
        st.rerun()

    def answer(replaces: bool) -> None:
        if waiting := st.session_state.get(keys.ARRIVAL):
            waiting.replaces = replaces

    st.markdown(question)
    if problem:
        st.warning(problem)
    with st.container(horizontal=True):
        if may_add:
            st.button("Add, to compare", type="secondary" if problem else "primary", on_click=answer, args=(False,))
        st.button("Replace", on_click=answer, args=(True,))
        st.button("Cancel", type="primary" if problem else "secondary", on_click=_forget)


def _ask(arrival: Arrival, earlier: list[InputFile], failure: RefusalError | None) -> None:
    new, old = (listed([file.name for file in files], 3) for files in (arrival.files, earlier))
    if _holds_saved(arrival):
        question = f"A saved analysis cannot be added to other files. Should {new} replace {old}?"
    else:
        question = (
            f"You have already loaded {old}. Do you want to add {new} and compare them, or replace what you have?"
        )
    problem = f"The new upload cannot be read as it is. {failure}" if failure else ""
    consequence = "Replacing also discards your choices about the earlier data, such as its columns and marks."
    _ask_in_dialog(f"{as_markdown(question)}\n\n{consequence}", as_markdown(problem), not _holds_saved(arrival))

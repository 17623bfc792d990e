"""The line that says how a file was read. Its "change" opens a preview, with a control for each choice."""

import contextlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NoReturn

import numpy as np
import pyarrow as pa
import streamlit as st

from fdr_core.declarations import Choice, declared
from fdr_core.errors import RefusalError
from fdr_core.notes import counted, quoted
from fdr_explorer.columns.reading import Reading
from fdr_explorer.columns.roles import COLUMN_CHOICES, ROLES, TESTS, ColumnChoices, Role, with_other_tests
from fdr_explorer.files.errors import AmbiguousTableError
from fdr_explorer.files.options import NONE, SEPARATORS, FileOptions
from fdr_explorer.files.table import Table
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Input, InputFile
from fdr_explorer.study.ways_back import WayBack, ends, ways_back
from fdr_explorer.ui.controls import comparison_controls, row_controls
from fdr_explorer.ui.controls.settings_controls import draw, total_tests_remedy
from fdr_explorer.ui.controls.uploading import uploader
from fdr_explorer.ui.controls.widgets import as_markdown, menu, showing, wrapping_cells
from fdr_explorer.ui.state import data_sets, keys, links
from fdr_explorer.wording import reading_words

_CONTROL_WIDTH = 180
_PREVIEW_ROWS = 5
_PREVIEW_COLUMNS = 60
_ENCODINGS = (
    "UTF-8",
    "UTF-16",
    "CP1252",
    "CP1250",
    "CP1251",
    "CP1253",
    "CP1254",
    "MAC-ROMAN",
    "CP932",
    "GB18030",
    "CP949",
)
_RIVALS = {"covariate": "weights", "weights": "covariate"}
_AUTOMATIC = "Work it out"


def show(computed: ComputedStudy, source: Input, understood: str) -> None:
    if computed.study.inputs[1:] and computed.study.names[source] != source.file.stem:
        understood = f"in {quoted(computed.study.names[source], 30)}, {understood}"
    if data_sets.current().credit:
        label = f":orange-badge[Example] {data_sets.current_title()}: {as_markdown(understood)}"
    else:
        label = as_markdown(f"{quoted(source.file.name, 50)}: {understood}")
    panel = st.expander(f"{label} · :blue[change]", key=keys.READING_PANEL, type="compact", on_change="rerun")
    if panel.open:
        with panel, st.container(border=True):
            comparison_controls.show(computed, source)
            _details(source, computed.table(source), computed.reading(source))
            comparison_controls.add_files("panel")


def refuse(computed: ComputedStudy, source: Input, refusal: RefusalError) -> NoReturn:
    """Show why an input was refused, or the question about it, with controls that may fix it. Then stop the page."""
    data_set, table, reading = data_sets.current(), None, None
    if not data_set.refusal:
        with contextlib.suppress(RefusalError):
            table = computed.table(source)
            reading = computed.reading(source)
    asking = isinstance(refusal, AmbiguousTableError)
    st.header("One question first" if asking else "This cannot be analysed yet", anchor=False)
    (st.info if asking else st.error)(as_markdown(f"{_title(source)}: {refusal}"))
    if isinstance(refusal, AmbiguousTableError) and refusal.field in ("sheet", "header_row"):
        offer(refusal, partial(_change_option, source, refusal.field), source)
    elif isinstance(refusal, AmbiguousTableError) and refusal.field in ("column", "scale"):
        offer(refusal, lambda answer: data_set.assign(source, **{refusal.field: answer}), source)
    if not data_set.refusal:
        _offer_ways_back(computed, source, refusal)
    if table is not None:
        _details(source, table, reading)
    elif source.file.data and not data_set.refusal and not asking:
        with st.expander("Say how to read it", expanded=source.options != FileOptions()):
            _file_controls(source, None)
    is_unreadable = reading is None or not reading.has_tests
    if computed.study.inputs[1:] and (is_unreadable or ends(refusal, computed, computed.study.with_input(source))):
        comparison_controls.remove_button(source, computed.study.names[source])
    st.caption("Your settings are kept. You can also upload another file, or choose an example in the sidebar.")
    st.stop()


def _offer_ways_back(computed: ComputedStudy, source: Input, refusal: RefusalError) -> None:
    """Draw a button for each set of choices whose removal was tried and ends the refusal."""
    data_set, study = data_sets.current(), computed.study

    def take(way: WayBack) -> None:
        data_set.change(inputs=way.taken(data_set.study).inputs)
        links.adopt(way.taken(study))

    with st.container(horizontal=True):
        for way in ways_back(computed, source, refusal):
            st.button(as_markdown(way.label(study)), on_click=take, args=(way,))
    # No button drops the total, since a partial list without it gives wrong numbers.
    if study.settings.n_tests and ends(
        refusal, computed, replace(study, settings=replace(study.settings, n_tests=None))
    ):
        total_tests_remedy()


def _title(source: Input) -> str:
    return quoted(source.file.name, 50) + (f", {quoted(source.name, 30)}" if source.name else "")


def offer(question: AmbiguousTableError, on_answer: Callable[[Any], object], source: Input | None = None) -> None:
    """Draw a menu of the answers to a question. If they are comparisons in `source`, also offer "All of them"."""
    options = {value: label for label, value in question.options.items()}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if source and question.several:
            st.button("All of them", type="primary", on_click=data_sets.current().take_all, args=(source,))
        hint = "Or choose one" if source and question.several else "Choose"
        menu("Your answer", options, index=None, placeholder=hint, width=420, **showing("answer", None, on_answer))


def _details(source: Input, table: Table, reading: Reading | None) -> None:
    size = f"{counted(table.n_rows, 'row')} and {counted(len(table.names), 'column')}"
    st.caption(as_markdown(f"{size}: {', '.join(table.facts)}."))
    rows = np.arange(min(_PREVIEW_ROWS, table.n_rows))
    shown = range(min(_PREVIEW_COLUMNS, len(table.names)))
    st.dataframe(pa.table({table.labels[i]: table.text(i, rows) for i in shown}), hide_index=True, alt="The first rows")
    _role_controls(source, table, reading)
    if reading and reading.has_tests and (reasons := reading_words.reasons(reading)):
        st.caption("  \n".join(f"**{label}:** {as_markdown(reason)}" for label, reason in reasons.items()))
    row_controls.show(source)
    _null_control(source)
    _file_controls(source, table)


def _role_controls(source: Input, table: Table, reading: Reading | None) -> None:
    columns = {i + 1: label for i, label in enumerate(table.labels)}

    def link(name: str, value: object) -> dict[str, Any]:
        def pick(chosen: Any) -> None:
            if isinstance(COLUMN_CHOICES[name], Role) and chosen:
                chosen = table.reference(chosen - 1)
            roles = (
                with_other_tests(source.roles, chosen) if name == TESTS.key else source.roles.changed(**{name: chosen})
            )
            if chosen and name in _RIVALS:
                roles = roles.changed(**{_RIVALS[name]: None})
            data_sets.current().change_input(source, replace(source, roles=roles))
            # A refusal in between would otherwise fold the panel in the middle of an edit.
            st.session_state[keys.READING_PANEL] = True

        return {"placeholder": _AUTOMATIC, **showing(f"role_{name}", value, pick)}

    def position(role: Role) -> object:
        if reading and (reading.has_tests or not role.belongs_to_tests):
            return NONE if (index := reading.columns[role.key]) is None else index + 1
        chosen = source.roles[role.key]
        if chosen in table.labels:
            return table.labels.index(chosen) + 1
        return chosen if chosen == NONE or chosen in columns else None

    effect_scale = reading.effect_scale if reading and reading.has_effect_sizes else None
    values = {role.key: position(role) for role in ROLES} | {
        "scale": reading.tests.scale if reading and reading.has_tests else source.roles.scale,
        "effect_scale": effect_scale.key if effect_scale else source.roles.effect_scale,
    }
    shown = [one for one in COLUMN_CHOICES.values() if isinstance(one, Role) or isinstance(one.kind, Choice)]
    shown = [one for one in shown if one.name != "effect_scale" or values["effect_scale"]]
    for one, cell in zip(shown, wrapping_cells(*[_CONTROL_WIDTH] * len(shown)), strict=True):
        arguments = link(one.name, values.get(one.name, source.roles[one.name]))
        with cell:
            if isinstance(one, Role):
                label = "Statistic column" if source.null and one == TESTS else one.label
                options = columns if one == TESTS else {NONE: "None", **columns}
                menu(label, options, index=None, help=one.help, **arguments)
            else:
                draw(one, disabled=bool(source.null) and one.name == "scale", **arguments)


def _null_control(source: Input) -> None:
    def use(null: InputFile | None) -> None:
        data_sets.current().change_input(source, replace(source, null=null, roles=with_other_tests(source.roles, None)))
        st.session_state[keys.READING_PANEL] = True

    if source.null:
        label = as_markdown(f"Remove the null {quoted(source.null.safe_name, 40)}")
        st.button(label, icon=":material/delete:", on_click=use, args=(None,))
        return
    with st.popover("Get p-values from permutations", icon=":material/shuffle:"):
        st.markdown(
            "If this table holds statistics, add those of the permuted data: one column, or a matrix. "
            "Larger absolute values count as more extreme; *Sidedness*, under *More settings*, changes that."
        )
        uploader("Null statistics", f"{keys.UPLOAD}_null", lambda files: use(files[0]), several=False)


def _change_option(source: Input, name: str, value: Any) -> None:
    # Columns chosen in the old table mean nothing in the new one, nor a header row in another sheet.
    options = replace(source.options, header_row=None, block=None) if name == "sheet" else source.options
    roles = source.roles if name == "encoding" else ColumnChoices()
    data_sets.current().change_input(
        source, replace(source, options=replace(options, **{name: value}), roles=roles, fit_column=None)
    )


def _file_controls(source: Input, table: Table | None) -> None:
    options = table.options if table else source.options
    if table and options == source.options == FileOptions():
        return

    def link(name: str) -> dict[str, Any]:
        return showing(f"shape_{name}", getattr(options, name), partial(_change_option, source, name))

    cells, unset = wrapping_cells(*[_CONTROL_WIDTH] * 3), {"index": None, "placeholder": _AUTOMATIC}
    with cells[0]:
        draw(declared(FileOptions)["header_row"], max_value=10**6, placeholder=_AUTOMATIC, **link("header_row"))
    if options.sheet is not None:
        with cells[1]:
            sheets = table.sheets if table else (options.sheet,)
            menu("Sheet", {name: str(name) for name in sheets}, **unset, **link("sheet"))
        return
    for cell, name, known in ((cells[1], "separator", SEPARATORS), (cells[2], "encoding", _ENCODINGS)):
        with cell:
            labels = {value: value for value in (*known, getattr(options, name)) if value}
            menu(name.capitalize(), labels, **unset, **link(name))

"""Draws rows of a results table, with the name, the effect and the raw and adjusted p-values first."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import streamlit as st

from fdr_core.arrays import Bools, Floats, Ints
from fdr_core.caching import cached
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.columns.numbers import read_numbers
from fdr_explorer.columns.plain_numbers import has_telling_zeros
from fdr_explorer.export.results_table import ResultsTable
from fdr_explorer.files.names import names_numbers, read_name
from fdr_explorer.files.table import Table, distinct, take
from fdr_explorer.formatting import from_log10
from fdr_explorer.study.decision import Decision
from fdr_explorer.study.output_columns import heading, in_order
from fdr_explorer.ui.parts.workspace import Workspace
from fdr_explorer.ui.state import keys
from fdr_explorer.wording.about import FROM_THE_FILE

_OWN_COLUMNS = 12
_OWN_COLUMNS_ON_REQUEST = 100
_ROWS_COMPARED = 300
_CODE_LIKE = r"^\s*(0[0-9]|[0-9]{16}|[0-9]+[eE][0-9])"

Column = tuple[str, Any, Any]
"""A label, the values, and how to show them."""


@dataclass(frozen=True, eq=False)
class View:
    """The rows to list, strongest first, with the table and other values needed to display them."""

    table: ResultsTable
    rows: Ints
    selected: Bools
    """Which of `rows` are significant."""
    logarithms: Callable[[Ints], dict[str, Floats]] | None = None
    """For p-values that underflow: the logarithms of the probabilities in these rows."""
    decision: Decision | None = None
    """It is None for a local FDR fit."""
    description: int | None = None
    """The column that spells out the names, such as the terms of an enrichment table. It stands beside them."""


def show_rows(
    view: View, rows: Ints, marking: Workspace | None = None, *, whole: bool = False, all_columns: bool = False
) -> None:
    """Draw some rows of the results as a table.

    With `marking`, a click on a row marks its test in that workspace's plots. With `whole`, the table is tall enough to
    need no scrolling. Columns that only repeat another are left out, unless `all_columns`.
    """
    results = view.table
    features = results.table.row_names(results.identifier, rows)
    # A grid measures its columns when it is first drawn, which may have been for other data.
    width = int(np.clip(24 + 8.6 * max(map(len, features), default=0), 90, 280))
    effect = [] if results.effect is None else [results.effect]
    beside = [i for i in dict.fromkeys((results.gene, view.description)) if i is not None and i != results.identifier]
    left_out = frozenset() if all_columns else _repeating_columns(view)
    others = _other_columns(results, _OWN_COLUMNS_ON_REQUEST if all_columns else _OWN_COLUMNS)
    columns = [
        ("Name", features, st.column_config.TextColumn(pinned=True, width=width)),
        *(_theirs(results.table, i, rows) for i in beside),
        *(_theirs(results.table, i, rows, is_effect=True) for i in effect),
        *_ours(view, rows, left_out),
        *(_theirs(results.table, i, rows) for i in others if i not in left_out and i not in beside),
    ]
    labels, values, configs = zip(*columns, strict=True)
    labels = distinct(list(labels))
    st.dataframe(
        pa.table(list(values), names=labels),
        height="content" if whole else "auto",
        hide_index=True,
        column_config=dict(zip(labels, configs, strict=True)),
        placeholder="",
        alt="The results",
        **(_marking(marking, rows, labels) if marking else {}),
    )
    if st.session_state.pop(keys.MARKS_CHANGED, False):
        st.rerun()


def _other_columns(results: ResultsTable, most: int) -> list[int]:
    """The file's columns that follow ours. A bare list has none, since its values are shown already."""
    n_columns, first = len(results.table.names), (results.identifier, results.gene, results.effect)
    return [i for i in range(n_columns) if i not in first][:most] if n_columns > 1 else []


@cached
def _repeating_columns(view: View) -> frozenset[str | int]:
    """Find the columns that equal one further left, or its −log10: ours by name, and the file's by index.

    They are compared on the strongest rows and on a sample of the rest, so a search does not change the columns.
    """
    spread = np.linspace(0, view.rows.size - 1, min(view.rows.size, _ROWS_COMPARED)).astype(int)
    rows, table = np.append(view.rows[:_ROWS_COMPARED], view.rows[spread]), view.table.table
    ours = view.table.compute(rows)
    declared = {key: column for key, column in in_order(ours).items() if column.kind != "yes_or_no"}
    columns: dict[str | int, Floats] = {key: ours[key] for key in declared}
    kept = {key for key, column in declared.items() if column.shown != "unless_repeated"}
    for index in _other_columns(view.table, _OWN_COLUMNS):
        if profile(table, index).is_numeric:
            columns[index] = read_numbers(take(table.columns[index], rows)).values
    shown: dict[str | int, Floats] = {}
    for name, values in columns.items():
        if name in kept or not any(_repeats(values, earlier) for earlier in shown.values()):
            shown[name] = values
    return frozenset(columns.keys() - shown.keys())


def _repeats(values: Floats, earlier: Floats) -> bool:
    with np.errstate(over="ignore"):
        forms = values, 10.0**-values
    return any(np.allclose(form, earlier, rtol=1e-4, atol=1e-300, equal_nan=True) for form in forms)


def _marking(work: Workspace, rows: Ints, labels: Sequence[str]) -> dict[str, Any]:
    # A new key makes the grid measure its columns again.
    key = f"grid_{hash((work.data_key, rows[:50].tobytes(), rows.size, *labels))}"

    def clicked() -> None:
        # A range over several rows is for copying.
        if len(touched := {row for row, _ in st.session_state[key].selection.cells}) == 1:
            work.mark((*work.marked, rows[touched.pop()]))
            # The table may be redrawn on its own, and the plots must follow.
            st.session_state[keys.MARKS_CHANGED] = True

    return {"key": key, "on_select": clicked, "selection_mode": "multi-cell"}


def _ours(view: View, rows: Ints, left_out: Collection[str | int]) -> Iterator[Column]:
    ours, logs = view.table.compute(rows), view.logarithms(rows) if view.logarithms else {}
    for key, column in in_order(ours.keys() - set(left_out)).items():
        label, help = heading(key, view.decision), column.meaning
        if column.kind == "yes_or_no":
            width = None if column.of_gene else 95
            yield label, np.where(ours[key], "✓ yes", "no"), st.column_config.TextColumn(help=help, width=width)
        elif key in logs:
            yield label, list(map(from_log10, logs[key])), st.column_config.TextColumn(help=help, alignment="right")
        else:
            shown = st.column_config.NumberColumn(help=help, format=column.format)
            yield label, pa.array(ours[key], from_pandas=True), shown


def _theirs(table: Table, index: int, rows: Ints, *, is_effect: bool = False) -> Column:
    """One of the file's columns: as numbers if it holds them, so that it sorts as such."""
    label, kind = table.labels[index], read_name(table.names[index]).quantity
    label, help = (f"{label} (in the file)", FROM_THE_FILE) if kind == "adjusted" else (label, None)
    cells, text = take(table.columns[index], rows), table.text(index, rows)
    as_text = label, text, st.column_config.TextColumn(help=help)
    if not (is_effect or profile(table, index).is_numeric):
        return as_text
    numbers = read_numbers(cells, "p" if kind in ("p", "adjusted") else None)
    is_lossless = not (numbers.unreadable.any() or numbers.n_bounded or numbers.log10_p is not None)
    is_numeric = cells.type != pa.string() or names_numbers(table.names[index]) or not _looks_like_codes(text)
    if not (is_effect or (is_lossless and is_numeric)):
        return as_text
    known = numbers.values[np.isfinite(numbers.values)]
    number_format = "%.15g" if (known == np.rint(known)).all() else "%.3g" if np.abs(known).max() < 100 else "%.5g"
    return (
        label,
        pa.array(numbers.values, from_pandas=True),
        st.column_config.NumberColumn(help=help, format=number_format),
    )


def _looks_like_codes(text: pa.ChunkedArray) -> bool:
    """Whether cells would be spoilt as numbers, like 007, 1E5 or 1.10."""
    return bool(pc.any(pc.match_substring_regex(text, _CODE_LIKE)).as_py()) or has_telling_zeros(text)

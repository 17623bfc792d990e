"""The results table, with search and sort. The browser gets one page of it."""

import numpy as np
import streamlit as st

from fdr_core.arrays import Floats, Ints
from fdr_explorer.columns.lookup import search
from fdr_explorer.export.tables import comparison_table
from fdr_explorer.formatting import COLUMN_LABELS
from fdr_explorer.study.results import Comparison
from fdr_explorer.ui.controls.widgets import menu
from fdr_explorer.ui.parts.grid import View, show_rows
from fdr_explorer.ui.parts.workspace import Workspace
from fdr_explorer.ui.state import keys

_WHOLE_UP_TO = 25_000
_PAGE_ROWS = 1_000


def view_of(comparison: Comparison, places: Ints | None = None) -> View:
    """Return a view of the tests at these indices of the result; by default all tests, then the untested rows."""
    analysis, result = comparison.analysis, comparison.result
    rows, selected = result.rows, result.selected
    if places is not None:
        rows, selected = rows[places], selected[places]
    elif analysis.prepared.n_missing:
        own = comparison.rows
        rows = np.append(rows, own[analysis.places[own] < 0].astype(rows.dtype))
        selected = np.pad(selected, (0, rows.size - selected.size))

    def logarithms(shown: Ints) -> dict[str, Floats]:
        at = analysis.places[shown]
        return {name: np.where(at < 0, np.nan, logs) for name, logs in result.at(at.clip(0)).logarithms().items()}

    is_filtered = bool(result.settings.filtered_effect)
    return View(comparison_table(comparison), rows, selected, logarithms if result.raw.n_tiny else None, is_filtered)


@st.fragment
def show_table(work: Workspace, view: View, name: str) -> None:
    results = view.table
    sortable = [
        column for column in results.compute(slice(0, 0)) if column not in ("selected", "aggregate_selected", "rank")
    ]
    orders = {
        (column, down): f"{COLUMN_LABELS[column]}, {'largest' if down else 'smallest'} first"
        for column in sortable
        for down in (False, True)
    }
    with st.container(horizontal=True, vertical_alignment="bottom"):
        only_selected = st.toggle("Selected only", key=keys.SELECTED_ONLY, persist_state="session")
        query = st.text_input(
            "Search",
            key=keys.SEARCH,
            placeholder="A name, or part of one",
            icon=":material/search:",
            persist_state="session",
        ).strip()
        order = menu(
            "Sort by",
            {None: "Strongest first", **orders},
            key=f"{name}_order",
            width=230,
            placeholder="Strongest first",
        )
    rows = view.rows[view.selected] if only_selected else view.rows
    if query or order:
        rows = work.comparison.cached(_arranged, view, only_selected, query, order, working="Searching")
    size = _WHOLE_UP_TO if rows.size <= _WHOLE_UP_TO else _PAGE_ROWS
    grid, n_pages = st.container(), -(-rows.size // size)
    with st.container(horizontal=True, vertical_alignment="center"):
        counter = st.empty()
        page = st.pagination(n_pages, max_visible_pages=5, key=f"{name}_page_of_{n_pages}") if n_pages > 1 else 1
    shown = rows[(page - 1) * size : page * size]
    which = f"Rows {(page - 1) * size + 1:,} to {(page - 1) * size + shown.size:,} of {rows.size:,}"
    counter.caption(
        f"{which}. A click on a header sorts this page only."
        if n_pages > 1
        else f"{rows.size:,} of {view.rows.size:,} rows."
    )
    with grid:
        show_rows(view, shown, work if name == "explore" else None)


def _arranged(view: View, only_selected: bool, query: str, order: tuple[str, bool] | None) -> Ints:
    results, rows = view.table, view.rows[view.selected] if only_selected else view.rows
    if query:
        rows = rows[search(results.table, results.identifier, query)[rows]]
    if order is None or not rows.size:
        return rows
    values = np.concatenate([results.compute(part)[order[0]] for part in np.array_split(rows, 1 + rows.size // 10**6)])
    return rows[np.argsort(-values if order[1] else values, kind="stable")]

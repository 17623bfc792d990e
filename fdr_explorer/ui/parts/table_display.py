"""The results table, with search and sort. The browser gets one page of it."""

from dataclasses import replace

import numpy as np
import streamlit as st

from fdr_core.arrays import Floats, Ints
from fdr_core.notes import counted
from fdr_explorer.columns.lookup import search
from fdr_explorer.export.tables import comparison_table
from fdr_explorer.figures.terms import term_columns, terms_lacks
from fdr_explorer.study.computed import Comparison
from fdr_explorer.study.output_columns import in_order
from fdr_explorer.ui.controls.widgets import menu
from fdr_explorer.ui.parts.downloads import offer_results, offer_table
from fdr_explorer.ui.parts.grid import View, show_rows
from fdr_explorer.ui.parts.workspace import Workspace
from fdr_explorer.ui.state import keys, picking

_WHOLE_UP_TO = 25_000
_PAGE_ROWS = 1_000
_UNSCROLLED_ROWS = 10
_NO_RATE = "An FDR is controlled for the whole list of significant tests, and not for a part of it."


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

    description = None if terms_lacks(comparison) else term_columns(comparison.reading).description
    exact = logarithms if result.raw.n_tiny else None
    return View(comparison_table(comparison), rows, selected, exact, comparison.decision, description)


def show_as_entered(work: Workspace) -> None:
    """Draw a short list's table in the order entered."""
    rows = work.comparison.rows
    show_rows(view_of(work.comparison), rows, work, whole=rows.size <= _UNSCROLLED_ROWS)


def show_linked(work: Workspace) -> None:
    """Draw the table that is linked to Explore's plots, and under it the download of all rows or of the picked ones."""
    view, pick = work.comparison.cache.latest(view_of, work.comparison), picking.current(work.data_key)
    if pick is None:
        show_table(work, view, "explore")
        offer_results(work, "explore")
        return
    view = work.comparison.cache.latest(_only_picked, view, pick)
    show_table(work, view, "explore", f"{view.rows.size:,} {'in the box' if pick.box else 'labelled'}")
    if view.rows.size:
        scope = f"Only {counted(view.rows.size, 'test')}, picked on a plot. {_NO_RATE}"
        table = replace(view.table, rows=view.rows, scope=lambda: scope)
        offer_table(work, table, work.file_name("_picked"), "picked", f"Download {counted(view.rows.size, 'row')}")


def _only_picked(view: View, pick: picking.Pick) -> View:
    kept = pick.mask[view.rows]
    return replace(view, rows=view.rows[kept], selected=view.selected[kept])


@st.fragment
def show_table(work: Workspace, view: View, name: str, picked: str = "") -> None:
    """Draw a table under its row of controls. `picked` says which rows it holds, if the user picked them on a plot."""
    with st.container(horizontal=True, vertical_alignment="center"):
        query = st.text_input(
            "Search",
            key=keys.SEARCH,
            placeholder="Search",
            icon=":material/search:",
            persist_state="session",
            label_visibility="collapsed",
            width=220,
        ).strip()
        only_selected = st.toggle("Significant only", key=keys.SELECTED_ONLY, persist_state="session")
        help = f"Click to list all tests again. {_NO_RATE} The Decide page gives a bound for any shortlist."
        label = f"{picked}, {np.count_nonzero(view.selected):,} significant"
        if picked and st.button(label, "unpick", help, icon=":material/close:", icon_position="right"):
            picking.clear()
            st.rerun()
        with st.popover("Table options", type="tertiary"):
            order = menu("Sort by", _orders(view), key=f"{name}_order", width=280, placeholder="Strongest first")
            all_columns = st.toggle("Show columns that repeat another", key="all_columns", persist_state="session")
    rows = view.rows[view.selected] if only_selected else view.rows
    if query or order:
        rows = work.comparison.cache.latest(_arranged, view, only_selected, query, order, working="Searching")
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
        else f"{rows.size:,} of {counted(view.rows.size, 'row')}."
    )
    with grid:
        show_rows(view, shown, work if name == "explore" else None, all_columns=all_columns)


def _orders(view: View) -> dict[tuple[str, bool] | None, str]:
    columns = view.table.compute(slice(0, 0))
    return {None: "Strongest first"} | {
        (key, down): f"{column.label}, {'largest' if down else 'smallest'} first"
        for key, column in in_order(columns).items()
        if column.kind != "yes_or_no" and key != "rank"
        for down in (False, True)
    }


def _arranged(view: View, only_selected: bool, query: str, order: tuple[str, bool] | None) -> Ints:
    results, rows = view.table, view.rows[view.selected] if only_selected else view.rows
    if query:
        rows = rows[search(results.table, results.identifier, query)[rows]]
    if order is None or not rows.size:
        return rows
    values = np.concatenate([results.compute(part)[order[0]] for part in np.array_split(rows, 1 + rows.size // 10**6)])
    return rows[np.argsort(-values if order[1] else values, kind="stable")]

"""The buttons that download the results table or copy the names of significant features."""

from functools import partial

import numpy as np
import streamlit as st

from fdr_core.arrays import Ints
from fdr_core.errors import RefusalError
from fdr_core.notes import counted
from fdr_explorer.export.clipboard import MOST_COPIED, names_of_rows, names_to_copy
from fdr_explorer.export.results_table import ResultsTable
from fdr_explorer.export.tables import comparison_table, study_table, wide_table
from fdr_explorer.export.workbook import checked_sheets
from fdr_explorer.export.writing import FORMATS, to_bytes
from fdr_explorer.files.errors import TableError
from fdr_explorer.study.genes import gene_names, gene_places, is_named_by_gene
from fdr_explorer.study.matching import match_features
from fdr_explorer.ui.controls.buttons import Offer, browser_buttons, file_buttons
from fdr_explorer.ui.controls.widgets import as_markdown, menu
from fdr_explorer.ui.parts.workspace import Workspace
from fdr_explorer.wording import answer
from fdr_explorer.wording.overview import about_matching

_BYTES_PER_CELL = 20
_BACKGROUND = ", or all tested ones as the background"
_FORMAT_LABELS = {"csv": "CSV", "tsv": "TSV", "xlsx": "Excel", "parquet": "Parquet"}


def offer_results(work: Workspace, key: str, *, only_selected: bool | None = None) -> None:
    """Draw the download buttons for the results. With several comparisons, a menu offers three layouts.

    `only_selected` is None where the user is not asked which rows they want.
    """
    computed, study, noun = work.computed, work.study, work.computed.kind
    layout, cached = "long", work.comparison.cache.latest
    if work.on_offer[1:]:
        layouts = {
            "long": f"All {noun}s, a row per test",
            "wide": f"All {noun}s, a row per feature",
            "one": f"This {noun} only",
        }
        layout = menu("Download", layouts, key=f"{key}_layout", width=320)
    label = None if work.on_offer[1:] else work.comparison.label
    try:
        if layout == "one":
            table, name = cached(comparison_table, work.comparison), work.file_name("_fdr")
        elif layout == "wide":
            matched = cached(match_features, tuple(c.bare for c in work.on_offer), working="Matching the features")
            table, name = cached(wide_table, computed, matched), study.output_name("_wide_fdr")
            st.caption(as_markdown(about_matching(matched)))
        else:
            table, name = cached(study_table, computed), study.output_name("_fdr", label)
    except RefusalError as refusal:
        st.warning(as_markdown(str(refusal)))
        return
    if only_selected:
        table, name = cached(ResultsTable.only_selected, table), f"{name}_selected"
        st.caption(f"Only the {counted(table.n_rows, 'significant row')}.")
    offer_table(work, table, name, key, "" if work.on_offer[1:] or only_selected is not None else "Download all rows")


@st.fragment
def offer_beside_answer(work: Workspace) -> None:
    panel = st.popover("Download or copy", icon=":material/download:", key="take_away", on_change="rerun")
    if not panel.open:
        return
    with panel:
        rows = st.radio(
            "Rows", ["All rows", "Significant only"], horizontal=True, key="download_rows", persist_state="session"
        )
        offer_results(work, "answer", only_selected=rows != "All rows")
        _offer_gene_names(work)
        _offer_names(work)


def _offer_gene_names(work: Workspace) -> None:
    comparison, gene, n_found = work.comparison, work.decision.gene, work.decision.counts.n_found
    if not (gene and n_found):
        return
    places = gene_places(comparison)
    lists = _lists(work, places[:n_found], places)
    names = {label: names_to_copy(gene_names(comparison, own)) for label, own in lists.items()}
    sentence = f"Copy the significant {gene}s{_BACKGROUND if 'Background' in lists else ''}."
    if work.decision.counts.directions:
        sentence += f" A {gene} is under Up and Down if it has significant tests each way."
    st.markdown(as_markdown(answer.in_group(comparison.name, sentence)))
    _copy_buttons("copy_genes", names)


def _lists(work: Workspace, significant: Ints, tested: Ints) -> dict[str, Ints]:
    """The places in each list that is short enough to copy. An enrichment test needs all that were tested, too."""
    sides = zip(("Up", "Down"), work.decision.by_direction(work.result.selected_places) or (), strict=False)
    lists = {"All": significant, **dict(sides), "Background": tested}
    return {label: places for label, places in lists.items() if places.size <= MOST_COPIED}


def _copy_buttons(key: str, names: dict[str, list[str]]) -> None:
    browser_buttons(
        key, [{"label": f"{label} ({len(own):,})", "text": "\n".join(own)} for label, own in names.items() if own]
    )


def _offer_names(work: Workspace) -> None:
    comparison, result = work.comparison, work.result
    if work.reading.identifier is None or is_named_by_gene(comparison) or not result.n_selected:
        return
    lists = _lists(work, result.selected_places, np.arange(result.size))
    sentence = f"Copy the names of the significant tests{_BACKGROUND if 'Background' in lists else ''}."
    st.markdown(as_markdown(answer.in_group(comparison.name, sentence)))
    _copy_buttons("copy_names", {label: names_of_rows(comparison, result.rows[own]) for label, own in lists.items()})
    if "All" not in lists:
        st.caption(f"A list of over {MOST_COPIED:,} names comes only as a download.")


def offer_table(work: Workspace, table: ResultsTable, stem: str, key: str, what: str) -> None:
    try:
        work.comparison.cache.latest(checked_sheets, table, slot=key)
        too_large = None
    except TableError as refusal:
        too_large = str(refusal)
    own_bytes = table.table.n_bytes * table.n_rows // max(1, table.table.n_rows)
    n_bytes = 3 * (own_bytes + _BYTES_PER_CELL * table.n_rows * (len(table.names) - len(table.table.names))) // 2
    offers = [
        Offer(
            _FORMAT_LABELS[kind],
            f"{stem}.{kind}",
            mime,
            partial(to_bytes, table, kind),
            n_bytes,
            disabled=kind == "xlsx" and bool(too_large),
        )
        for kind, mime in FORMATS.items()
    ]
    file_buttons(offers, key, what)
    if too_large:
        st.caption(as_markdown(f"No Excel file: {too_large}"))

"""The buttons that hand a table over. Each file is built only when it is asked for."""

from functools import partial

import streamlit as st

from fdr_core.errors import RefusalError
from fdr_explorer.export.results_table import ResultsTable
from fdr_explorer.export.tables import comparison_table, study_table, wide_table
from fdr_explorer.export.writing import FORMATS, checked_sheets, to_bytes
from fdr_explorer.files.errors import TableError
from fdr_explorer.study.matching import match_features
from fdr_explorer.ui.controls.widgets import as_markdown, menu
from fdr_explorer.ui.parts.workspace import Workspace
from fdr_explorer.wording import answer
from fdr_explorer.wording.overview import about_matching

_SLOW_SHEET_ROWS = 400_000
_FORMAT_LABELS = {"csv": "CSV", "tsv": "TSV", "xlsx": "Excel", "parquet": "Parquet"}


def offer_results(work: Workspace, key: str) -> None:
    """The results of the whole study; or of one comparison, or side by side, where there are several."""
    results, study, noun = work.results, work.study, answer.noun(work.results)
    layout = "long"
    if work.on_offer[1:]:
        layouts = {
            "long": f"All {noun}s, a row per test",
            "wide": f"All {noun}s, a row per feature",
            "one": f"The {noun} on show",
        }
        layout = menu("Download", layouts, key=f"{key}_layout", width=320)
    label = None if work.on_offer[1:] else work.comparison.label
    try:
        if layout == "one":
            table, name = comparison_table(work.comparison), work.file_name("_fdr")
        elif layout == "wide":
            matched = work.remember("matched", lambda: match_features(work.on_offer), working="Matching the features")
            table, name = work.remember("wide", lambda: wide_table(results, matched)), study.output_name("_wide_fdr")
            st.caption(as_markdown(about_matching(matched)))
        else:
            table, name = work.remember("long", lambda: study_table(results)), study.output_name("_fdr", label)
    except RefusalError as refusal:
        st.warning(as_markdown(str(refusal)))
        return
    offer_table(work, table, name, key, "" if work.on_offer[1:] else "Download all rows")


def offer_table(work: Workspace, table: ResultsTable, stem: str, key: str, what: str) -> None:
    try:
        work.remember_for_data(f"{key} fits", lambda: len(checked_sheets(table)), table.n_rows, len(table.names))
        too_large = None
    except TableError as refusal:
        too_large = str(refusal)
    with st.container(horizontal=True, vertical_alignment="center"):
        if what:
            st.markdown(f"**{what}**", width="content")
        for kind, mime in FORMATS.items():
            st.download_button(
                _FORMAT_LABELS[kind],
                partial(to_bytes, table, kind),
                f"{stem}.{kind}",
                mime,
                key=f"{key}_{kind}",
                on_click="ignore",
                icon=":material/download:",
                disabled=kind == "xlsx" and bool(too_large),
            )
    if too_large:
        st.caption(as_markdown(f"No Excel file: {too_large}"))
    elif table.n_rows > _SLOW_SHEET_ROWS:
        st.caption("An Excel file this long takes a minute or more to build; the others take seconds.")

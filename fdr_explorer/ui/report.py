"""The parts of the Report page."""

from functools import partial
from pathlib import PurePath

import streamlit as st

from fdr_core.errors import RefusalError
from fdr_explorer.files.errors import listed
from fdr_explorer.report import scripts
from fdr_explorer.report.documents import DOCUMENTS
from fdr_explorer.study.local_fdr import require_result
from fdr_explorer.study.saved import SUFFIX
from fdr_explorer.ui.controls.buttons import Offer, copy_button, file_buttons
from fdr_explorer.ui.controls.settings_controls import page_control
from fdr_explorer.ui.controls.widgets import as_markdown, section, showing
from fdr_explorer.ui.parts.downloads import offer_results
from fdr_explorer.ui.parts.workspace import Workspace
from fdr_explorer.wording.methods_text import methods_text

# The report fits the local FDR under each cutoff rule, and once more for the shortlist.
_REPORT_BYTES_PER_ROW = 240


def _bytes_to_build(work: Workspace, ending: str) -> int:
    if ending == ".html":
        return _REPORT_BYTES_PER_ROW * sum(reading.table.n_rows for reading in work.computed.readings)
    return sum(len(file.data) for file in work.study.all_files) if ending == SUFFIX else 0


def _offer(work: Workspace, label: str, suffix: str, *, primary: bool = False) -> Offer:
    ending = PurePath(f"_{suffix}").suffix
    document = DOCUMENTS[ending]
    return Offer(
        label,
        work.study.output_name(suffix),
        document.mime,
        lambda _: document.to_bytes(work.computed),
        _bytes_to_build(work, ending),
        primary,
    )


def _download(work: Workspace, label: str, suffix: str, *, primary: bool = False) -> None:
    with st.container(width="content"):
        file_buttons([_offer(work, label, suffix, primary=primary)], "document")


def _fit_control(work: Workspace) -> None:
    """Draw the switches for what the report includes, and stop the page if a wanted local FDR fit cannot be made."""
    if work.computed.has_p_values:
        reported = work.study.local_fdr.reported
        link = showing("fit_reported", reported, lambda on: work.data_set.choose("local_fdr", reported=on))
        help = "Adds the fit from the Local FDR page to the paragraph, the report and the scripts."
        with st.container(horizontal=True):
            st.toggle("Include the local FDR", help=help, **link)
            page_control("reports_estimates")
            if work.on_offer[1:] and not (work.study.same_direction or work.study.separate_samples):
                page_control("reports_conjunction")
    try:
        require_result(work.computed)
    except RefusalError as refusal:
        st.error(as_markdown(f"The local FDR cannot be fitted yet. {refusal}"))
        st.stop()


def show_methods(work: Workspace) -> None:
    _fit_control(work)
    text = methods_text(work.computed)
    with st.container(border=True):
        st.text(text.paragraph)
        st.caption("  \n".join(map(as_markdown, text.reference_list)))
    with st.container(horizontal=True):
        copy_button("Copy the paragraph", text.paragraph, "copy_methods")
        _download(work, "Methods and references", "_methods.txt")
        _download(work, "BibTeX", "_references.bib")


def show_files(work: Workspace) -> None:
    left, right = st.columns(2)
    with left:
        section("The whole report")
        st.markdown("One file that opens offline and prints: summary, notes, figures, top rows, settings and versions.")
        _download(work, "HTML report", "_report.html", primary=True)
    with right:
        section("Save this analysis")
        st.markdown("One file with your data and every choice. To reopen it, upload it in the sidebar like any table.")
        _download(work, "Saved analysis", SUFFIX)
    if work.computed.has_p_values:
        section("The results table")
        offer_results(work, "explore")


def show_scripts(work: Workspace) -> None:
    computed = work.computed
    files = work.study.file_names
    section("Reproduce the table")
    with st.container(horizontal=True, vertical_alignment="center"):
        where = f"Run these in a folder that holds {listed(list(files.values()), 5)}."
        st.markdown(as_markdown(where), width="content")
        for number, (file, name) in enumerate(files.items(), 1):
            st.download_button(
                "Input" if len(files) == 1 else f"Input {number}",
                partial(getattr, file, "data"),
                name,
                "application/octet-stream",
                on_click="ignore",
                icon=":material/download:",
            )
    python, shell, r = st.tabs(["Python", "Command", "R"])
    with python:
        st.code(scripts.python_script(computed), "python")
        _download(work, "Python script", "_fdr.py")
    with shell:
        st.code(work.comparison.cache.latest(scripts.command, computed), "bash", wrap_lines=True)
        if work.comparison.cache.latest(scripts.needs_saved_study, computed):
            st.caption(
                "This runs the saved analysis from above, since no command with flags would work in every shell."
            )
    with r:
        try:
            st.code(scripts.r_lines(computed), "r")
        except RefusalError as refusal:
            st.markdown(as_markdown(str(refusal)))

"""The options of Explore's plots, each set behind a small button above its plot."""

from typing import Any

import numpy as np
import streamlit as st

from fdr_explorer.columns.lookup import match_identifiers
from fdr_explorer.figures.catalog import usual_n_labelled
from fdr_explorer.figures.error_rates import USUAL
from fdr_explorer.figures.series import LAYERS, Ranks, focus
from fdr_explorer.files.errors import listed
from fdr_explorer.files.table import distinct
from fdr_explorer.ui.controls.buttons import asset
from fdr_explorer.ui.controls.widgets import IN_URL, as_markdown, showing
from fdr_explorer.ui.parts.workspace import Workspace
from fdr_explorer.ui.state import keys
from fdr_explorer.wording.answer import cautions

_NEAR, _ALL, _CHOSEN = "Near the cutoff", "All tests", "Choose ranks"


def of_error_rates(work: Workspace) -> dict[str, Any]:
    """Draw the options of the rank and z-value plots, and return them as arguments of those."""
    buttons = st.container(horizontal=True, width="content")
    with buttons.popover("How to read", type="tertiary"):
        st.markdown("\n\n".join((asset("reading_the_plots.md"), *cautions(work.comparison))), width=560)
    with buttons.popover("Options", type="tertiary"), st.container(width=420):
        extent = st.segmented_control(
            "Range", [_NEAR, _ALL, _CHOSEN], default=_NEAR, required=True, key=keys.PLOT_RANGE, bind=IN_URL
        )
        with st.container(horizontal=True):
            ranks: Ranks = _chosen_ranks(work) if extent == _CHOSEN else "all" if extent == _ALL else None
        log = st.toggle("Log axis", USUAL["log"], key=keys.PLOT_LOG, bind=IN_URL)
        shown = st.pills(
            "Series and lines",
            list(LAYERS),
            selection_mode="multi",
            default=[layer for layer in LAYERS if layer not in USUAL["hide"]],
            format_func=LAYERS.__getitem__,
            key=keys.PLOT_LAYERS,
            bind=IN_URL,
        )
    return {"ranks": ranks, "log": log, "hide": LAYERS.keys() - set(shown)}


def _chosen_ranks(work: Workspace) -> Ranks:
    fields = zip(("First rank", "Last rank"), (keys.PLOT_FIRST, keys.PLOT_LAST), focus(work.result), strict=True)
    ends = []
    for label, key, usual in fields:
        typed = st.number_input(label, 1, None, None, key=key, bind=IN_URL, placeholder=f"{usual:,}", width=190)
        ends.append(min(typed or usual, work.result.size))
    return min(ends), max(ends)


def of_labels(work: Workspace, *, names_top: bool) -> dict[str, Any]:
    """Draw the choice of tests to label. With `names_top`, the plot labels the strongest ones until some are chosen."""
    with st.popover("Labels", type="tertiary"), st.container(width=360):
        _names_control(work)
        if not names_top:
            return {}
        usual = usual_n_labelled(work.comparison)
        count = st.number_input(
            "Or label the strongest",
            0,
            40,
            None,
            placeholder=str(usual),
            key=keys.N_LABELLED,
            persist_state="session",
            disabled=bool(work.marked),
        )
    return {} if count is None else {"n_labelled": count}


def _names_control(work: Workspace) -> None:
    reading = work.reading
    rows = dict(zip(distinct(reading.feature_names(np.array(work.marked, dtype=np.int64))), work.marked, strict=True))

    def add(typed: str) -> None:
        found, unknown = match_identifiers(reading.table, reading.identifier, typed)
        tested = found[np.isin(found, work.result.rows)]
        work.mark([*work.marked, *tested])
        if missed := unknown + (reading.feature_names(found) if not tested.size else []):
            st.toast(as_markdown(f"Not found, or not tested: {listed(missed)}."))

    help = "You can also click a point or a row. A label shows in every plot."
    st.text_input("Label by name", placeholder="Names, with commas between", help=help, **showing("to_mark", "", add))
    if rows:
        link = showing("marks", list(rows), lambda kept: work.mark(rows[name] for name in kept))
        st.multiselect("Labelled", list(rows), **link)

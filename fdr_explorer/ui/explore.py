"""The parts of the Explore page: the two plots with their controls, and the table."""

from typing import Any

import numpy as np
import streamlit as st

from fdr_explorer.columns.lookup import match_identifiers
from fdr_explorer.figures import rank_plot, z_plot
from fdr_explorer.figures.series import LAYERS, Ranks, focus, window
from fdr_explorer.figures.volcano import volcano_plot
from fdr_explorer.files.errors import listed
from fdr_explorer.files.table import distinct
from fdr_explorer.study.volcano import volcano_of
from fdr_explorer.ui.controls.buttons import asset
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.figure_export import Drawing
from fdr_explorer.ui.controls.widgets import IN_URL, as_markdown, section, showing
from fdr_explorer.ui.parts import downloads, table_display
from fdr_explorer.ui.parts.grid import show_rows
from fdr_explorer.ui.parts.workspace import Workspace
from fdr_explorer.ui.state import keys
from fdr_explorer.wording import captions, significance
from fdr_explorer.wording.answer import cautions

_NEAR, _ALL, _CHOSEN = "Near the cut", "All tests", "Choose ranks"


def show_short_list(work: Workspace) -> None:
    """Draw the whole table, in the order entered."""
    show_rows(table_display.view_of(work.comparison), work.comparison.rows, work, whole=True)


def show_plots(work: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("By rank", anchor=False, width="stretch")
        extent = st.segmented_control(
            "Range",
            [_NEAR, _ALL, _CHOSEN],
            default=_NEAR,
            required=True,
            key=keys.PLOT_RANGE,
            bind=IN_URL,
            label_visibility="collapsed",
        )
        log = st.toggle("Log axis", True, key=keys.PLOT_LOG, bind=IN_URL)
        with st.popover("Series"):
            shown = st.pills(
                "Series and lines to draw",
                list(LAYERS),
                selection_mode="multi",
                default=[layer for layer in LAYERS if layer != "bound_marks"],
                format_func=LAYERS.__getitem__,
                key=keys.PLOT_LAYERS,
                bind=IN_URL,
            )
    with st.container():
        ranks: Ranks = _chosen_ranks(work) if extent == _CHOSEN else "all" if extent == _ALL else None
    options: dict[str, Any] = {
        "names": work.reading.feature_names,
        "group": work.group,
        "ranks": ranks,
        "log": log,
        "hide": LAYERS.keys() - set(shown),
        "marked": work.marked,
    }
    start, stop = window(work.result, ranks)
    caption = captions.rank(work.comparison, start + 1, stop)
    _markable(work, lambda canvas: rank_plot(work.analysis, **options, canvas=canvas), "rank_plot", caption)
    # In a container, so that the plot below keeps its place, and is updated rather than built anew.
    with st.container():
        for caution in cautions(work.result):
            st.markdown(f":material/target: {caution}")
    section("By z-value", "The same tests, placed by the normal score that their p-value implies.")
    _markable(
        work, lambda canvas: z_plot(work.analysis, **options, canvas=canvas), "z_plot", captions.z(work.comparison)
    )
    with st.expander("How to read these plots", type="compact"):
        st.markdown(asset("reading_the_plots.md"))
    _show_volcano(work)


def _markable(work: Workspace, drawing: Drawing, key: str, caption: str) -> None:
    """Draw a figure in which a click on a point marks its test, or takes its mark away."""

    def clicked(place: int) -> None:
        row = int(work.result.rows[place])
        work.mark([other for other in work.marked if other != row] if row in work.marked else (*work.marked, row))

    chart(drawing, key, caption, on_click=clicked)


def _show_volcano(work: Workspace) -> None:
    if work.reading.effect is None:
        if work.marked:
            _marks_control(work)
        return
    section("Volcano plot", "Large effects lie to the sides, and strong evidence at the top.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _marks_control(work)
        count = st.number_input(
            "Or label the top",
            0,
            40,
            10,
            key=keys.N_LABELLED,
            persist_state="session",
            width=140,
            disabled=bool(work.marked),
        )
    caption = captions.volcano(work.comparison, volcano_of(work.comparison).x_title)
    _markable(
        work,
        lambda canvas: volcano_plot(work.comparison, marked=work.marked, n_labelled=count, canvas=canvas),
        "volcano_plot",
        caption,
    )


def _marks_control(work: Workspace) -> None:
    reading = work.reading
    rows = dict(zip(distinct(reading.feature_names(np.array(work.marked, dtype=np.int64))), work.marked, strict=True))

    def change(chosen: list[str]) -> None:
        found, unknown = match_identifiers(
            reading.table, reading.identifier, "\n".join(c for c in chosen if c not in rows)
        )
        tested = found[np.isin(found, work.result.rows)]
        work.mark([*(rows[name] for name in chosen if name in rows), *tested])
        if missed := unknown + (reading.feature_names(found) if not tested.size else []):
            st.toast(as_markdown(f"Not found, or not tested: {listed(missed)}."))

    hint = "Click a point or a row, or type names"
    st.multiselect(
        "Marked in every plot",
        list(rows),
        accept_new_options=True,
        placeholder=hint,
        **showing("marks", list(rows), change),
    )


def _chosen_ranks(work: Workspace) -> Ranks:
    fields = zip(("First rank", "Last rank"), (keys.PLOT_FIRST, keys.PLOT_LAST), focus(work.result), strict=True)
    ends = []
    with st.container(horizontal=True, horizontal_alignment="right"):
        for label, key, usual in fields:
            typed = st.number_input(label, 1, None, None, key=key, bind=IN_URL, placeholder=f"{usual:,}", width=190)
            ends.append(min(typed or usual, work.result.size))
    return min(ends), max(ends)


def show_tests(work: Workspace) -> None:
    several = len(work.on_offer) > 1
    section(f"Every test in the {significance.noun(work.results)} on show" if several else "Every test")
    table_display.show_table(work, work.comparison.cached(table_display.view_of, work.comparison), "explore")
    downloads.offer_results(work, "explore")

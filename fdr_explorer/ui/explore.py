"""Explore's two plots, side by side. They follow a dragged threshold, and are linked to each other and to the table."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from fdr_core.arrays import Ints
from fdr_explorer.figures import dragging
from fdr_explorer.figures.canvas import SCREEN, Canvas
from fdr_explorer.figures.catalog import ERROR_RATES, FIGURES, as_on_explore, figures_for
from fdr_explorer.figures.cloud import Highlight
from fdr_explorer.figures.linking import outline_box, show_on_curve
from fdr_explorer.study.computed import Comparison
from fdr_explorer.ui.controls import plot_options
from fdr_explorer.ui.controls.charts import Box, chart
from fdr_explorer.ui.controls.threshold_slider import steps_around
from fdr_explorer.ui.controls.widgets import as_markdown, showing
from fdr_explorer.ui.parts.workspace import Workspace
from fdr_explorer.ui.state import picking

_PANE = replace(SCREEN, widths=(500, 760), fixed_height=350, most_markers=1000)
_MOST_WHEN_ZOOMED = 3000


def show_plots(work: Workspace) -> None:
    """Draw the rank or z-value plot beside the file's own kind of figure, or both if the file has none."""
    own = figures_for(work.comparison)
    with st.container(key="panes"):
        left, right = (column.container(gap=None) for column in st.columns(2, gap="medium"))
    with left:
        first, rates = _header(
            "left", list(ERROR_RATES) if own else ["rank"], lambda: plot_options.of_error_rates(work)
        )
    with right:
        second, labels = _header("right", own or ["z"], lambda: plot_options.of_labels(work, names_top=bool(own)))
        # The browser takes longer over this one, so it is sent first.
        _pane(work, second, labels if own else rates)
    with left:
        _pane(work, first, rates)


def _header(side: str, names: Sequence[str], options: Callable[[], dict[str, Any]]) -> tuple[str, dict[str, Any]]:
    """Draw a pane's tabs and its button for options. Return the chosen figure's name, and those options."""
    # Another kind of file opens on its own first figure.
    held = f"figure_among_{'_'.join(names)}"
    name = st.session_state[held] if st.session_state.get(held) in names else names[0]
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        if names[1:]:
            st.segmented_control(
                f"The {side} plot",
                names,
                format_func=lambda name: FIGURES[name].tab,
                required=True,
                label_visibility="collapsed",
                **showing(f"{side}_tabs", name, lambda chosen: st.session_state.update({held: chosen})),
            )
        else:
            st.markdown(f"**{FIGURES[name].tab}**", width="content")
        return name, options()


def _pane(work: Workspace, name: str, options: dict[str, Any]) -> None:
    comparison, result, kind = work.comparison, work.result, FIGURES[name]
    placing, usual = kind.moving(options), as_on_explore(name, comparison)
    # Weights and a minimum effect move the tests, and a box drawn earlier would then stand around others.
    drawn_on = name, hash((result.ranking.cache_key, *placing.values()))
    pick = picking.current(work.data_key)
    has_box = pick is not None and pick.drawn_on == drawn_on
    elsewhere = (
        comparison.cache.latest(_places_in, pick, comparison.bare) if pick and pick.box and not has_box else None
    )

    def draw(canvas: Canvas, **changes: Any) -> go.Figure:
        chosen = options | {"marked": work.marked}
        if elsewhere is not None and kind.is_cloud and not canvas.millimetres:
            chosen["highlight"] = Highlight(elsewhere, "In the box")
        if canvas.view and not canvas.millimetres:
            canvas = replace(canvas, most_markers=_MOST_WHEN_ZOOMED)
        return usual(canvas, **chosen | changes)

    def enliven(figure: go.Figure) -> dict[str, Any]:
        if has_box and pick and pick.box:
            outline_box(figure, pick.box)
        elif elsewhere is not None and not kind.is_cloud:
            show_on_curve(figure, elsewhere)
        return dragging.preview(
            figure, result, steps_around(result.settings.threshold), work.computed.decision.can_sweep
        )

    def boxed(box: Box | None) -> None:
        if box and kind.locate:
            rows = result.rows[kind.locate(comparison, **placing).inside(box)]
            picking.pick(work.data_key, rows, work.reading.table.n_rows, box, drawn_on)
        else:
            picking.clear()

    chart(
        draw,
        name,
        lambda figure: kind.caption(comparison, figure),
        comparison=comparison,
        canvas=_PANE,
        subject=(work.data_key, options.get("ranks")),
        on_click=lambda place: _toggle_label(work, int(result.rows[place])),
        on_box=boxed,
        enliven=enliven,
    )
    with st.container():
        if remark := kind.remark(comparison):
            st.caption(as_markdown(remark))


def _places_in(pick: picking.Pick, comparison: Comparison) -> Ints:
    return np.flatnonzero(pick.mask[comparison.result.rows])


def _toggle_label(work: Workspace, row: int) -> None:
    """Label a clicked test in both plots, or take its label away, and list the labelled tests in the table."""
    work.mark([other for other in work.marked if other != row] if row in work.marked else (*work.marked, row))
    if work.marked:
        picking.pick(work.data_key, np.array(work.marked), work.reading.table.n_rows)
    else:
        picking.clear()

"""A figure on the page, with its export for a journal."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from fdr_explorer.figures.canvas import COLUMN, PAGE, SCREEN, Canvas, for_print
from fdr_explorer.ui.controls.buttons import browser_buttons, copy_button
from fdr_explorer.ui.controls.widgets import showing
from fdr_explorer.ui.state import keys

Drawing: TypeAlias = go.Figure | Callable[[Canvas], go.Figure]
"""A figure, or a function that draws it for a given canvas if its points or labels differ in print."""

_TOOLS = ["zoom2d", "pan2d", "resetScale2d"]
_WIDTHS = {f"Column, {COLUMN.millimetres} mm": COLUMN, f"Page, {PAGE.millimetres} mm": PAGE}


def _drawn(drawing: Drawing, canvas: Canvas) -> go.Figure:
    return drawing if isinstance(drawing, go.Figure) else drawing(canvas)


def chart(
    drawing: Drawing, key: str, caption: str, *, on_select: Callable[[], None] | None = None, mode: Any = "points"
) -> None:
    """Draw a figure with its Export button. The caption's first sentence is also the text for screen readers."""
    figure, alt = _drawn(drawing, SCREEN), caption.partition(". ")[0]
    config = {"displaylogo": False, "modeBarButtons": [[*_TOOLS, "select2d"] if mode == "box" else _TOOLS]}
    # The legend takes the top left, so the tools stand down the right edge.
    figure.layout.modebar.orientation, figure.layout.margin.r = "v", 30
    with st.container(key=f"figure_{key}", gap=None):
        if on_select:
            st.plotly_chart(figure, key=key, alt=alt, config=config, on_select=on_select, selection_mode=mode)
        else:
            st.plotly_chart(figure, key=key, alt=alt, config=config)
        _export(drawing, key, caption)


@st.fragment
def _export(drawing: Drawing, key: str, caption: str) -> None:
    panel = st.popover("Export", type="tertiary", icon=":material/download:", key=f"export_{key}", on_change="rerun")
    if not panel.open:
        return
    with panel:
        link = showing(f"width_{key}", st.session_state.get(keys.FIGURE_WIDTH, next(iter(_WIDTHS))), _remember_width)
        canvas = _WIDTHS[st.radio("Width", list(_WIDTHS), horizontal=True, **link)]
        formats = [
            {"label": label, "format": kind, "name": f"{key}.{kind}"}
            for kind, label in (("svg", "SVG"), ("png", "PNG, 300 dpi"))
        ]
        figure = for_print(_drawn(drawing, canvas), canvas).to_json()
        browser_buttons(f"save_{key}", formats, figure=figure, millimetres=canvas.millimetres)
        st.text(caption, width=430)
        copy_button("Copy the caption", caption, f"caption_{key}")


def _remember_width(label: str) -> None:
    st.session_state[keys.FIGURE_WIDTH] = label


def clicked_place(key: str) -> int | None:
    """Return the index in the result of the test whose point was clicked in a chart, or None."""
    points = [point for point in st.session_state[key].selection.points if "customdata" in point]
    return int(np.ravel(points[0]["customdata"])[0]) if points else None

"""A figure on the page, with its export for a journal."""

from collections.abc import Callable
from typing import Any

import numpy as np
import streamlit as st

from fdr_explorer.figures.canvas import SCREEN
from fdr_explorer.ui.controls.figure_export import Drawing, drawn, export_button

__all__ = ["Drawing", "chart", "clicked_place"]

_TOOLS = ["zoom2d", "pan2d", "resetScale2d"]


def chart(
    drawing: Drawing, key: str, caption: str, *, on_select: Callable[[], None] | None = None, mode: Any = "points"
) -> None:
    """Draw a figure with its Export button. The caption's first sentence is also the text for screen readers."""
    figure, alt = drawn(drawing, SCREEN), caption.partition(". ")[0]
    config = {"displaylogo": False, "modeBarButtons": [[*_TOOLS, "select2d"] if mode == "box" else _TOOLS]}
    # The legend takes the top left, so the tools stand down the right edge.
    figure.layout.modebar.orientation, figure.layout.margin.r = "v", 30
    with st.container(key=f"figure_{key}", gap=None):
        if on_select:
            st.plotly_chart(figure, key=key, alt=alt, config=config, on_select=on_select, selection_mode=mode)
        else:
            st.plotly_chart(figure, key=key, alt=alt, config=config)
        export_button(drawing, key, caption)


def clicked_place(key: str) -> int | None:
    """Return the index in the result of the test whose point was clicked in a chart, or None."""
    points = [point for point in st.session_state[key].selection.points if "customdata" in point]
    return int(np.ravel(points[0]["customdata"])[0]) if points else None

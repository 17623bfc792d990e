"""A figure's Export button, which saves it at a journal's size."""

from collections.abc import Callable
from typing import TypeAlias

import plotly.graph_objects as go
import streamlit as st

from fdr_explorer.figures.canvas import COLUMN, PAGE, Canvas, for_print
from fdr_explorer.ui.controls.buttons import browser_buttons, copy_button
from fdr_explorer.ui.controls.widgets import showing
from fdr_explorer.ui.state import keys

Drawing: TypeAlias = go.Figure | Callable[[Canvas], go.Figure]
"""A figure, or a function that draws it for a given canvas if its points or labels differ in print."""

_WIDTHS = {f"Column, {COLUMN.millimetres} mm": COLUMN, f"Page, {PAGE.millimetres} mm": PAGE}


def drawn(drawing: Drawing, canvas: Canvas) -> go.Figure:
    return drawing if isinstance(drawing, go.Figure) else drawing(canvas)


@st.fragment
def export_button(drawing: Drawing, key: str, caption: str) -> None:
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
        figure = for_print(drawn(drawing, canvas), canvas).to_json()
        browser_buttons(f"save_{key}", formats, figure=figure, millimetres=canvas.millimetres)
        st.text(caption, width=430)
        copy_button("Copy the caption", caption, f"caption_{key}")


def _remember_width(label: str) -> None:
    st.session_state[keys.FIGURE_WIDTH] = label

"""Puts a figure on the page, in a component that updates it in place. assets/plot.js is the browser's half."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from fdr_explorer.figures.canvas import SCREEN, Canvas
from fdr_explorer.figures.plotly_internals import as_json
from fdr_explorer.study.computed import Comparison
from fdr_explorer.ui.controls.buttons import asset
from fdr_explorer.ui.controls.figure_export import Drawing, drawn, export_button
from fdr_explorer.ui.server.plotly_script import PLOTLY_FILE
from fdr_explorer.ui.state import keys

Box = tuple[float, float, float, float]
"""The left, right, bottom and top edge, in the units of the data."""

_HTML = """<div class="figure" role="group">
<div class="plot"></div><div class="overlay"></div><p></p><button hidden>Reset zoom</button>
</div>"""


def chart(
    drawing: Drawing,
    key: str,
    caption: str | Callable[[go.Figure], str],
    *,
    comparison: Comparison | None = None,
    canvas: Canvas = SCREEN,
    subject: Hashable = None,
    on_click: Callable[[int], None] | None = None,
    on_box: Callable[[Box | None], None] | None = None,
    enliven: Callable[[go.Figure], dict[str, Any] | None] | None = None,
) -> None:
    """Draw a figure with its Export button. The caption's first sentence is also the text for screen readers.

    A zoom lasts while the data, the `subject` and the axes stay the same. `on_click` gets a point's custom data, and
    `on_box` a box, or None when the user clears it. `enliven` may add to the figure what belongs on the screen alone,
    and returns what the browser needs to follow a dragged threshold. With its `comparison`, a figure of the
    catalogue can be exported with other names and options, which its drawing must then take.
    """
    zoom = _event(key, "zoom")
    figure = drawn(drawing, replace(canvas, view=_as_box(zoom["view"])) if zoom else canvas)
    axes = [(axis.title.text, axis.type) for axis in (figure.layout.xaxis, figure.layout.yaxis)]
    token = str(hash((st.session_state.get(keys.DATA), subject, *axes)))
    if zoom and zoom["subject"] != token:
        zoom, figure = None, drawn(drawing, canvas)
    text = caption if isinstance(caption, str) else caption(figure)
    data = {
        "preview": enliven(figure) if enliven else None,
        "figure": as_json(figure),
        "height": figure.layout.height,
        "description": text.partition(". ")[0],
        "subject": token,
        "zoom": zoom["ranges"] if zoom else None,
        "thinned": bool((figure.layout.meta or {}).get("thinned_in_view")),
        "clicks": bool(on_click),
        "boxes": bool(on_box),
        "plotly": PLOTLY_FILE,
    }
    # Registered on each use, since the registry belongs to the running server and not to this module.
    script = asset("load_plotly.js") + asset("plot.js")
    component = st.components.v2.component("plot", html=_HTML, js=script, isolate_styles=False)
    with st.container(key=f"figure_{key}", gap=None):
        component(
            key=key,
            data=data,
            on_zoom_change=lambda: None,
            on_click_change=partial(_pass_on, key, "click", lambda data: int(data[0]), on_click),
            on_box_change=partial(_pass_on, key, "box", _as_box, on_box),
        )
        export_button(drawing, key, caption, comparison, zoom["ranges"] if zoom else None)


def _event(key: str, name: str) -> Any:
    return st.session_state.get(key, {}).get(name)


def _pass_on(key: str, name: str, read: Callable[[Any], Any], handler: Callable[[Any], None] | None) -> None:
    if handler and (event := _event(key, name)) is not None:
        handler(read(event))


def _as_box(edges: list[float]) -> Box | None:
    return (float(edges[0]), float(edges[1]), float(edges[2]), float(edges[3])) if edges else None

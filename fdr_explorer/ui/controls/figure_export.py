"""A figure's Export button, and the dialog with its preview, files and caption. assets/export.js draws the preview."""

import base64
import uuid
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

import plotly.graph_objects as go
import streamlit as st
from plotly.io.json import to_json_plotly

from fdr_core.errors import RefusalError
from fdr_explorer.export.pdf import svg_to_pdf
from fdr_explorer.figures.axes import Axis
from fdr_explorer.figures.canvas import SCREEN, Canvas
from fdr_explorer.figures.catalog import FIGURES
from fdr_explorer.figures.editing import Edited, edit, full_caption
from fdr_explorer.figures.labels import named_by
from fdr_explorer.figures.parts import Parts
from fdr_explorer.files.errors import listed
from fdr_explorer.study.computed import Comparison
from fdr_explorer.study.figure_choices import DraggedLabel
from fdr_explorer.ui.controls.buttons import asset, copy_button
from fdr_explorer.ui.controls.figure_controls import Editing, show_controls
from fdr_explorer.ui.controls.widgets import as_markdown
from fdr_explorer.ui.server.memory import within_budget
from fdr_explorer.ui.server.plotly_script import PLOTLY_FILE
from fdr_explorer.ui.state import data_sets

Drawing: TypeAlias = go.Figure | Callable[..., go.Figure]
"""A figure, or a function that draws it for a canvas. That of a figure of the catalogue also takes its options."""
Caption: TypeAlias = str | Callable[[go.Figure], str]

_PREVIEW = "edit_preview"
_HTML = """<div class="export"><div class="files"><button class="primary" value="pdf">PDF</button>
<button value="svg">SVG</button><button value="png">PNG, 300 dpi</button>
<span class="status" role="status"></span></div><div class="sheet" role="group"></div></div>"""


def drawn(drawing: Drawing, canvas: Canvas, **options: Any) -> go.Figure:
    return drawing if isinstance(drawing, go.Figure) else drawing(canvas, **options)


@st.fragment
def export_button(
    drawing: Drawing,
    key: str,
    caption: Caption,
    comparison: Comparison | None = None,
    zoom: dict[str, list[float]] | None = None,
) -> None:
    """Draw the button that opens a figure's editor. `zoom` has the ranges on screen, by axis and in Plotly's units."""
    if st.button("Export", type="tertiary", icon=":material/download:", key=f"export_{key}"):
        editing = Editing(data_sets.current(), key, comparison.name if comparison else None)
        _dialog(partial(drawn, drawing), caption, comparison, editing, dict(zoom or {}))


# Closing it redraws the page, whose downloads hold the study as it was.
@st.dialog("Export the figure", width="large", on_dismiss="rerun")
def _dialog(
    draw: Callable[..., go.Figure],
    caption: Caption,
    comparison: Comparison | None,
    editing: Editing,
    zoom: dict[str, Any],
) -> None:
    with within_budget("this figure", retry=False):
        if zoom:
            _open_on(zoom, Parts.of(draw(SCREEN)), editing)
        edited = edit(draw, editing.choices, comparison)
        preview, controls = st.columns([3, 2], gap="medium")
        with preview:
            text = full_caption(caption if isinstance(caption, str) else caption(edited.figure), edited.figure)
            _show_preview(edited, editing, text.partition(". ")[0])
            with st.container():
                for problem in _problems(edited):
                    st.warning(as_markdown(problem))
            st.text(text)
            copy_button("Copy the caption", text, "edit_caption")
        with controls:
            show_controls(editing, edited, FIGURES.get(editing.figure) if comparison else None)


def _open_on(zoom: dict[str, Any], on_screen: Parts, editing: Editing) -> None:
    """Take the zoom as the ranges, once. They are saved only when the user changes something or takes a file."""
    changes: dict[str, Any] = {}
    for axis in (Axis.of(on_screen, letter) for letter in "xy"):
        if ends := zoom.get(f"{axis.letter}axis"):
            own = axis.own(getattr(editing.choices, f"{axis.letter}_axis"))
            changes[f"{axis.letter}_axis"] = replace(own, low=axis.as_read(ends[0]), high=axis.as_read(ends[1]))
    # The zoom is in the units of the axes on screen, so the figure opens with those.
    editing.unsaved = replace(editing.choices, p=None, **changes)
    zoom.clear()


def _problems(edited: Edited) -> list[str]:
    said = list(edited.problems)
    if edited.unknown:
        said.append(f"Not found, or not tested: {listed(edited.unknown)}.")
    if edited.out_of_range:
        said.append(f"Outside the plotted range, and so not named: {listed(edited.out_of_range, 40)}.")
    if edited.without_room:
        names = listed(edited.without_room, 40)
        said.append(f"There is no room to name {names}. Try a larger figure, a smaller font or fewer names.")
    return said


def _show_preview(edited: Edited, editing: Editing, description: str) -> None:
    data = {
        "figure": _without_hover(edited.figure),
        "millimetres": edited.millimetres,
        "labels": [
            {"name": named_by(label), "x": label["x"], "y": label["y"], "right": label["ax"], "up": -label["ay"]}
            for label in edited.labels
        ],
        "name": editing.data_set.study.output_name(f"_{editing.figure}", editing.comparison),
        "description": description,
        "pdf": st.session_state.pop(f"{_PREVIEW}_pdf", None),
        "plotly": PLOTLY_FILE,
    }
    # Registered on each use, since the registry belongs to the running server and not to this module.
    style, script = asset("buttons.css") + asset("export.css"), asset("load_plotly.js") + asset("export.js")
    st.components.v2.component("export", html=_HTML, css=style, js=script)(
        key=_PREVIEW,
        data=data,
        on_drag_change=partial(_dragged, editing),
        on_save_change=partial(_saved, editing, edited),
    )
    width, height = edited.millimetres
    hint = " Drag a name to move it." if any(label["visible"] for label in edited.labels) else ""
    st.caption(f"{width:g} × {height:g} mm.{hint}", text_alignment="center")


def _without_hover(figure: go.Figure) -> str:
    traces = [
        {k: v for k, v in t.to_plotly_json().items() if k not in ("hovertext", "customdata", "meta")}
        for t in figure.data
    ]
    return to_json_plotly({"data": traces, "layout": figure.layout.to_plotly_json()})


def _dragged(editing: Editing) -> None:
    if event := st.session_state[_PREVIEW].get("drag"):
        new = DraggedLabel(name=str(event["name"]), **{key: event[key] for key in ("x", "y", "right", "up")})
        others = (old for old in editing.choices.dragged if (old.name, old.x, old.y) != (new.name, new.x, new.y))
        editing.change(dragged=(*others, new))


def _saved(editing: Editing, edited: Edited) -> None:
    """Keep the choices that a file was made with, and convert the browser's SVG if a PDF was asked for."""
    editing.change()
    if svg := (st.session_state[_PREVIEW].get("save") or {}).get("svg"):
        try:
            content, problem = svg_to_pdf(svg, edited.millimetres), ""
        except RefusalError as refusal:
            content, problem = b"", str(refusal)
        # The browser is told only of changed data, and the same file may be asked for twice.
        answer = {"content": base64.b64encode(content).decode(), "problem": problem, "id": uuid.uuid4().hex}
        st.session_state[f"{_PREVIEW}_pdf"] = answer

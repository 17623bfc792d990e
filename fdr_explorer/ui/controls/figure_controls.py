"""The controls beside the export's preview, which change the figure's choices in the study."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from fdr_explorer.figures.axes import Axis
from fdr_explorer.figures.canvas import COLUMN_MM, FONT_PT, PAGE_MM
from fdr_explorer.figures.editing import Edited, Layer
from fdr_explorer.figures.kind import FigureKind
from fdr_explorer.figures.labels import named_by
from fdr_explorer.study.figure_choices import (
    FONT_POINTS,
    LONGEST_TITLE,
    MILLIMETRES,
    MOST_NAMED,
    FigureChoices,
    choices_for,
    with_choices,
)
from fdr_explorer.ui.controls.widgets import as_markdown, showing
from fdr_explorer.ui.state.data_sets import DataSet

_WIDTHS = {COLUMN_MM: f"Column, {COLUMN_MM:g} mm", PAGE_MM: f"Page, {PAGE_MM:g} mm"}
_P_VALUES = {"raw": "Raw p", "adjusted": "Adjusted p"}


@dataclass
class Editing:
    """The figure that is open in the editor."""

    data_set: DataSet
    figure: str
    comparison: str | None
    unsaved: FigureChoices | None = None
    """The choices with the zoom that the editor was opened on. Merely looking at that does not change the report."""

    @property
    def choices(self) -> FigureChoices:
        return self.unsaved or choices_for(self.data_set.study.figures, self.figure, self.comparison)

    def change(self, **changes: Any) -> None:
        self._keep(replace(self.choices, **changes))

    def reset(self) -> None:
        self._keep(FigureChoices(figure=self.figure, comparison=self.comparison))

    def _keep(self, choices: FigureChoices) -> None:
        self.data_set.change(figures=with_choices(self.data_set.study.figures, choices))
        self.unsaved = None

    def link(self, name: str, value: Any, on_change: Callable[[Any], None] | None = None) -> dict[str, Any]:
        """Return the arguments that make a widget show a value, and by default change the choice of this name."""
        return showing(f"edit_{name}", value, on_change or (lambda new: self.change(**{name: new})))


def show_controls(editing: Editing, edited: Edited, kind: FigureKind | None) -> None:
    """Draw the controls. A figure of the catalogue has those for the options that its `kind` declares."""
    choices, width = editing.choices, edited.millimetres[0]
    chosen = editing.link(
        "width", width if width in _WIDTHS else None, lambda new: editing.change(width_mm=new, height_mm=None)
    )
    st.segmented_control("Width", list(_WIDTHS), format_func=_WIDTHS.__getitem__, **chosen)
    st.text_input("Title", max_chars=LONGEST_TITLE, placeholder="None", **editing.link("title", choices.title))
    has_use = {"Names": kind and kind.locate, "Axes": True, "Series": edited.layers, "Size": True}
    titles = [title for title, is_useful in has_use.items() if is_useful]
    tabs = dict(zip(titles, st.tabs(titles), strict=True))
    if "Names" in tabs:
        with tabs["Names"]:
            _names(editing, edited)
    with tabs["Axes"]:
        if kind and "p" in kind.moved_by:
            link = editing.link("p", edited.figure.layout.meta["p_axis"])
            st.radio("The y axis shows", list(_P_VALUES), format_func=_P_VALUES.__getitem__, horizontal=True, **link)
        for axis in edited.axes:
            _axis(editing, axis)
    for layer in edited.layers:
        with tabs["Series"].container(horizontal=True, vertical_alignment="center"):
            _layer(editing, layer)
    with tabs["Size"]:
        _size(editing, edited)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Reset", on_click=editing.reset, disabled=choices.is_default, key="edit_reset")
        st.caption("Your changes are saved with the analysis, and used in the report.")


def _names(editing: Editing, edited: Edited) -> None:
    choices = editing.choices
    names = list(choices.named or dict.fromkeys(str(named_by(label)) for label in edited.labels))
    st.multiselect(
        "Named points",
        names,
        accept_new_options=True,
        max_selections=MOST_NAMED,
        placeholder="Type or paste names",
        **editing.link("named", names, lambda new: editing.change(named=tuple(new), n_named=None)),
    )
    st.number_input(
        "Or name the top",
        0,
        MOST_NAMED,
        None,
        placeholder="How many",
        help="Name this many of the strongest significant tests.",
        width=180,
        **editing.link("n_named", choices.n_named, lambda new: editing.change(named=None, n_named=new)),
    )


def _axis(editing: Editing, axis: Axis) -> None:
    name = f"{axis.letter}_axis"
    chosen = axis.own(getattr(editing.choices, name))

    def change(part: str, value: Any) -> None:
        editing.change(**{name: replace(axis.own(getattr(editing.choices, name)), **{part: value})})

    with st.container(horizontal=True):
        title = axis.title if chosen.title is None else chosen.title
        link = editing.link(f"{name}_title", title, partial(change, "title"))
        st.text_input(f"{axis.letter} axis", max_chars=LONGEST_TITLE, **link)
        ends = zip(("low", "high"), ("from", "to"), axis.range, strict=True)
        for part, word, usual in ends if axis.has_numbers else ():
            st.number_input(
                f"{axis.letter} {word}",
                value=None,
                format="%.4g",
                placeholder="auto" if usual is None else f"{axis.as_read(usual):.3g}",
                width=100,
                **editing.link(f"{name}_{part}", getattr(chosen, part), partial(change, part)),
            )


def _layer(editing: Editing, layer: Layer) -> None:
    def show(is_shown: bool) -> None:
        hidden, shown = (set(names) - {layer.name} for names in (editing.choices.hidden, editing.choices.shown))
        (shown if is_shown else hidden).add(layer.name)
        editing.change(hidden=tuple(sorted(hidden)), shown=tuple(sorted(shown)))

    def color(new: str) -> None:
        editing.change(colors=tuple((dict(editing.choices.colors) | {layer.name: new}).items()))

    label = as_markdown(layer.name if layer.color else f"Line: {layer.name}" if layer.name.islower() else layer.name)
    st.checkbox(label, width=260, **editing.link(f"shows_{layer.name}", layer.is_shown, show))
    if layer.color:
        link = editing.link(f"color_{layer.name}", layer.color, color)
        st.color_picker(f"Colour of {label}", label_visibility="collapsed", **link)


def _size(editing: Editing, edited: Edited) -> None:
    width, height = map(float, edited.millimetres)
    with st.container(horizontal=True):
        st.number_input("Width, mm", *MILLIMETRES, step=1.0, format="%g", **editing.link("width_mm", width))
        # A figure's own height may lie outside what the user can choose.
        height = min(max(height, MILLIMETRES[0]), MILLIMETRES[1])
        st.number_input("Height, mm", *MILLIMETRES, step=1.0, format="%g", **editing.link("height_mm", height))
        font = float(editing.choices.font_pt or FONT_PT)
        st.number_input("Font, pt", *FONT_POINTS, step=0.5, format="%g", **editing.link("font_pt", font))

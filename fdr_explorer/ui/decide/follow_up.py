"""The part of the Decide page in which the user picks a shortlist to follow up, and sees how many are real."""

from dataclasses import replace
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from fdr_explorer.figures.canvas import Canvas
from fdr_explorer.figures.cloud import Highlight
from fdr_explorer.figures.linking import outline_box
from fdr_explorer.figures.volcano import volcano_plot
from fdr_explorer.files.errors import listed
from fdr_explorer.formatting import percent
from fdr_explorer.study.choices import ShortlistChoices
from fdr_explorer.study.shortlist import shortlist_of
from fdr_explorer.ui.controls.charts import Box, chart
from fdr_explorer.ui.controls.widgets import as_markdown, headline, menu, showing
from fdr_explorer.ui.parts import table_display
from fdr_explorer.ui.parts.downloads import offer_table
from fdr_explorer.ui.parts.grid import show_rows
from fdr_explorer.ui.parts.workspace import Workspace
from fdr_explorer.wording import captions, shortlist_words

_RULE_LABELS = {
    "selected": "All significant tests",
    "top": "The top N",
    "identifiers": "Pasted identifiers",
    "effect": "Significant, with a large effect",
    "box": "A box on the plot",
}
_ROWS_SHOWN = 1_000


def show(work: Workspace) -> None:
    answer, choices, comparison = st.container(), _controls(work), work.comparison
    shortlist = shortlist_of(comparison, choices)
    places, found = shortlist.places, shortlist.assessment
    with answer:
        if found:
            work.headline(shortlist_words.headline(comparison, found, choices.confidence))
            st.markdown(as_markdown(shortlist_words.explanation(comparison, found, choices)))
        else:
            headline("The shortlist is empty.")
        if shortlist.unknown:
            st.warning(as_markdown(f"Not found, or not tested: {listed(shortlist.unknown)}."))

    def drawing(canvas: Canvas) -> go.Figure:
        # No highlight is needed for a shortlist of all significant tests, which are coloured already.
        own = None if choices.rule == "selected" else Highlight(places, "On the shortlist")
        figure = volcano_plot(comparison, highlight=own, canvas=canvas)
        for box in choices.boxes if choices.rule == "box" else ():
            outline_box(figure, box)
        return figure

    holds = f"The shortlist holds {shortlist_words.rule(comparison, choices)}."
    caption = f"The shortlist among all tests. {holds} {captions.selection(comparison)}"
    chart(drawing, "shortlist_plot", caption, comparison=work.comparison, on_box=lambda box: _boxed(work, box))
    st.caption("Drag a box on the plot to shortlist the tests inside it, drawn or not.")
    if found:
        view = table_display.view_of(work.comparison, places)
        show_rows(view, view.rows[:_ROWS_SHOWN])
        scope = f"Only a shortlist. {holds} {shortlist_words.headline(comparison, found, choices.confidence)}"
        what = f"Download all {places.size:,}" if places.size > _ROWS_SHOWN else "Download the shortlist"
        offer_table(
            work,
            replace(view.table, rows=view.rows, scope=lambda: scope),
            work.file_name("_shortlist"),
            "shortlist",
            what,
        )


def _boxed(work: Workspace, box: Box | None) -> None:
    if box:
        work.data_set.choose("shortlist", rule="box", boxes=(box,))


def _controls(work: Workspace) -> ShortlistChoices:
    data_set = work.data_set
    rules = {rule: label for rule, label in _RULE_LABELS.items() if rule != "effect" or work.reading.effect is not None}
    if data_set.study.shortlist.rule not in rules:
        data_set.choose("shortlist", rule="selected")
    choices = data_set.study.shortlist

    def link(name: str) -> dict[str, Any]:
        return showing(
            f"shortlist_{name}", getattr(choices, name), lambda value: data_set.choose("shortlist", **{name: value})
        )

    first, second, third = st.columns([3, 4, 2])
    with first:
        menu("Shortlist", rules, help="How to pick the tests that you would follow up.", **link("rule"))
    if choices.rule == "top":
        second.number_input("How many", 1, help="Take this many of the strongest tests.", **link("top"))
    elif choices.rule == "effect":
        help = "Keep the significant tests whose effect is at least this far from 0, on the plot's axis."
        second.number_input("Minimum effect", 0.0, step=0.25, format="%g", help=help, **link("least_effect"))
    elif choices.rule == "identifiers":
        second.text_area(
            "Identifiers", height=90, placeholder="One per line, or separated by commas", **link("identifiers")
        )
    with third:
        levels = {level: percent(level) for level in sorted({0.5, 0.8, 0.9, 0.95, 0.99, choices.confidence})}
        menu("Confidence", levels, help="How sure the bound is; choose it before you look.", **link("confidence"))
    return choices

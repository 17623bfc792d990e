"""What the rank plot and the z-value plot share as figures of a comparison: their usual options and their caption."""

import math
from collections.abc import Callable
from typing import Any

import plotly.graph_objects as go

from fdr_explorer.figures import style
from fdr_explorer.figures.kind import FigureKind
from fdr_explorer.figures.positions import SHADED_EDGES
from fdr_explorer.study.computed import Comparison
from fdr_explorer.wording import captions

USUAL: dict[str, Any] = {"log": True, "hide": ("bound_marks",)}


def _caption(comparison: Comparison, figure: go.Figure) -> str:
    """The caption of the rank plot or the z-value plot. It describes only the lines and shading that are drawn."""
    result, ranked = comparison.result, comparison.decision.deciding_p.formula
    ranked = "p-value" if ranked == "p" else ranked
    if figure.layout.meta["x_axis"] == "rank":
        axis = figure.layout.xaxis
        low, high = (10**end if axis.type == "log" else end for end in axis.range)
        first, last = max(1, math.ceil(low)), min(result.family_size, math.floor(high))
        sentences = [f"Error rates against the rank of each test's {ranked}, for ranks {first:,} to {last:,}."]
    else:
        size = "size of the " if figure.layout.meta["x_axis"] == "size of z" else ""
        sentences = [f"Error rates against the {size}z-value that each test's {ranked} implies."]
    shapes = {shape.name for shape in figure.layout.shapes if shape.visible is not False}
    if shapes & SHADED_EDGES.keys():
        which = "tests that pass before the filter" if comparison.decision.filters else "significant tests"
        sentences.append(f"Shading marks the {which}.")
    if "threshold" in shapes:
        sentences.append("The horizontal dashed line is the threshold.")
    if any(trace.name == style.REJECTION.label for trace in figure.data):
        sentences.append(f"The rejection line is the largest {ranked} that meets the threshold at each rank.")
    if any(trace.name in ("Above this range", "Beyond this range") and not trace.showlegend for trace in figure.data):
        sentences.append("Open arrowheads stand for tests beyond the plotted range.")
    if any(arrow in label.text for label in figure.layout.annotations for arrow in "←→↑↓"):
        sentences.append("A name with an arrow stands at the edge of the plot, and its test lies beyond that edge.")
    return " ".join((*sentences, captions.selection(comparison)))


def kind_of(title: str, plot: Callable[..., go.Figure], **declared: Any) -> FigureKind:
    """Declare the rank plot or the z-value plot as a figure of a comparison."""

    def draw(comparison: Comparison, **options: Any) -> go.Figure:
        return plot(comparison.analysis, names=comparison.reading.feature_names, group=comparison.group, **options)

    return FigureKind(title=title, tab=title, draw=draw, caption=_caption, usual=USUAL, is_cloud=False, **declared)

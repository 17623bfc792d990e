"""The captions of the figures that go into papers."""

import math

import plotly.graph_objects as go

from fdr_core.notes import counted
from fdr_explorer.formatting import ranked_by
from fdr_explorer.study.results import Comparison
from fdr_explorer.study.selection import directions
from fdr_explorer.wording.significance import Significance


def selection(comparison: Comparison) -> str:
    result = comparison.result
    significance, found = Significance.of(comparison), directions(comparison)
    rule = f"{'weighted ' * result.is_weighted}{result.method.label}, with {significance.criterion}"
    if significance.gene:
        rule = f"{result.method.label} by {significance.gene} and then within each, with {significance.criterion}"
    where = "" if comparison.name is None else f" in {comparison.name}"
    sides = f": {found[0]:,} up and {found[1]:,} down" if found and result.n_selected else ""
    doubt = "[Do not report this yet: the list has a critical note.] " * (not significance.trusted)
    count = counted(result.n_selected, "is", "are")
    return f"{doubt}Of {counted(result.n_tests, 'test')}{where}, {count} significant ({rule}){sides}."


def error_rates(comparison: Comparison, figure: go.Figure) -> str:
    """The caption of the rank plot or the z-value plot. It describes only the lines and shading that are drawn."""
    result, ranked = comparison.result, ranked_by(comparison.result)
    ranked = "p-value" if ranked == "p" else ranked
    if figure.layout.meta["x_axis"] == "rank":
        axis = figure.layout.xaxis
        low, high = (10**end if axis.type == "log" else end for end in axis.range)
        first, last = max(1, math.ceil(low)), min(result.family_size, math.floor(high))
        sentences = [f"Error rates against the rank of each test's {ranked}, for ranks {first:,} to {last:,}."]
    else:
        size = "size of the " * (figure.layout.meta["x_axis"] == "size of z")
        sentences = [f"Error rates against the {size}z-value that each test's {ranked} implies."]
    shapes = {shape.name.split()[0] for shape in figure.layout.shapes if shape.name and shape.visible is not False}
    if "significant" in shapes:
        which = "tests that pass before the filter" if result.settings.filtered_effect else "significant tests"
        sentences.append(f"Shading marks the {which}.")
    if "threshold" in shapes:
        sentences.append("The horizontal dashed line is the threshold.")
    if any(trace.name == "Rejection line" for trace in figure.data):
        sentences.append(f"The rejection line is the largest {ranked} that meets the threshold at each rank.")
    if any(trace.name in ("Above this range", "Beyond this range") and not trace.showlegend for trace in figure.data):
        sentences.append("Open arrowheads stand for tests beyond the plotted range.")
    if any(arrow in label.text for label in figure.layout.annotations for arrow in "←→↑↓"):
        sentences.append("A name with an arrow stands at the edge of the plot, and its test lies beyond that edge.")
    return " ".join((*sentences, selection(comparison)))

"""The rank plot: Murray and Blume's Figures 1 and 2."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fdr_core import Analysis
from fdr_core.analysis import GroupResult
from fdr_core.arrays import Floats, Ints
from fdr_explorer.figures import series, style
from fdr_explorer.figures.canvas import SCREEN, Canvas
from fdr_explorer.figures.labels import PlotArea
from fdr_explorer.figures.series import Drawn, Names, Ranks
from fdr_explorer.figures.thinning import thin
from fdr_explorer.formatting import ranked_by

_HEIGHT = 370


def rank_plot(
    analysis: Analysis,
    *,
    names: Names = None,
    group: object = None,
    ranks: Ranks = None,
    log: bool = False,
    hide: Collection[str] = (),
    marked: Sequence[int] = (),
    canvas: Canvas = SCREEN,
) -> go.Figure:
    """Raw p, adjusted p, the FDR estimate and its lower bound, against the rank.

    Parameters
    ----------
    analysis
        From `analyze`.
    names
        A name per input value, for the hover. By default a Series' index, or the row number.
    group
        Which group to draw; the first by default.
    ranks
        The first and last rank to draw, or ``"all"``. By default, those around the cut.
    log
        Use a logarithmic axis.
    hide
        Any of ``"raw_p"``, ``"adjusted_p"``, ``"fdr"``, ``"fdr_lower_bound"``, ``"threshold"``,
        ``"rejection_line"``, ``"marks"``, and ``"bound_marks"`` for only those under the lower bound.
    marked
        The positions in the input, counted from 0, of tests to ring and name.
    canvas
        Where the figure will be drawn. It is not among the public arguments.

    Returns
    -------
    A Plotly figure.

    References
    ----------
    Murray and Blume (2021), F1000Research 10, 441, Figures 1 and 2.

    Examples
    --------
    >>> from fdr_core import analyze
    >>> rank_plot(analyze([0.005, 0.049, 0.05, 0.051, 0.7]), ranks=(1, 2)).data[0].y.tolist()
    [0.005, 0.049]
    """
    result, hidden = analysis.result_of(group), series.hidden_layers(hide)
    start, stop = series.window(result, ranks)
    is_scattered = not result.cuts_by_p and stop - start > canvas.most_points
    # Space scattered points evenly, since extra ones around the cutoff would look like a cluster.
    places = (
        np.linspace(start, stop - 1, canvas.most_points, dtype=np.int64)
        if is_scattered and ranks is None
        else thin(start, stop, series.past_selected(result), canvas.most_points)
    )
    drawn, x = Drawn.at(analysis, result, places, names, log), _ranks(result, places)
    width = float(x[-1] - x[0]) + 1
    log_x = log and ranks is not None and x[-1] > 1000 * x[0]
    margin = 0.5 if log_x else max(0.5, width / 100)
    ends = [float(x[0]) - margin, float(x[-1]) + margin]
    area = PlotArea(ends, drawn.y_range(hidden, series.view_floor(result, ranks)), canvas.height(_HEIGHT), canvas)
    scattered: Collection[str] = () if result.cuts_by_p else ("raw_p", "fdr_lower_bound")
    if result.aggregation:
        # A test's gene decides too, so no line separates the significant p-values from the others.
        scattered, hidden = (
            ("adjusted_p", *["raw_p", "fdr_lower_bound"] * (not result.is_in_p_order)),
            hidden | {"rejection_line"},
        )
    traces = drawn.traces(x, hidden, scattered=scattered) + drawn.threshold_line(ends, hidden)
    traces += drawn.off_scale(x, area)
    if "rejection_line" not in hidden:
        # A single test's cut is drawn as a short line, since a dot would pass for its p-value.
        critical = result.critical_p(x).repeat(1 if x.size > 1 else 2)
        y = np.log10(critical) if log else critical
        traces.append(style.line(style.REJECTION, x if x.size > 1 else ends, y, width=1.5, hoverinfo="skip"))
    annotations: list[dict[str, Any]] = []
    if (at := series.places_of(result, marked)).size:
        scale = np.log10 if log_x else np.asarray
        on_axis = replace(area, x=scale(ends).tolist())
        picked, labels = Drawn.at(analysis, result, at, names, log), series.names_of(analysis, names, result.rows[at])
        rings, annotations = picked.marked(scale(_ranks(result, at)), labels, on_axis, drawn.pixels(scale(x), on_axis))
        traces += [ring | {"x": 10 ** ring["x"]} for ring in rings] if log_x else rings
    x_options: dict[str, Any] = (
        {"type": "log", "range": np.log10(ends).tolist(), "dtick": 1} if log_x else {"range": ends}
    )
    if width <= 12:
        x_options["dtick"] = 1
    title = f"Rank of {'the p-value' if ranked_by(result) == 'p' else ranked_by(result)}"
    x_axis = style.axis(title + " in the whole family" * (result.is_pooled), tickformat=",d", **x_options)
    shapes = _selected_regions(result, places, x, ends, log_x)
    return style.figure(traces, x_axis, drawn.y_axis(list(area.y)), _HEIGHT, shapes=shapes, annotations=annotations)


def _ranks(result: GroupResult, places: Ints) -> Floats:
    return result.at(places).ranks("first")


def _selected_regions(
    result: GroupResult, places: Ints, x: Floats, ends: list[float], log_x: bool
) -> list[dict[str, Any]]:
    """Return the shading behind the significant tests. There is none with an effect filter or counting by gene."""
    shapes: list[dict[str, Any]] = []
    reach, is_one_run = series.past_selected(result), result.passes_filter is None and not result.aggregation
    for first, last in series.runs(result.selected[places]) if is_one_run else ():
        left = x[first] - 0.5 if first else ends[0]
        is_cut_off = last + 1 == x.size and reach > places[-1] + 1
        right = ends[1] if is_cut_off else float(_ranks(result, np.array([reach - 1]))[0]) + 0.5
        share = 1.0 if log_x else (right - left) / (ends[1] - ends[0])
        label = f"{result.n_selected:,} selected" + f", {places[0]:,} of them to the left" * bool(
            places[0] and share > 0.45
        )
        shapes.append(series.selected_region(left, right, label if share > 0.1 and not shapes else ""))
    return shapes

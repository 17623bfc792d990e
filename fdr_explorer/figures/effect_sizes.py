"""Plots of effect sizes: their confidence intervals, and their values after shrinkage."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from fdr_core import Analysis
from fdr_core.analysis import GroupResult
from fdr_explorer.columns.effect_unit import effect_title, effect_unit
from fdr_explorer.columns.reading import Reading
from fdr_explorer.figures import style
from fdr_explorer.figures.canvas import SCREEN, Canvas
from fdr_explorer.figures.series import Names, names_of
from fdr_explorer.figures.thinning import visible
from fdr_explorer.study.decision import Decision

TOP_EFFECTS = 20


def size_title(reading: Reading) -> str:
    """Name the effects as they are analysed. Signed fold changes are then logarithms too, unlike on a volcano plot."""
    return f"log₂ {effect_unit(reading).ratio}" if reading.effect_is_signed_ratio else effect_title(reading)


def forest_plot(analysis: Analysis, result: GroupResult, names: Names, x_title: str) -> go.Figure:
    """Draw a forest plot of the strongest significant effects, each with its confidence interval."""
    places = result.selected_places[:TOP_EFFECTS]
    effects, (low, high) = result.at(places).effect, result.at(places).intervals()
    labels, y = names_of(analysis, names, result.rows[places]), np.arange(places.size)
    traces = []
    for look, among in ((style.UP, effects > 0), (style.DOWN, effects < 0)):
        at = np.flatnonzero(among & ~np.isnan(low))
        bars = {"array": (high - effects)[at], "color": look.color, "width": 0, "thickness": 2}
        hover = [f"<b>{style.plot_text(labels[i])}</b><br>{effects[i]:.3g} ({low[i]:.3g} to {high[i]:.3g})" for i in at]
        traces.append(style.points(look, effects[at], y[at], size=9, error_x=bars, hovertext=hover, hoverinfo="text"))
    shapes = [style.upright(0, style.NULL)]
    if minimum := Decision.of([result]).minimum:
        shapes += [style.upright(-minimum.size), style.upright(minimum.size)]
    ticks = {"tickvals": y, "ticktext": [style.plot_text(label, 28) for label in labels], "showgrid": False}
    y_axis = ticks | {"range": [places.size - 0.4, -0.6]}
    return style.figure(
        traces, style.axis(style.axis_text(x_title)), y_axis, max(180, 100 + 18 * y.size), shapes=shapes
    )


def shrinkage_plot(
    analysis: Analysis, result: GroupResult, names: Names, x_title: str, canvas: Canvas = SCREEN
) -> go.Figure:
    """Shrunken against raw effects."""
    raw, columns = result.at().effect, result.at().shrunken()
    shrunken, false_sign = columns["shrunken_effect"], columns["false_sign_rate"]
    places = visible(raw, shrunken, canvas)
    ends = [float(raw[places].min(initial=0)), float(raw[places].max(initial=0))]
    traces = [style.line(style.THRESHOLD, ends, ends, "No shrinkage", 1, hoverinfo="skip")]
    for look, name, among in (
        (style.RAW, "Not significant", ~result.selected),
        (style.ADJUSTED, "Significant", result.selected),
    ):
        drawn = places[among[places]]
        hover: dict[str, Any] = {
            "hovertext": [style.plot_text(text) for text in names_of(analysis, names, result.rows[drawn])],
            "customdata": false_sign[drawn],
            "hovertemplate": "<b>%{hovertext}</b><br>%{x:.3g} becomes %{y:.3g}"
            "<br>False sign rate %{customdata:.2g}<extra></extra>",
        }
        traces.append(style.points(look, raw[drawn], shrunken[drawn], name, 5, opacity=0.7, **hover))
    meta = {"thinned": bool(places.size < np.count_nonzero(np.isfinite(raw) & np.isfinite(shrunken)))}
    return style.figure(traces, style.axis(style.axis_text(x_title)), style.axis("Shrunken effect"), 460, meta=meta)

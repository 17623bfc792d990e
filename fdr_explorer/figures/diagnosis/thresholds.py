"""Plots of what other thresholds would give: the discoveries, their q-values, and the expected false ones."""

from typing import Any

import plotly.graph_objects as go

from fdr_core.adjustment import METHODS
from fdr_core.analysis import GroupResult, MethodOutcome, expected_false, threshold_grid
from fdr_core.arrays import Floats, Ints
from fdr_explorer.figures import style
from fdr_explorer.figures.thinning import thin

_HOVER = "%{y:,} at %{x:.3g}"


def discoveries_plot(result: GroupResult) -> go.Figure:
    """Plot the number of discoveries against the threshold, by adjusted p-value and by q-value."""
    grid = threshold_grid(result.settings.threshold)
    by_method, by_q = result.sweep(grid), result.sweep_by_q(grid, result.pi0.value)
    curves = [(style.ADJUSTED, by_method.discoveries, 2.0), (style.Q_VALUE, by_q.discoveries, 1.5)]
    return _plot(grid, curves, result.settings.threshold, height=290)


def methods_plot(outcomes: dict[str, MethodOutcome], chosen: str, threshold: float) -> go.Figure:
    """Plot each method's number of discoveries against the threshold, with the chosen method highlighted."""
    others = [key for key in outcomes if key != chosen]
    curves = [(style.Look(f"{METHODS[chosen].label} (yours)", style.ADJUSTED.color), outcomes[chosen].discoveries, 4.0)]
    curves += [
        (style.category(i, METHODS[key].label), outcomes[key].discoveries, 1.5) for i, key in enumerate(others, 1)
    ]
    return _plot(outcomes[chosen].thresholds, curves, threshold, height=380, hovermode="x unified")


def _plot(grid: Floats, curves: list[tuple[style.Look, Ints, float]], threshold: float, **layout: Any) -> go.Figure:
    traces = [style.line(look, grid, counts, width=width, hovertemplate=_HOVER) for look, counts, width in curves]
    y_axis = style.axis("Significant tests", rangemode="tozero")
    return style.figure(traces, style.axis("Threshold"), y_axis, shapes=[style.upright(threshold)], **layout)


def expected_false_plot(result: GroupResult, stop: int) -> go.Figure:
    """Plot the expected number of false discoveries against the length of the list, up to `stop` tests."""
    places = thin(0, stop)
    hover = "The top %{x:,} hold about %{y:,.1f} false findings<extra></extra>"
    curve = style.line(
        style.Q_VALUE, places + 1, expected_false(result, places), "By q-value", hovertemplate=hover, showlegend=True
    )
    return style.figure(
        [curve], style.axis("Significant tests"), style.axis("Expected false findings", rangemode="tozero"), 290
    )


def q_against_p_plot(result: GroupResult, stop: int) -> go.Figure:
    """Plot the q-value against the raw p-value for the `stop` strongest tests."""
    columns = result.at(thin(0, stop)).columns()
    hover = "p = %{x:.3g}: q = %{y:.3g}<extra></extra>"
    curve = style.line(style.Q_VALUE, columns["raw_p"], columns["q_value"], hovertemplate=hover, showlegend=True)
    return style.figure([curve], style.axis("Raw p"), style.axis("q-value", rangemode="tozero"), 290)

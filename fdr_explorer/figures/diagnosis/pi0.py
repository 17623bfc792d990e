"""Plots of the estimates of π0: the smoother's curve over λ, and all estimators side by side."""

import plotly.graph_objects as go

from fdr_core import Pi0Estimate
from fdr_core.pi0 import ESTIMATORS, Curve
from fdr_explorer.figures import style


def pi0_curve_plot(curve: Curve, in_use: float) -> go.Figure:
    hover = "λ = %{x}: %{y:.3f}<extra></extra>"
    traces = [
        style.points(style.RAW, curve.lambdas, curve.estimates, "Estimate at λ", hovertemplate=hover),
        style.line(style.MIXTURE, curve.lambdas, curve.smoothed, "Spline", hovertemplate=hover),
        style.line(style.THRESHOLD, [0, 1], [in_use] * 2, f"In use: {in_use:.3g}", 1.5, hoverinfo="skip"),
    ]
    x_axis = style.axis("λ: only p-values above it count", range=[0, 1])
    return style.figure(traces, x_axis, style.axis("π0"))


def pi0_comparison_plot(estimates: dict[str, Pi0Estimate], intervals: dict[str, tuple[float, float]]) -> go.Figure:
    traces = [
        style.line(style.RAW, ends, [ESTIMATORS[key].label] * 2, "Resampling range", showlegend=not i, hoverinfo="x")
        for i, (key, ends) in enumerate(intervals.items())
    ]
    labels = [ESTIMATORS[key].label for key in estimates]
    values = [estimate.value for estimate in estimates.values()]
    traces.append(
        style.points(style.MIXTURE, values, labels, "Estimate", 10, hovertemplate="%{y}: %{x:.3f}<extra></extra>")
    )
    y_axis = {"categoryorder": "array", "categoryarray": labels[::-1]}
    return style.figure(traces, style.axis("π0"), y_axis)

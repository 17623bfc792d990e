"""π̂(λ) with its spline."""

import plotly.graph_objects as go

from fdr_core.pi0.sample import Curve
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

"""The lower bound against the p-value, at several odds."""

from dataclasses import replace

import plotly.graph_objects as go

from fdr_core.arrays import Floats
from fdr_explorer.figures import style


def bound_curve_plot(p: Floats, bounds: dict[float, Floats], odds: float, point: tuple[float, float]) -> go.Figure:
    """A curve for each odds in `bounds`, and a `point` at a single test's p-value and bound."""
    others = iter(("dot", "dash", "dashdot"))
    traces = [
        style.line(
            replace(style.BOUND, dash="solid" if at == odds else next(others)),
            p,
            curve,
            f"Odds {at:g}",
            3 if at == odds else 1,
        )
        for at, curve in bounds.items()
    ]
    traces.append(style.points(style.BOUND, [point[0]], [point[1]], size=13, showlegend=False))
    x_axis = style.axis("Raw p of a single test", type="log", dtick=1)
    return style.figure(traces, x_axis, style.axis("Lower bound", range=[0, 1], hoverformat=".3f"), 345)

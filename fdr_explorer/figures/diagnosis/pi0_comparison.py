"""Every π0 estimator side by side."""

import plotly.graph_objects as go

from fdr_core import Pi0Estimate
from fdr_core.pi0 import ESTIMATORS
from fdr_explorer.figures import style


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

"""The UpSet plot: the size of each overlap, over the comparisons that make it up."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from fdr_explorer.figures import style
from fdr_explorer.figures.style import Trace
from fdr_explorer.study.overlap import Intersection

MOST_INTERSECTIONS = 20

_BARS_HEIGHT = 190


def upset_plot(intersections: Sequence[Intersection], names: Sequence[str], marked: int | None = None) -> go.Figure:
    """The largest intersections. A bar's custom data is its position among them."""
    shown, n = intersections[:MOST_INTERSECTIONS], len(names)
    row_height, x = 26 if n <= 12 else 16, list(range(len(shown)))
    colors = [style.LOCAL_FDR.color if i == marked else style.ADJUSTED.color for i in x]
    sizes = [one.features.size for one in shown]
    hover = ["<br>".join(style.plot_text(names[member]) for member in one.members[:12]) for one in shown]
    traces: list[Trace] = [
        {"type": "bar", "x": x, "y": sizes, "customdata": x, "marker": {"color": colors}, "width": 0.7}
        | {"text": [f"{size:,}" for size in sizes], "textposition": "outside", "cliponaxis": False}
        | {"hovertext": hover, "hovertemplate": "%{y:,} selected in just<br>%{hovertext}<extra></extra>"}
        | {"unselected": {"marker": {"opacity": 1}}}
    ]
    dots: Trace = {"yaxis": "y2", "hoverinfo": "skip"}
    traces.append(
        style.points(style.RAW, np.repeat(x, n), np.tile(range(n), len(x)), size=row_height / 2.4, opacity=0.2, **dots)
    )
    for i, one in enumerate(shown):
        look = style.Look("", colors[i])
        marker = {"color": look.color, "size": row_height / 2}
        traces.append(
            style.line(look, [i] * len(one.members), one.members, mode="lines+markers", marker=marker, **dots)
        )
    matrix_height = row_height * n + 10
    split = matrix_height / (matrix_height + _BARS_HEIGHT)
    labels = {"tickvals": list(range(n)), "ticktext": [style.plot_text(name, 28) for name in names]}
    return style.figure(
        traces,
        {"visible": False, "range": [-0.6, max(len(shown), 6) - 0.4], "fixedrange": True},
        style.axis("Features", domain=[split, 1], fixedrange=True),
        matrix_height + _BARS_HEIGHT + 46,
        yaxis2={
            "domain": [0, split * 0.97],
            "range": [n - 0.5, -0.5],
            "zeroline": False,
            "automargin": True,
            "fixedrange": True,
            **labels,
        },
        showlegend=False,
    )

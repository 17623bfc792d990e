"""The UpSet plot: the size of each overlap, over the comparisons that make it up."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from fdr_explorer.figures import style
from fdr_explorer.figures.style import Trace
from fdr_explorer.study.overlap import Intersection

_MOST_BARS = 20
_MOST_WITH_LONE_BARS = 10
_BARS_HEIGHT = 190


def plotted(intersections: Sequence[Intersection], n_comparisons: int) -> list[int]:
    """The positions of the intersections that get a bar: the largest."""
    shared = [i for i, one in enumerate(intersections) if one.shared]
    # With many comparisons, what each selects alone would fill the plot.
    among = shared if shared and n_comparisons > _MOST_WITH_LONE_BARS else list(range(len(intersections)))
    return among[:_MOST_BARS]


def upset_plot(intersections: Sequence[Intersection], names: Sequence[str], marked: int | None = None) -> go.Figure:
    """The largest intersections. A bar's custom data is its position among them."""
    positions = plotted(intersections, len(names))
    shown = [intersections[i] for i in positions]
    in_plot = {member for one in shown for member in one.members}
    rows = [j for j in range(len(names)) if j in in_plot or len(names) <= _MOST_WITH_LONE_BARS]
    n = len(rows)
    row_height, x = 26 if n <= 12 else 16, list(range(len(shown)))
    colors = [style.LOCAL_FDR.color if i == marked else style.ADJUSTED.color for i in positions]
    sizes = [one.features.size for one in shown]
    hover = ["<br>".join(style.plot_text(names[member]) for member in one.members[:12]) for one in shown]
    traces: list[Trace] = [
        {"type": "bar", "x": x, "y": sizes, "customdata": positions, "marker": {"color": colors}, "width": 0.7}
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
        y = [rows.index(member) for member in one.members]
        traces.append(style.line(look, [i] * len(y), y, mode="lines+markers", marker=marker, **dots))
    matrix_height = row_height * n + 10
    split = matrix_height / (matrix_height + _BARS_HEIGHT)
    labels = {"tickvals": list(range(n)), "ticktext": [style.plot_text(names[j], 28) for j in rows]}
    return style.figure(
        traces,
        {"visible": False, "range": [-0.6, max(len(shown), 6) - 0.4], "fixedrange": True},
        style.axis("Features", domain=[split, 1], fixedrange=True, dtick=1 if max(sizes, default=0) < 6 else None),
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

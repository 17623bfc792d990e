"""The figures of several comparisons: their overlaps, their effects against each other, and their top features."""

from collections.abc import Callable, Sequence

import numpy as np
import plotly.graph_objects as go

from fdr_core.arrays import Bools, Floats, Ints, finite
from fdr_explorer.figures import style
from fdr_explorer.figures.canvas import SCREEN, Canvas
from fdr_explorer.figures.style import Trace
from fdr_explorer.figures.thinning import visible
from fdr_explorer.study.overlap import Intersection, SideBySide

_MOST_BARS = 20
_MOST_WITH_LONE_BARS = 10
_BARS_HEIGHT = 190
_DIRECTION_LOOKS = {
    "up": style.Look("Up", style.UP.color),
    "down": style.Look("Down", style.DOWN.color),
    "opposite": style.Look("Opposite", style.REAL.color),
    "": style.Look("No direction", style.RAW.color),
}


def plotted(intersections: Sequence[Intersection], n_comparisons: int) -> list[int]:
    """Return the indices of the intersections that get a bar in the UpSet plot, which are the largest."""
    shared = [i for i, one in enumerate(intersections) if one.shared]
    # With many comparisons, the features that are significant in only one would fill the plot.
    among = shared if shared and n_comparisons > _MOST_WITH_LONE_BARS else list(range(len(intersections)))
    return among[:_MOST_BARS]


def upset_plot(both: SideBySide, names: Sequence[str], marked: int | None = None) -> go.Figure:
    """Draw an UpSet plot of the largest intersections, split by direction. A bar's custom data is its index."""
    intersections = both.intersections
    positions = plotted(intersections, len(names))
    shown = [intersections[i] for i in positions]
    in_plot = {member for one in shown for member in one.members}
    rows = [j for j in range(len(names)) if j in in_plot or len(names) <= _MOST_WITH_LONE_BARS]
    n = len(rows)
    row_height, x = 26 if n <= 12 else 16, list(range(len(shown)))
    colors = [style.LOCAL_FDR.color if i == marked else style.RAW.color for i in positions]
    sizes = [one.features.size for one in shown]
    hover = ["<br>".join(style.plot_text(names[member]) for member in one.members[:12]) for one in shown]
    ways = [both.directions[one.features] for one in shown]
    parts = {way: [np.count_nonzero(own == way) for own in ways] for way in _DIRECTION_LOOKS}
    parts = {way: counts for way, counts in parts.items() if any(counts)}
    has_directions = bool(parts.keys() - {""})
    bar: Trace = {"type": "bar", "x": x, "customdata": positions, "width": 0.7, "hovertext": hover}
    traces: list[Trace] = []
    for way, counts in parts.items():
        look = _DIRECTION_LOOKS[way]
        fill = {"color": look.color if has_directions else colors}
        label = f" ({look.label.lower()})" if has_directions else ""
        traces.append(
            bar
            | style.of_series(look)
            | {"y": counts, "marker": fill, "unselected": {"marker": {"opacity": 1}}}
            | {"hovertemplate": f"%{{y:,}}{label} significant in just<br>%{{hovertext}}<extra></extra>"}
        )
    traces.append(
        {"type": "scatter", "mode": "text", "x": x, "y": sizes, "text": [f"{size:,}" for size in sizes]}
        | {"textposition": "top center", "cliponaxis": False, "hoverinfo": "skip", "showlegend": False}
    )
    dots: Trace = {"yaxis": "y2", "hoverinfo": "skip", "showlegend": False}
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
        style.axis("Significant", domain=[split, 1], fixedrange=True, dtick=1 if max(sizes, default=0) < 6 else None),
        matrix_height + _BARS_HEIGHT + 46,
        yaxis2={
            "domain": [0, split * 0.97],
            "range": [n - 0.5, -0.5],
            "zeroline": False,
            "automargin": True,
            "fixedrange": True,
            **labels,
        },
        showlegend=has_directions,
        barmode="stack",
    )


def effects_plot(
    x: Floats,
    y: Floats,
    selected: Bools,
    names: Callable[[Ints], Sequence[str]],
    titles: Sequence[str],
    quantity: str,
    canvas: Canvas = SCREEN,
) -> go.Figure:
    """Plot one comparison's effects against another's, coloured by where each feature is significant.

    Points that would overlap are thinned out. `selected` has a column for each of the two `titles`.
    """
    known, (first, second) = ~np.isnan(x) & ~np.isnan(y), selected.T
    x, y = finite(x), finite(y)
    short = [style.plot_text(title, 24) for title in titles]
    kinds = (
        (style.Look("Neither", style.RAW.color), ~first & ~second, 4, 0.35),
        (style.Look(f"Only {short[0]}", style.ADJUSTED.color, "triangle-up"), first & ~second, 7, 0.8),
        (style.Look(f"Only {short[1]}", style.REAL.color, "square"), ~first & second, 6, 0.8),
        (style.Look("Both", style.LOCAL_FDR.color, "diamond"), first & second, 8, 0.9),
    )
    reach = float(np.abs([x[known], y[known]]).max(initial=1.0)) * 1.05
    traces = [
        style.line(style.THRESHOLD, [-reach, reach], [-reach, reach], width=1, showlegend=False, hoverinfo="skip")
    ]
    n_drawn = 0
    for look, among, size, opacity in kinds:
        features = np.flatnonzero(among & known)
        at = features[visible(x[features], y[features], canvas)]
        n_drawn += at.size
        hover: Trace = {"hovertext": [style.plot_text(name) for name in names(at)]}
        template = "<b>%{hovertext}</b><br>%{x:.3g}, %{y:.3g}<extra></extra>"
        trace = style.points(look, x[at], y[at], size=size, opacity=opacity, hovertemplate=template, **hover)
        traces.append(style.with_count(trace, features.size))
    axes = [
        style.axis(f"{quantity} in {style.plot_text(title, 40)}", zeroline=True, range=_span(values[known]))
        for title, values in zip(titles, (x, y), strict=True)
    ]
    return style.figure(traces, axes[0], axes[1], 480, meta={"thinned": bool(n_drawn < known.sum())})


def _span(values: Floats) -> list[float]:
    low, high = float(values.min(initial=0)), float(values.max(initial=0))
    margin = 0.05 * (high - low) or 1.0
    return [low - margin, high + margin]


_ROW_HEIGHT = 19


def heat_map(
    values: Floats, selected: Bools, features: Sequence[str], names: Sequence[str], quantity: str
) -> go.Figure:
    """Draw a heat map with a row per feature and a column per comparison, and a dot where it is significant."""
    values, n = finite(values), len(names)
    # A few huge values should not wash out the rest.
    reach = float(np.quantile(np.abs(values[~np.isnan(values)]), 0.95)) if not np.isnan(values).all() else 1.0
    hover = [[f"<b>{style.plot_text(f)}</b><br>{style.plot_text(name)}" for name in names] for f in features]
    scale = [[0, style.ADJUSTED.color], [0.5, "#eef0f4"], [1, style.FDR.color]]
    cells: Trace = {
        "type": "heatmap",
        "z": values,
        "zmin": -reach,
        "zmax": reach,
        "colorscale": scale,
        "xgap": 1,
        "ygap": 1,
    }
    cells |= {"hovertext": hover, "hovertemplate": "%{hovertext}: %{z:.3g}<extra></extra>", "hoverongaps": False}
    cells["colorbar"] = {"title": {"text": quantity, "side": "right"}, "thickness": 12, "lenmode": "pixels", "len": 200}
    rows, columns = np.nonzero(selected)
    dots = style.points(style.Look("Significant", "#1d2430"), columns, rows, size=6 if n <= 20 else 4, hoverinfo="skip")
    plain = {"showgrid": False, "fixedrange": True}
    across = {"tickvals": list(range(n)), "ticktext": [style.plot_text(name, 22) for name in names], "side": "top"}
    down = {"tickvals": list(range(len(features))), "ticktext": [style.plot_text(f, 28) for f in features]}
    return style.figure(
        [cells, dots],
        across
        | plain
        | {
            "range": [-0.5, n - 0.5],
            "tickangle": -90 if n > 15 else -45 if n > 6 else None,
            "tickfont": {"size": 12 if n <= 25 else 9},
        },
        down | plain | {"range": [len(features) - 0.5, -0.5]},
        _ROW_HEIGHT * len(features) + (150 if n > 6 else 70),
        showlegend=False,
    )

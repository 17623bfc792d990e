"""The volcano plot, on which a shortlist can be drawn."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from fdr_core import Analysis
from fdr_core.analysis.family_result import FamilyResult
from fdr_core.arrays import Floats, Ints
from fdr_explorer.figures import style
from fdr_explorer.figures.series import Names, names_of
from fdr_explorer.figures.thinning import thin

_MOST_POINTS = 3500
_EXTREME_EFFECTS = 100


def volcano_plot(
    analysis: Analysis,
    result: FamilyResult,
    coordinates: tuple[Floats, Floats],
    x_title: str,
    *,
    names: Names,
    chosen: Ints,
    label: str,
    boxes: Sequence[Sequence[float]] = (),
) -> go.Figure:
    """Effect against −log10 p, given as `coordinates` by place. A point's custom data is its place."""
    x, y = coordinates
    places = thin(0, x.size, result.reach, _MOST_POINTS)
    if places.size < x.size:
        largest = np.argpartition(np.nan_to_num(np.abs(x)), -_EXTREME_EFFECTS)[-_EXTREME_EFFECTS:]
        places = np.union1d(places, np.append(largest, chosen[:_EXTREME_EFFECTS]))
    listed, selected = np.isin(places, chosen), result.selected[places]
    kinds = (
        (style.RAW, "Not selected", ~selected & ~listed, 4),
        (style.ADJUSTED, "Selected", selected & ~listed, 7),
        (style.Look("", style.LOCAL_FDR.color, "diamond"), label, listed, 14 if chosen.size == 1 else 7),
    )
    traces = []
    for look, name, among, size in kinds:
        at = places[among]
        labels = [style.plot_text(text) for text in names_of(analysis, names, result.rows[at])]
        hover = {"hovertext": labels, "hovertemplate": "<b>%{hovertext}</b><br>%{x:.3g}, %{y:.3g}<extra></extra>"}
        traces.append(style.points(look, x[at], y[at], name, size, customdata=at.tolist(), opacity=0.8, **hover))
    outline = {"type": "rect", "line": {"color": style.LOCAL_FDR.color, "width": 1, "dash": "dot"}}
    shapes = [outline | dict(zip(("x0", "x1", "y0", "y1"), box, strict=True)) for box in boxes]
    return style.figure(traces, style.axis(style.plot_text(x_title)), style.axis("−log10 p"), 360, shapes=shapes)

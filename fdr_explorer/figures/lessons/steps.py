"""One moment of a step-up or step-down walk."""

import numpy as np
import plotly.graph_objects as go

from fdr_core.arrays import Bools
from fdr_core.simulation.walk import Walk
from fdr_explorer.figures import style
from fdr_explorer.figures.series import runs, selected_region

_PASSED = style.Look("Within its cut", style.ADJUSTED.color, "triangle-down")
_FAILED = style.Look("Above its cut", style.FDR.color, "x")
_CURRENT = style.Look("Now comparing", style.LOCAL_FDR.color, "circle-open")


def steps_plot(walk: Walk, n_steps: int, selected: Bools) -> go.Figure:
    ranks, size = np.arange(1, walk.p.size + 1), 13 if walk.p.size <= 30 else 4
    seen = np.isin(ranks - 1, walk.visits[:n_steps])
    now = walk.visits[[n_steps - 1]]
    traces = [style.line(style.REJECTION, ranks, walk.critical, "The cut at each rank")]
    for look, name, among in (
        (style.RAW, "Not compared", ~seen),
        (_FAILED, None, seen & ~walk.meets),
        (_PASSED, None, seen & walk.meets),
    ):
        traces.append(style.points(look, ranks[among], walk.p[among], name, size))
    traces.append(style.points(_CURRENT, now + 1, walk.p[now], size=28, hoverinfo="skip"))
    traces[-1]["marker"]["line"] = {"width": 2}
    taken = runs(selected) if n_steps == walk.visits.size else []
    shapes = [selected_region(first + 0.5, last + 1.5, f"{last + 1 - first:,} selected") for first, last in taken]
    x_axis = style.axis("Rank", dtick=1 if ranks.size <= 20 else None)
    return style.figure(traces, x_axis, style.axis("Raw p", rangemode="tozero"), 310, shapes=shapes)

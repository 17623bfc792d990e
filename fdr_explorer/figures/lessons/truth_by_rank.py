"""Real effects and nulls by rank, with the cuts that three rules make."""

import numpy as np
import plotly.graph_objects as go

from fdr_core.simulation.outcomes import Ranked
from fdr_explorer.figures import style
from fdr_explorer.figures.thinning import thin

CUT_LOOKS = {
    "none": style.Look("No correction", style.FDR.color, dash="dot"),
    "bonferroni": style.Look("Bonferroni", style.BOUND.color, dash="dash"),
    "bh": style.Look("Benjamini-Hochberg", style.ADJUSTED.color),
}


def truth_by_rank_plot(ranked: Ranked, counts: dict[str, int], stop: int) -> go.Figure:
    """The first `stop` tests, with a line at the count that each rule selects."""
    places = thin(0, stop, most=600)
    heights, real = -np.log10(np.maximum(ranked.p[places], 1e-300)), ranked.real[places]
    traces, top = [], float(heights.max())
    for look, name, among, lane in ((style.NULL, "No effect", ~real, -0.14), (style.REAL, None, real, -0.06)):
        ranks = places[among] + 1
        traces.append(style.points(look, ranks, heights[among], name, 7))
        # The points overlap, so each kind also gets a lane of ticks.
        ticks = {"symbol": "line-ns", "size": 11, "line": {"color": look.color, "width": 2}}
        traces.append(
            style.points(look, ranks, np.full(ranks.size, lane * top), showlegend=False, hoverinfo="skip", marker=ticks)
        )
    for key, count in counts.items():
        traces.append(style.line(CUT_LOOKS[key], [count + 0.5] * 2, [-0.2 * top, 1.05 * top], hoverinfo="skip"))
    return style.figure(
        traces,
        style.axis("Rank: a rule selects all to its left"),
        style.axis("−log10 p", tickvals=np.arange(0, top + 1, max(1, round(top / 4)))),
        320,
    )

"""The lessons' figures of how a procedure picks its findings, and how many of them are false."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from fdr_core.analysis import GroupResult
from fdr_core.arrays import Bools
from fdr_core.simulation import CovariateDraw, Outcomes, Ranked, Walk
from fdr_explorer.figures import style
from fdr_explorer.figures.positions import shaded
from fdr_explorer.figures.thinning import thin

_PASSED = style.Look("Within its cutoff", style.ADJUSTED.color, "triangle-down")
_FAILED = style.Look("Above its cutoff", style.FDR.color, "x")
_CURRENT = style.Look("Now comparing", style.LOCAL_FDR.color, "circle-open")


def steps_plot(walk: Walk, n_steps: int, selected: Bools) -> go.Figure:
    ranks, size = np.arange(1, walk.p.size + 1), 13 if walk.p.size <= 30 else 4
    seen = np.isin(ranks - 1, walk.visits[:n_steps])
    now = walk.visits[[n_steps - 1]]
    traces = [style.line(style.REJECTION, ranks, walk.critical, "Cutoff at each rank")]
    for look, name, among in (
        (style.RAW, "Not compared", ~seen),
        (_FAILED, None, seen & ~walk.meets),
        (_PASSED, None, seen & walk.meets),
    ):
        traces.append(style.points(look, ranks[among], walk.p[among], name, size))
    traces.append(style.points(_CURRENT, now + 1, walk.p[now], size=28, hoverinfo="skip"))
    traces[-1]["marker"]["line"] = {"width": 2}
    taken = _runs(selected) if n_steps == walk.visits.size else []
    shapes = [_selected_region(first + 0.5, last + 1.5, f"{last + 1 - first:,} significant") for first, last in taken]
    x_axis = style.axis("Rank", dtick=1 if ranks.size <= 20 else None)
    return style.figure(traces, x_axis, style.axis("Raw p", rangemode="tozero"), 310, shapes=shapes)


CUT_LOOKS = {
    "none": style.Look("No correction", style.FDR.color, dash="dot"),
    "bonferroni": style.Look("Bonferroni", style.BOUND.color, dash="dash"),
    "bh": style.Look("Benjamini-Hochberg", style.ADJUSTED.color),
}


def truth_by_rank_plot(ranked: Ranked, counts: dict[str, int], stop: int) -> go.Figure:
    """Plot the first `stop` tests by rank, real or null, with a line at the number that each rule calls significant."""
    places = thin(0, stop, most=600)
    heights, real = -np.log10(np.maximum(ranked.p[places], 1e-300)), ranked.real[places]
    traces, top = [], float(heights.max())
    for look, name, among, lane in ((style.NULL, "Null (no effect)", ~real, -0.14), (style.REAL, None, real, -0.06)):
        ranks = places[among] + 1
        traces.append(style.points(look, ranks, heights[among], name, 7))
        # The points overlap, so each kind also gets a lane of ticks.
        ticks = {"symbol": "line-ns", "size": 11, "line": {"color": look.color, "width": 2}}
        traces.append(
            style.points(
                look, ranks, np.full(ranks.size, lane * top), name, showlegend=False, hoverinfo="skip", marker=ticks
            )
        )
    for key, count in counts.items():
        traces.append(style.line(CUT_LOOKS[key], [count + 0.5] * 2, [-0.2 * top, 1.05 * top], hoverinfo="skip"))
    return style.figure(
        traces,
        style.axis("Rank by p-value. Tests left of a line are significant"),
        style.axis("−log10 p (higher is stronger)", tickvals=np.arange(0, top + 1, max(1, round(top / 4)))),
        320,
    )


def false_proportion_plot(ranked: Ranked, counts: dict[str, int], stop: int, threshold: float) -> go.Figure:
    traces = [
        style.line(
            style.NULL,
            np.arange(1, stop + 1),
            ranked.false_proportions[:stop],
            "False findings up to this rank",
            shape="hvh",
        ),
        style.line(style.THRESHOLD, [0, stop], [threshold] * 2, width=1.5, hoverinfo="skip"),
    ]
    shapes = [style.upright(count + 0.5, CUT_LOOKS[key]) for key, count in counts.items()]
    y_axis = style.axis("Share of false findings", tickformat=".0%", rangemode="tozero")
    return style.figure(traces, style.axis("Rank"), y_axis, 320, shapes=shapes)


def proportion_spread_plot(outcomes: Outcomes, threshold: float) -> go.Figure:
    top = min(1.0, max(3 * threshold, float(outcomes.proportions.max())))
    counts, edges = np.histogram(outcomes.proportions, 36, (0, top))
    height = [0, 1.1 * counts.max()]
    traces = [
        style.bars(style.RAW, edges, counts, "Experiments"),
        style.line(style.FDR, [outcomes.fdr.value] * 2, height, "Their mean: the FDR", 3, hoverinfo="x"),
        style.line(style.THRESHOLD, [threshold] * 2, height, hoverinfo="skip"),
    ]
    x_axis = style.axis("Share of false findings in one experiment", tickformat=".0%", hoverformat=".1%")
    return style.figure(traces, x_axis, style.axis("Experiments"), 300)


_MOST_POINTS = 900


def weighted_cut_plot(draw: CovariateDraw, plain: GroupResult, weighted: GroupResult) -> go.Figure:
    strongest = plain.rows[:_MOST_POINTS]
    heights = -np.log10(draw.p[strongest])
    traces = [
        style.points(look, draw.covariate[strongest][among], heights[among], name, 6, opacity=0.75, hoverinfo="skip")
        for look, name, among in (
            (style.NULL, "Null (no effect)", ~draw.real[strongest]),
            (style.REAL, None, draw.real[strongest]),
        )
    ]
    plain_cut, cut = (float(r.critical_p(np.array([max(1.0, r.n_selected)]))[0]) for r in (plain, weighted))
    traces.append(
        style.line(style.ADJUSTED, [0, 1], [-np.log10(plain_cut)] * 2, "Cutoff without weights", hoverinfo="skip")
    )
    if weighted.weighting and (curve := weighted.weighting.curve):
        cuts = -np.log10(cut * curve.weights.mean(axis=0))
        traces.append(
            style.line(style.RANKED, curve.strata.positions, cuts, "Cutoff with weights", 3, hoverinfo="skip")
        )
    y_axis = style.axis("−log10 p (higher is stronger)", range=[float(heights.min()), 1 - np.log10(plain_cut * 0.01)])
    return style.figure(traces, style.axis("Covariate. Tests above a line are significant", range=[0, 1]), y_axis, 340)


def _selected_region(left: float, right: float, label: str = "") -> dict[str, Any]:
    text = {"text": f" {label}", "textposition": "top left", "font": {"color": style.ADJUSTED.color}}
    return shaded(left, right) | {"label": text}


def _runs(mask: Bools) -> list[tuple[int, int]]:
    """The first and last index of each stretch of True."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), (edges[1::2] - 1).tolist(), strict=True))

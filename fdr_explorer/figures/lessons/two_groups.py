"""The lessons' figures of the two-groups model, and of the FDRs and the lower bound that follow from it."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from fdr_core.arrays import Bools, Floats
from fdr_core.mixture import Curves, Majorant
from fdr_core.simulation import TwoGroups
from fdr_explorer.figures import style
from fdr_explorer.figures.thinning import thin


def two_groups_plot(x: Floats, truth: TwoGroups, beyond: Bools, cut: float, x_title: str) -> go.Figure:
    """Plot the densities of nulls and real effects, shaded where `beyond` marks values past the cutoff."""
    null, total = truth.null_density, truth.null_density + truth.real_density
    traces = [
        style.band(style.NULL, x[beyond], np.zeros(beyond.sum()), null[beyond], "False findings", 0.5),
        style.band(style.REAL, x[beyond], null[beyond], total[beyond], "True findings", 0.5),
        style.line(style.REAL, x, total, "All tests"),
        style.line(style.NULL, x, null),
    ]
    shapes = [style.upright(cut, style.LOCAL_FDR, "cutoff")]
    return style.figure(
        traces, style.axis(x_title), style.axis("Density of tests", rangemode="tozero"), 310, shapes=shapes
    )


def corridor_plot(ascending: Floats, hull: Majorant, pi0: float) -> go.Figure:
    ends, places = np.array([0.0, 1.0]), thin(0, ascending.size)
    traces = [
        style.band(style.NULL, ends, pi0 * ends, pi0 * ends + (1 - pi0), f"Corridor at π0 = {pi0:.2f}"),
        style.line(style.RAW, ascending[places], (places + 1) / ascending.size, "Observed", 1.5, shape="hv"),
        style.line(style.MIXTURE, hull.knots, hull.heights, "Grenander estimate", 2.5, mode="lines+markers"),
    ]
    return style.figure(traces, style.axis("p"), style.axis("Share of tests up to p"), 310)


_WRONG = style.Look("Local, assuming a null width of 1", style.REAL.color)


def estimates_and_truth_plot(
    fitted: Curves, truth: TwoGroups, x_title: str, wrong_null: tuple[Floats, Floats] | None = None
) -> go.Figure:
    """Plot fitted and true FDRs. `wrong_null` is the x and local FDR of a fit that assumed the theoretical null."""
    x = fitted.x
    traces = [
        style.line(replace(style.LOCAL_FDR, dash="dot"), x, truth.local_fdr, "True local"),
        style.line(style.LOCAL_FDR, x, fitted.local_fdr, "Estimated local"),
        style.line(replace(style.FDR, dash="dot"), x, truth.tail_fdr, "True tail"),
        style.line(style.FDR, x, fitted.tail_fdr, "Estimated tail"),
    ]
    if wrong_null:
        traces.append(style.line(_WRONG, *wrong_null))
    return style.figure(traces, style.axis(x_title), style.axis("FDR", range=[-0.03, 1.03], hoverformat=".3f"), 310)


def bound_curve_plot(p: Floats, bounds: dict[float, Floats], odds: float, point: tuple[float, float]) -> go.Figure:
    """Plot the lower bound against p for each prior odds in `bounds`, and mark one test's `point`."""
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
    return style.figure(traces, x_axis, style.axis("Lower bound", range=[0, 1], hoverformat=".3f"), 340)

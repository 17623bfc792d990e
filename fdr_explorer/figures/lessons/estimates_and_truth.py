"""Estimated local and tail FDRs against the true curves."""

from dataclasses import replace

import plotly.graph_objects as go

from fdr_core.arrays import Floats
from fdr_core.mixture.result import Curves
from fdr_core.simulation.truth import TwoGroups
from fdr_explorer.figures import style

_WRONG = style.Look("Local, assuming N(0, 1)", style.REAL.color)


def estimates_and_truth_plot(
    fitted: Curves, truth: TwoGroups, x_title: str, wrong_null: tuple[Floats, Floats] | None = None
) -> go.Figure:
    """Fitted and true rates. `wrong_null` is the x and local FDR of a fit that took the null from theory."""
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

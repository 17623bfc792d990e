"""The two-groups picture, with a cut."""

import numpy as np
import plotly.graph_objects as go

from fdr_core.arrays import Bools, Floats
from fdr_core.simulation.truth import TwoGroups
from fdr_explorer.figures import style


def two_groups_plot(x: Floats, truth: TwoGroups, beyond: Bools, cut: float, x_title: str) -> go.Figure:
    """The densities of nulls and real effects, shaded where `beyond` says that the cut selects."""
    null, total = truth.null_density, truth.null_density + truth.real_density
    traces = [
        style.band(
            style.NULL,
            x[beyond],
            np.zeros(beyond.sum()),
            null[beyond],
            "False findings",
            fillcolor=style.NULL.tint(0.5),
        ),
        style.band(style.REAL, x[beyond], null[beyond], total[beyond], "True findings", fillcolor=style.REAL.tint(0.5)),
        style.line(style.REAL, x, total, "Null + real effects"),
        style.line(style.NULL, x, null),
    ]
    shapes = [style.upright(cut, style.LOCAL_FDR, "cut")]
    return style.figure(traces, style.axis(x_title), style.axis("Density", rangemode="tozero"), 310, shapes=shapes)

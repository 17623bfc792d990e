"""Plots of a two-groups fit, after Strimmer: densities, distribution functions, and local and tail FDR."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fdr_core import MixtureFit
from fdr_core.arrays import one_of
from fdr_core.mixture import DENSITIES, Curves
from fdr_explorer.figures import style

PANELS = ("density", "distribution", "fdr")

_ALTERNATIVE = replace(style.REAL, label="Alternative")
_LOCAL_FDR_CATEGORY = style.CATEGORIES.index(style.LOCAL_FDR.color)
_THEORY = replace(style.NULL, dash="dot")


def mixture_plot(
    fit: MixtureFit, panel: str = "density", *, threshold: float = 0.2, design_df: float | None = None
) -> go.Figure:
    """One panel of a two-groups fit.

    Parameters
    ----------
    fit
        From `fit_mixture`.
    panel
        ``"density"``, ``"distribution"`` or ``"fdr"``.
    threshold
        The level that the ``"fdr"`` panel marks.
    design_df
        The degrees of freedom that give t-scores and correlations their theoretical null.

    Returns
    -------
    A Plotly figure.

    References
    ----------
    Strimmer (2008), BMC Bioinformatics 9, 303.

    Examples
    --------
    >>> from fdr_core import fit_mixture
    >>> mixture_plot(fit_mixture([i / 300 for i in range(300)]), "fdr").data[0].name
    'Local FDR'
    """
    curves, panel = fit.curves, one_of("panel", panel, PANELS)
    x = curves.x
    y_axis = style.axis("Probability", range=[-0.03, 1.03])
    if panel == "density":
        traces = [
            style.bars(style.RAW, curves.edges, curves.observed_density, "Observed", 0.25),
            style.line(style.MIXTURE, x, curves.mixture_density),
            style.line(style.NULL, x, curves.null_density, "Null" if fit.statistic == "p" else "Fitted null"),
            style.line(_ALTERNATIVE, x, curves.alternative_density),
        ]
        # The density of p-values has a pole at 0, so the data set the range.
        top = max(curves.observed_density.max(), curves.null_density.max())
        if fit.statistic != "p" and (theory := fit.theoretical_density(design_df)) is not None:
            which = "N(0, 1)" if fit.statistic == "z" or design_df is None else f"{design_df:g} df"
            traces.append(style.line(_THEORY, x, theory, f"Theoretical null, {which}"))
            top = max(top, min(theory.max(), 3 * top))
        y_axis = style.axis("Density", range=[0, 1.12 * top])
    elif panel == "distribution":
        traces = [
            style.line(style.MIXTURE, x, curves.mixture_cdf),
            style.line(style.NULL, x, curves.null_cdf),
            style.line(_ALTERNATIVE, x, curves.alternative_cdf),
        ]
        y_axis["title"]["text"] = "Cumulative share"
    else:
        traces = [
            style.line(style.LOCAL_FDR, x, curves.local_fdr),
            style.line(style.FDR, x, curves.tail_fdr, "Tail FDR"),
            style.line(replace(style.REAL, dash="dot"), x, curves.fndr, "Non-discovery rate", 1.5),
            style.line(style.THRESHOLD, x[[0, -1]], [threshold] * 2, width=1.5, hoverinfo="skip"),
        ]
    x_axis = style.axis(_x_title(fit), range=[curves.edges[0], curves.edges[-1]], hoverformat=".3g")
    return style.figure(traces, x_axis, y_axis | {"hoverformat": ".3g"}, 320, hovermode="x")


def _x_title(fit: MixtureFit) -> str:
    if fit.statistic == "p":
        return "Raw p"
    if fit.density == "spline":
        return "z"
    return f"|{fit.statistic} − median|" if fit.center else f"|{fit.statistic}|"


def estimators_plot(curves: Mapping[str, Curves], chosen: str, threshold: float, x_title: str) -> go.Figure:
    """Plot the local FDR from each density estimator, with the chosen one highlighted."""
    others = [key for key in curves if key != chosen]
    looks = {key: style.category(i + (i >= _LOCAL_FDR_CATEGORY), DENSITIES[key].label) for i, key in enumerate(others)}
    looks[chosen] = replace(style.LOCAL_FDR, label=f"{DENSITIES[chosen].label} (yours)")
    traces = [
        style.line(look, curves[key].x, curves[key].local_fdr, width=4 if key == chosen else 1.5)
        for key, look in looks.items()
    ]
    x = np.concatenate([one.x for one in curves.values()])
    traces.append(style.line(style.THRESHOLD, [x.min(), x.max()], [threshold] * 2, width=1.5, hoverinfo="skip"))
    x_options: dict[str, Any] = {}
    if x_title == "Raw p":
        # Start the axis where the first estimator's local FDR begins to rise.
        start = min(float(one.x[np.argmax(one.local_fdr > threshold / 4)]) for one in curves.values())
        x_options = {"type": "log", "range": [max(-6, np.log10(start) - 0.5), 0], "dtick": 1, "tickformat": "~g"}
    y_axis = style.axis("Local FDR", range=[-0.03, 1.03], hoverformat=".3f")
    legend = {"orientation": "v", "x": 1.01, "y": 1}
    return style.figure(traces, style.axis(x_title, hoverformat=".3g", **x_options), y_axis, 380, legend=legend)

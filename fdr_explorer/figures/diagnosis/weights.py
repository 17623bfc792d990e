"""Plots for weighting by a covariate: the p-value histogram in each stratum, and the learnt weights."""

import numpy as np
import plotly.graph_objects as go

from fdr_core.arrays import Floats, Ints
from fdr_core.weights import Strata, WeightCurve
from fdr_explorer.figures import style

_GAP = 0.025


def _number(value: float) -> str:
    return f"{value:,.0f}" if 100 <= abs(value) < 1e7 else f"{value:.3g}"


def _stratum_names(strata: Strata) -> list[str]:
    if strata.ranges is None:
        return [style.plot_text(label, 22) for label in strata.labels or ()]
    return [" to ".join(dict.fromkeys(map(_number, (low, high)))) for low, _, high in strata.ranges]


def strata_histograms(strata: Strata, edges: Floats, counts: Ints) -> go.Figure:
    """Draw a p-value histogram for each stratum, as densities on one scale. `counts` has a row per stratum."""
    densities, n = counts / (strata.sizes[:, None] * np.diff(edges)), strata.count
    traces, layout, titles = [], {}, []
    for i, name in enumerate(_stratum_names(strata)):
        on: style.Trace = {"xaxis": f"x{i + 1}", "showlegend": False}
        domain = [i / n + _GAP / 2, (i + 1) / n - _GAP / 2]
        hover = {"customdata": counts[i], "hovertemplate": "%{customdata:,} p-values around %{x:.2f}<extra></extra>"}
        traces.append(style.bars(style.RAW, edges, densities[i], name, 0.6) | on | hover)
        traces.append(style.line(style.THRESHOLD, [0, 1], [1, 1], width=1, hoverinfo="skip", **on))
        layout[f"xaxis{i + 1}"] = style.axis("Raw p", domain=domain, range=[0, 1], tickvals=[0, 0.5, 1])
        place = {
            "x": sum(domain) / 2,
            "y": 1,
            "xref": "paper",
            "yref": "paper",
            "xanchor": "center",
            "yanchor": "bottom",
        }
        titles.append({"text": f"{name}<br>{strata.sizes[i]:,} tests", "showarrow": False, **place})
    margin = {"l": 10, "r": 10, "t": 46, "b": 10}
    return style.figure(
        traces, layout.pop("xaxis1"), style.axis("Density"), 260, annotations=titles, margin=margin, **layout
    )


def weight_curve_plot(curve: WeightCurve, covariate: str) -> go.Figure:
    """Plot each stratum's weight, with its range over the folds. A numeric covariate is spaced by its rank."""
    strata, names, mean = curve.strata, _stratum_names(curve.strata), curve.weights.mean(axis=0)
    hover: style.Trace = {"hovertext": names, "hovertemplate": "%{hovertext}: weight %{y:.2f}<extra></extra>"}
    if strata.ranges is None:
        x, ticks, title = np.arange(strata.count, dtype=float), slice(None), ""
        traces, labels = [style.points(style.RANKED, x, mean, "Weight", 11, **hover)], names
    else:
        x, ticks, title = strata.positions, slice(strata.count // 16, None, -(-strata.count // 8)), ", spaced by rank"
        spread = style.band(style.RANKED, x, curve.weights.min(axis=0), curve.weights.max(axis=0), "Range of the folds")
        traces, labels = (
            [spread, style.line(style.RANKED, x, mean, "Weight", 3, **hover)],
            list(map(_number, strata.ranges[:, 1])),
        )
    margin = float(np.ptp(x)) / (2 * strata.count)
    traces.append(
        style.line(style.THRESHOLD, [x[0] - margin, x[-1] + margin], [1, 1], "No weighting", 1.5, hoverinfo="skip")
    )
    x_axis = style.axis(style.plot_text(covariate) + title, tickvals=x[ticks], ticktext=labels[ticks])
    return style.figure(traces, x_axis, style.axis("Weight", rangemode="tozero"), 280)

"""The distribution of the p-values, as a histogram and as a QQ plot."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fdr_core import Analysis
from fdr_core.analysis import GroupResult, null_quantiles, p_value_bins
from fdr_core.arrays import Ints
from fdr_explorer.figures import style
from fdr_explorer.figures.canvas import SCREEN, Canvas
from fdr_explorer.figures.cloud import Cloud, draw, from_zero, padded
from fdr_explorer.figures.series import Names, names_of, window
from fdr_explorer.figures.thinning import thin
from fdr_explorer.study.coordinates import Coordinates
from fdr_explorer.study.qq import qq_coordinates, qq_of
from fdr_explorer.study.results import Comparison


def p_histogram(analysis: Analysis, *, group: object = None) -> go.Figure:
    """Draw a histogram of the p-values, marking the last bin and the nulls' expected height at the π0 in use.

    Parameters
    ----------
    analysis, group
        As for `rank_plot`.

    Returns
    -------
    A Plotly figure.

    References
    ----------
    Storey and Tibshirani (2003), Proceedings of the National Academy of Sciences 100, 9440-9445.

    Examples
    --------
    >>> from fdr_core import analyze
    >>> p_histogram(analyze([0.01, 0.95], pi0=0.5)).data[-1].name
    'Null height at π0 = 0.5'
    """
    result = analysis.result_of(group)
    bins, pi0 = p_value_bins(result), result.pi0.value
    hover = {"hovertemplate": "%{y:,} p-values around %{x:.3g}<extra></extra>"}
    null_height = pi0 * result.n_tests / bins.counts.size
    traces = [
        style.bars(style.RAW, bins.edges[:-1], bins.counts[:-1], "p-values") | hover,
        style.bars(style.MIXTURE, bins.edges[-2:], bins.counts[-1:], "Last bin", 0.85) | hover,
        style.line(style.THRESHOLD, [0, 1], np.full(2, null_height), f"Null height at π0 = {pi0:.3g}"),
    ]
    return style.figure(traces, style.axis("Raw p", range=[0, 1]), style.axis("Tests"), barmode="overlay")


def qq_plot(analysis: Analysis, *, names: Names = None, group: object = None, canvas: Canvas = SCREEN) -> go.Figure:
    """Observed against expected −log10 p, with the band that holds each null p-value 95% of the time.

    Parameters
    ----------
    analysis, names, group, canvas
        As for `rank_plot`.

    Returns
    -------
    A Plotly figure.

    References
    ----------
    docs/methods.md defines the band.

    Examples
    --------
    >>> from fdr_core import analyze
    >>> [(trace.name, trace.y.tolist()) for trace in qq_plot(analyze([0.001, 0.1])).data[-2:]]
    [('Not significant', [1.0]), ('Significant', [3.0])]
    """
    result = analysis.result_of(group)
    at = qq_coordinates(result.raw, result.ranking, result.n_tests)
    return draw(_qq_cloud(result, partial(names_of, analysis, names), at), canvas=canvas)


def comparison_qq_plot(comparison: Comparison, **options: Any) -> go.Figure:
    """Draw `qq_plot` from a comparison's cached coordinates. The options are those of `cloud.draw`."""
    return draw(_qq_cloud(comparison.result, comparison.reading.feature_names, qq_of(comparison)), **options)


def _qq_cloud(result: GroupResult, names: Callable[[Ints], Sequence[str]], at: Coordinates) -> Cloud:
    high, expected, low = (-np.log10(q) for q in null_quantiles(result.n_tests, thin(*window(result, "all"), most=150)))
    return Cloud(
        result=result,
        names=names,
        at=at,
        x_range=padded(0, at.ends[1]),
        y_range=from_zero(max(at.ends[3], float(high[0]))),
        behind=[
            style.band(style.NULL, expected, low, high, "95% band if all were null"),
            style.line(style.THRESHOLD, expected, expected, "Expected", 1, showlegend=False, hoverinfo="skip"),
        ],
        height=340,
    )

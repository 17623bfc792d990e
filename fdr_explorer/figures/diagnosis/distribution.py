"""The distribution of the p-values, as a histogram and as a QQ plot."""

import numpy as np
import plotly.graph_objects as go

from fdr_core import Analysis
from fdr_core.analysis import null_quantiles, p_value_bins
from fdr_core.arrays import finite
from fdr_explorer.figures import style
from fdr_explorer.figures.canvas import SCREEN, Canvas
from fdr_explorer.figures.series import Names, names_of, window
from fdr_explorer.figures.thinning import thin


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
    >>> qq_plot(analyze([0.001, 0.1])).data[-1].y.tolist()
    [3.0, 1.0]
    """
    result = analysis.result_of(group)
    places = thin(*window(result, "all"), most=canvas.most_points)
    high, expected, low = (-np.log10(quantile) for quantile in null_quantiles(result.n_tests, places))
    labels = [style.plot_text(name) for name in names_of(analysis, names, result.raw.rows[places])]
    observed = finite(-result.raw.log10_p(places))
    traces = [
        style.band(style.NULL, expected, low, high, "95% band if all were null"),
        style.line(style.THRESHOLD, expected, expected, width=1, showlegend=False, hoverinfo="skip"),
        style.points(style.RAW, expected, observed, "Observed", 5, hovertext=labels, hoverinfo="text+y"),
    ]
    return style.figure(traces, style.axis("Expected −log10 p"), style.axis("Observed −log10 p"))

"""The histogram of the p-values."""

import numpy as np
import plotly.graph_objects as go

from fdr_core import Analysis
from fdr_core.analysis import p_value_bins
from fdr_explorer.figures import style
from fdr_explorer.figures.kind import FigureKind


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


HISTOGRAM = FigureKind(
    title="Histogram of the p-values",
    tab="Histogram",
    draw=lambda comparison, canvas=None: p_histogram(comparison.analysis, group=comparison.group),
    caption=lambda comparison, figure: "Histogram of the raw p-values.",
    is_cloud=False,
)

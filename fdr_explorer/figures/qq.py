"""The QQ plot: observed against expected −log10 p."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fdr_core import Analysis
from fdr_core.analysis import GroupResult, Ranking, SortedPValues, null_medians, null_quantiles
from fdr_core.arrays import Ints
from fdr_explorer.figures import style
from fdr_explorer.figures.canvas import SCREEN, Canvas
from fdr_explorer.figures.cloud import Cloud, draw, from_zero, padded
from fdr_explorer.figures.cloud_caption import caption
from fdr_explorer.figures.kind import FigureKind
from fdr_explorer.figures.series import Names, names_of, window
from fdr_explorer.figures.thinning import thin
from fdr_explorer.study.computed import Comparison
from fdr_explorer.study.coordinates import Coordinates, raw_heights


def qq_of(comparison: Comparison) -> Coordinates:
    result = comparison.result
    return comparison.cache.latest(qq_coordinates, result.raw, result.ranking, result.n_tests)


def qq_coordinates(raw: SortedPValues, ranking: Ranking, n_tests: int) -> Coordinates:
    expected = ranking.by_place(-np.log10(null_medians(n_tests, raw.size)))
    return Coordinates(expected, raw_heights(raw, ranking), "Expected −log₁₀ p", "Observed −log₁₀ p")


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


def _draw(comparison: Comparison, **options: Any) -> go.Figure:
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


_OPENING = (
    "QQ plot of observed against expected −log₁₀ p. If all tests are null and independent, the points follow the "
    "dashed line, and the band holds each of them 95% of the time."
)
QQ = FigureKind(title="QQ plot", tab="QQ", draw=_draw, caption=partial(caption, _OPENING), locate=qq_of)

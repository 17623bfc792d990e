"""The rank plot: Murray and Blume's Figures 1 and 2."""

from collections.abc import Collection, Sequence
from functools import partial
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fdr_core import Analysis
from fdr_core.analysis import GroupResult
from fdr_core.arrays import Floats, Ints
from fdr_explorer.figures import series, style
from fdr_explorer.figures.canvas import SCREEN, Canvas
from fdr_explorer.figures.error_rates import kind_of
from fdr_explorer.figures.labels import PlotArea
from fdr_explorer.figures.positions import locate, places_between, positions
from fdr_explorer.figures.series import Drawn, Names, Ranks, names_of
from fdr_explorer.figures.thinning import thin
from fdr_explorer.study.computed import Comparison
from fdr_explorer.study.decision import Decision
from fdr_explorer.wording.answer import cautions


def rank_plot(
    analysis: Analysis,
    *,
    names: Names = None,
    group: object = None,
    ranks: Ranks = None,
    log: bool = False,
    hide: Collection[str] = (),
    marked: Sequence[int] = (),
    canvas: Canvas = SCREEN,
) -> go.Figure:
    """Raw p, adjusted p, the FDR estimate and its lower bound, against the rank.

    With weights or a tested minimum effect, the p-value that decides takes the place of the raw one. In a long list,
    the raw p and the lower bound then appear only after a click in the legend.

    Parameters
    ----------
    analysis
        From `analyze`.
    names
        A name per input value, for the hover. By default a Series' index, or the row number.
    group
        Which group to draw; the first by default.
    ranks
        The first and last rank to draw, or ``"all"``. By default, those around the p-value cutoff.
    log
        Use a logarithmic axis.
    hide
        Any of ``"raw_p"``, ``"adjusted_p"``, ``"fdr"``, ``"fdr_lower_bound"``, ``"threshold"``,
        ``"rejection_line"``, ``"marks"``, and ``"bound_marks"`` for only those under the lower bound.
    marked
        The positions in the input, counted from 0, of tests to outline and name.
    canvas
        Where the figure will be drawn. It is not among the public arguments.

    Returns
    -------
    A Plotly figure.

    References
    ----------
    Murray and Blume (2021), F1000Research 10, 441, Figures 1 and 2.

    Examples
    --------
    >>> from fdr_core import analyze
    >>> rank_plot(analyze([0.005, 0.049, 0.05, 0.051, 0.7]), ranks=(1, 2)).data[0].y.tolist()
    [0.005, 0.049]
    """
    result, hidden = analysis.result_of(group), series.hidden_layers(hide)
    decision, (start, stop) = Decision.of([result]), series.window(result, ranks)
    first, last = positions(result, np.array([start, stop - 1]), "rank").tolist()
    log_x = log and ranks is not None and last > 1000 * first
    margin = 0.5 if log_x else max(0.5, (last - first + 1) / 100)
    ends = [first - margin, last + margin]
    if canvas.view:
        start, stop = places_between(result, canvas.view, "rank")
    if not decision.passes_by_rank and ranks is None and stop - start > canvas.most_points:
        # Space scattered points evenly, since extra ones around the cutoff would look like a cluster.
        places: Ints = np.linspace(start, stop - 1, canvas.most_points, dtype=np.int64)
    else:
        places = thin(start, stop, result.n_passing, canvas.most_points)
    drawn, x = Drawn.at(result, places, partial(names_of, analysis, names), log), positions(result, places, "rank")
    y_ends = drawn.y_range(hidden, None if canvas.view else series.view_floor(result, ranks))
    area = PlotArea(ends, y_ends, canvas.height(series.HEIGHT), canvas)
    has_line = "rejection_line" not in hidden and decision.passes_by_rank
    x_options: dict[str, Any] = (
        {"type": "log", "range": np.log10(ends).tolist(), "dtick": 1} if log_x else {"range": ends}
    )
    if stop - start <= 12 and x[-1] - x[0] < 12:
        x_options["dtick"] = 1
    ranked = decision.deciding_p.label.replace("Raw p", "p-value")
    title = f"Rank by {ranked[0].lower()}{ranked[1:]}" + (", among all comparisons" if result.is_pooled else "")
    x_axis = style.axis(title, tickformat=",d", **x_options)
    meta = {"x_axis": "rank", "thinned": places.size < stop - start}
    extra = [_rejection_line(result, x, ends, log)] if has_line else []
    return series.assemble(drawn, x, x_axis, area, hidden, meta, marked, extra=extra)


def _rejection_line(result: GroupResult, x: Floats, ends: list[float], log: bool) -> style.Trace:
    """Return the largest p-value that meets the threshold at each rank, as a line that is named at its right end."""
    # A single test gets a short line, since a dot would pass for its p-value.
    critical = result.critical_p(x).repeat(1 if x.size > 1 else 2)
    line = style.line(style.REJECTION, x if x.size > 1 else ends, np.log10(critical) if log else critical, width=1.5)
    label = {"text": [""] * (critical.size - 1) + [f" <br>{style.REJECTION.label}"], "textposition": "bottom left"}
    return line | label | {"mode": "lines+text", "showlegend": False, "hoverinfo": "skip", "uid": "stale"}


def _remark(comparison: Comparison) -> str | None:
    # In a long list the last few significant tests nearly always have such an FDR, so it is no news there.
    return " ".join(cautions(comparison)) if comparison.result.size <= series.SHORT_LIST else None


RANK = kind_of("By rank", rank_plot, locate=lambda comparison: locate(comparison.result, "rank"), remark=_remark)

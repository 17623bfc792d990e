"""The z-value plot: Murray and Blume's Figure 4."""

from collections.abc import Collection, Sequence
from functools import partial

import numpy as np
import plotly.graph_objects as go

from fdr_core import Analysis
from fdr_core.analysis import GroupResult
from fdr_core.arrays import Ints, finite
from fdr_core.zvalues import z_from_log10_p
from fdr_explorer.figures import series, style
from fdr_explorer.figures.canvas import SCREEN, Canvas
from fdr_explorer.figures.error_rates import kind_of
from fdr_explorer.figures.labels import PlotArea
from fdr_explorer.figures.positions import Axis, locate, places_between, positions
from fdr_explorer.figures.series import Drawn, Names, Ranks, names_of
from fdr_explorer.figures.thinning import thin
from fdr_explorer.study.computed import Comparison
from fdr_explorer.study.coordinates import Coordinates
from fdr_explorer.study.decision import RAW_P, Decision


def z_plot(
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
    """Raw p, adjusted p, the FDR estimate and its lower bound, against z.

    Parameters
    ----------
    analysis, names, group, ranks, log, hide, marked, canvas
        As for `rank_plot`.

    Returns
    -------
    A Plotly figure.

    References
    ----------
    Murray and Blume (2021), F1000Research 10, 441, Figure 4.

    Examples
    --------
    >>> from fdr_core import analyze
    >>> z_plot(analyze([0.05])).data[0].x.round(2).tolist()
    [1.96]
    """
    result, hidden = analysis.result_of(group), series.hidden_layers(hide)
    floor, axis = series.view_floor(result, ranks), z_axis(result, ranks)
    start, stop = places_between(result, canvas.view, axis) if canvas.view else series.window(result, ranks)
    falling, rising = _places_by_side(result, start, stop, axis, canvas.most_points)
    places = np.append(falling, rising[::-1])
    drawn = Drawn.at(result, places, partial(names_of, analysis, names), log)
    z = finite(positions(result, places, axis))
    in_view = z
    if floor is not None:
        farthest = abs(float(z_from_log10_p(np.array([floor]), result.settings.alternative)[0]))
        in_view = z.clip(-farthest, farthest)
    margin = max(0.05 if axis == "size of z" else 0.1, float(np.ptp(in_view)) / 40)
    ends = [float(in_view.min()) - margin, float(in_view.max()) + margin]
    y_ends = drawn.y_range(hidden, None if canvas.view else floor)
    area = PlotArea(ends, y_ends, canvas.height(series.HEIGHT), canvas)
    is_signed = result.prepared.z is not None or result.prepared.negative is not None
    title, ranked = "|z|" if axis == "size of z" and is_signed else "z-value", Decision.of([result]).deciding_p
    if ranked != RAW_P:
        title += f" of the {ranked.label[0].lower()}{ranked.label[1:]}"
    elif title == "|z|":
        title += ", up or down"
    meta = {"x_axis": axis, "thinned": places.size < stop - start}
    return series.assemble(drawn, z, style.axis(title, range=ends), area, hidden, meta, marked, gap_at=falling.size)


def z_axis(result: GroupResult, ranks: Ranks) -> Axis:
    """In the default view of a long list the two tails mirror each other around an empty middle, so it plots |z|."""
    is_folded = ranks is None and result.settings.alternative == "two-sided" and result.size > series.SHORT_LIST
    return "size of z" if is_folded else "z"


def _places_by_side(result: GroupResult, start: int, stop: int, axis: Axis, most: int) -> tuple[Ints, Ints]:
    """Return the indices to draw in each tail, thinned separately so that both keep their extremes and cutoff."""
    if axis == "size of z":
        return np.arange(0), thin(start, stop, result.n_passing, most)
    places = np.arange(start, stop)
    lower = result.at(places).in_lower_tail
    sides = [places[side] for side in (lower, ~lower)]
    most = most // sum(side.size > 0 for side in sides) if places.size > most else most
    first, second = (side[thin(0, side.size, int(np.searchsorted(side, result.n_passing)), most)] for side in sides)
    return first, second


def _locate(comparison: Comparison, ranks: Ranks = None) -> Coordinates:
    return locate(comparison.result, z_axis(comparison.result, ranks))


Z = kind_of("By z-value", z_plot, locate=_locate, moved_by=("ranks",))

"""The z-value plot: Murray and Blume's Figure 4."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fdr_core import Analysis
from fdr_core.analysis import GroupResult
from fdr_core.arrays import Bools, Floats, Ints, finite
from fdr_core.zvalues import z_from_log10_p
from fdr_explorer.figures import series, style
from fdr_explorer.figures.canvas import SCREEN, Canvas
from fdr_explorer.figures.labels import PlotArea
from fdr_explorer.figures.series import Drawn, Names, Ranks
from fdr_explorer.figures.thinning import thin

_HEIGHT = 370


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
    result, hidden = analysis.result_of(group), series.hidden_layers(hide) | {"ranked"}
    floor, two_sided = series.view_floor(result, ranks), result.settings.alternative == "two-sided"
    # In the default view of a long list the two tails mirror each other around an empty middle, so plot |z|.
    folded = floor is not None and two_sided and result.size > series.SHORT_LIST
    falling, rising = _places_by_side(result, *series.window(result, ranks), folded, canvas.most_points)
    places = np.append(falling, rising[::-1])

    def position(at: Ints) -> Floats:
        return np.abs(result.at(at).z) if folded else result.at(at).z

    drawn, z = Drawn.at(analysis, result, places, names, log), finite(position(places))
    in_view = z
    if floor is not None and not result.settings.tested_effect:
        farthest = abs(float(z_from_log10_p(np.array([floor]), result.settings.alternative)[0]))
        in_view = z.clip(-farthest, farthest)
    margin = max(0.05 if folded else 0.1, float(np.ptp(in_view)) / 40)
    ends = [float(in_view.min()) - margin, float(in_view.max()) + margin]
    area = PlotArea(ends, drawn.y_range(hidden, floor), canvas.height(_HEIGHT), canvas)
    # If more than z decides significance, the points form no curves and the significant ones no region.
    scattered: Collection[str] = () if result.cuts_by_p else drawn.looks
    if result.aggregation and result.is_in_p_order:
        scattered = ("adjusted_p",)
    traces = drawn.traces(z, hidden, falling.size, scattered) + drawn.threshold_line(ends, hidden)
    traces += drawn.off_scale(z, area)
    annotations: list[dict[str, Any]] = []
    if (at := series.places_of(result, marked)).size:
        labels = series.names_of(analysis, names, result.rows[at])
        rings, annotations = Drawn.at(analysis, result, at, names, log).marked(
            position(at), labels, area, drawn.pixels(z, area)
        )
        traces += rings
    shapes = _selected_regions(result, z, result.selected[places], ends) if result.cuts_by_p else []
    is_signed = result.prepared.z is not None or result.prepared.negative is not None
    x_axis = style.axis("Size of the z-value, up or down" if folded and is_signed else "z-value", range=ends)
    return style.figure(traces, x_axis, drawn.y_axis(list(area.y)), _HEIGHT, shapes=shapes, annotations=annotations)


def _places_by_side(result: GroupResult, start: int, stop: int, folded: bool, most: int) -> tuple[Ints, Ints]:
    """Return the indices to draw in each tail, thinned separately so that both keep their extremes and cutoff."""
    places = np.arange(start, stop)
    if not result.is_in_p_order:
        # Include tests with a strong raw p-value, even if a low weight or a small effect ranks them far back.
        raw_ranks = result.at().raw_ranks
        places = np.union1d(places, np.flatnonzero((raw_ranks > start) & (raw_ranks <= stop)))
    lower = np.zeros(places.size, dtype=bool) if folded else result.at(places).in_lower_tail
    sides = [places[side] for side in (lower, ~lower)]
    most = most // sum(side.size > 0 for side in sides) if places.size > most else most
    reach = series.past_selected(result)
    first, second = (side[thin(0, side.size, int(np.searchsorted(side, reach)), most)] for side in sides)
    return first, second


def _selected_regions(result: GroupResult, z: Floats, selected: Bools, ends: list[float]) -> list[dict[str, Any]]:
    """Return the shading of each tail, starting where every drawn test further out is significant."""
    alternative = result.settings.alternative
    strength = np.abs(z) if alternative == "two-sided" else z if alternative == "greater" else -z
    beyond = strength[selected & (strength >= strength[~selected].max(initial=-np.inf))]
    if not beyond.size:
        return []
    cut = float(beyond.min())
    regions = [(ends[0], -cut)] * (alternative != "greater") + [(cut, ends[1])] * (alternative != "less")
    return [series.selected_region(left, right) for left, right in regions if left < right]

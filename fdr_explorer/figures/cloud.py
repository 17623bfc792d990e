"""Draws the tests as a cloud of points, coloured by significance. The volcano, MA, Manhattan and QQ plots are clouds.

For the page and the captions, a figure's `layout.meta` says which p-value the line named "cutoff" stands for. Unless it
shows only a few tests, it also counts those that are `located` on the plot and those that are `drawn`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fdr_core.analysis import GroupResult
from fdr_core.arrays import Floats, Ints
from fdr_core.caching import cache_of
from fdr_explorer.figures import style
from fdr_explorer.figures.canvas import SCREEN, Canvas
from fdr_explorer.figures.labels import PlotArea, labels, rings
from fdr_explorer.figures.series import places_of
from fdr_explorer.figures.thinning import one_per_cell, within_budget
from fdr_explorer.formatting import from_log10
from fdr_explorer.study.coordinates import Coordinates
from fdr_explorer.study.decision import Decision

HEIGHT = 430
NOT_SIGNIFICANT = style.Look("Not significant", "#9aa2ae")
SIGNIFICANT = style.Look("Significant", style.UP.color)
_ALWAYS_DRAWN = 60


@dataclass(frozen=True, eq=False)
class Highlight:
    """A set of tests in a colour of its own."""

    places: Ints
    label: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Cloud:
    """What one kind of plot shows of a result. `draw` does the rest."""

    result: GroupResult
    names: Callable[[Ints], Sequence[str]]
    """Gives the names of some input rows."""
    at: Coordinates
    x_range: Sequence[float]
    y_range: Sequence[float]
    signs: Ints | None = None
    """The direction of each input row, if significant tests are coloured by it."""
    details: Sequence[Callable[[Ints], Sequence[str]]] = ()
    """Each gives a line of hover text, such as the effect, for the tests at some places."""
    shades: Callable[[Ints], Sequence[str]] | None = None
    """Gives the colours that the tests at some places have if they are not significant."""
    only: Ints | None = None
    """The places of the only tests to draw, if the y axis names each of them."""
    sizes: Callable[[Ints], Floats] | None = None
    """Gives the markers' diameters for the tests at some places."""
    x_axis: dict[str, Any] = field(default_factory=dict)
    y_axis: dict[str, Any] = field(default_factory=dict)
    shapes: Sequence[dict[str, Any]] = ()
    behind: Sequence[style.Trace] = ()
    """Traces to draw under the points."""
    p_axis: str | None = None
    """Which p-value y shows, "raw" or "adjusted", if the cutoff is to be drawn."""
    height: int = HEIGHT


def draw(
    cloud: Cloud,
    *,
    marked: Sequence[int] = (),
    n_labelled: int = 0,
    highlight: Highlight | None = None,
    canvas: Canvas = SCREEN,
) -> go.Figure:
    """Draw a cloud. The `marked` rows are outlined and labelled, or else the `n_labelled` strongest significant tests.

    A point's custom data is its index in the result.
    """
    result, at, picked = cloud.result, cloud.at, places_of(cloud.result, marked)
    named = picked if picked.size else at.to_label(result.selected_places, n_labelled)
    named = named[at.known[named]]
    area = PlotArea(cloud.x_range, cloud.y_range, canvas.height(cloud.height), canvas)
    places = _places_to_draw(cloud, area, named, highlight)
    traces = [*cloud.behind, *_points(cloud, places, highlight, canvas)]
    named = named if cloud.only is None else named[:0]
    if picked.size and named.size:
        traces.append(rings(at.x[named], at.y[named]))
    names = cloud.names(result.rows[named])
    annotations = labels(area, at.x[named], at.y[named], names, picked.size, area.pixels(at.x[places], at.y[places]))
    return style.figure(
        traces,
        style.axis(style.axis_text(at.x_title), range=list(cloud.x_range), **cloud.x_axis),
        style.axis(style.axis_text(at.y_title), range=list(cloud.y_range), **cloud.y_axis),
        canvas.fixed_height or cloud.height,
        shapes=[*_cutoff(cloud), *cloud.shapes],
        annotations=annotations,
        showlegend=True,
        meta={"p_axis": cloud.p_axis} | (_counts(at, places, canvas) if cloud.only is None else {}),
    )


def _counts(at: Coordinates, places: Ints, canvas: Canvas) -> dict[str, int]:
    is_in_view = at.inside(canvas.view) if canvas.view else at.known
    n_left_out = int(np.count_nonzero(is_in_view) - np.count_nonzero(is_in_view[places]))
    return {"located": at.n_known, "drawn": places.size, "thinned_in_view": n_left_out}


def from_zero(top: float) -> list[float]:
    """Return the range of an axis of −log10 p, with room for labels above its highest point."""
    return [-0.03 * max(top, 1.0), 1.12 * max(top, 1.0)]


def around_zero(low: float, high: float) -> list[float]:
    reach = 1.08 * max(-low, high) or 1.0
    return [-reach, reach]


def padded(low: float, high: float, share: float = 0.03) -> list[float]:
    margin = share * (high - low) or 0.5
    return [low - margin, high + margin]


def stating(title: str, values: Callable[[Ints], Floats]) -> Callable[[Ints], list[str]]:
    """Return a function that gives hover lines such as "log₂ fold change: 1.52" for the tests at some places."""
    text = style.plot_text(title, 40)
    return lambda places: [
        f"{text}: {v:,.0f}" if abs(v) >= 100 else f"{text}: {v:.3g}" for v in values(places).tolist()
    ]


def _places_to_draw(cloud: Cloud, area: PlotArea, named: Ints, highlight: Highlight | None) -> Ints:
    """Thin the tests in two steps, of which only the quick second one depends on the threshold."""
    result, at, canvas = cloud.result, cloud.at, area.canvas
    if cloud.only is not None:
        return cloud.only[at.known[cloud.only]]
    if at.n_known <= canvas.most_markers:
        return np.flatnonzero(at.known)
    frame, pixels = tuple(canvas.view or (*area.x, *area.y)), tuple(np.minimum(area.sizes[-1], 900).tolist())
    slot = canvas.millimetres, canvas.view is None
    seen = cache_of(at).latest(_one_per_pixel, at, frame, pixels, canvas.most_markers, slot=slot)
    significant, listed = result.selected_places, highlight.places if highlight else named[:0]
    layers = [seen[~result.selected[seen]], seen[result.selected[seen]]]
    if significant.size and significant[-1] >= significant.size:
        # A stronger test that is not significant may have taken the pixel of one that is.
        layers[1] = np.union1d(layers[1], _among(at, significant, frame, pixels))
    layers.append(_among(at, listed, frame, pixels))
    always = np.concatenate((named, significant[:_ALWAYS_DRAWN]))
    thinned = within_budget(at.x, at.y, layers, frame, pixels, canvas.most_markers - always.size)
    return np.union1d(thinned, always[at.known[always]])


def _one_per_pixel(at: Coordinates, frame: tuple[float, ...], pixels: tuple[float, ...], most: int) -> Ints:
    """Return the strongest test in each pixel, or all tests in the frame if there is room for them."""
    seen = one_per_cell(at.x, at.y, frame, pixels)
    if seen.size <= most and np.count_nonzero(inside := at.inside(frame)) <= most:
        return np.flatnonzero(inside)
    return seen


def _among(at: Coordinates, places: Ints, frame: Sequence[float], pixels: Sequence[float]) -> Ints:
    return places[one_per_cell(at.x[places], at.y[places], frame, pixels)]


def _points(cloud: Cloud, places: Ints, highlight: Highlight | None, canvas: Canvas) -> list[style.Trace]:
    """Return a trace for each kind of test. Its `meta.colors` lets a dragged threshold recolour it."""
    result, at, hover = cloud.result, cloud.at, np.array(_hover(cloud, places), dtype=object)
    significant = result.selected[places]
    listed = np.isin(places, highlight.places) if highlight else np.zeros(places.size, dtype=bool)
    sides = [(SIGNIFICANT, np.ones(places.size, dtype=bool))]
    if cloud.signs is not None:
        signs = cloud.signs[result.rows[places]]
        sides = [(style.UP, signs > 0), (style.DOWN, signs < 0)]
        if (signs == 0).any():
            sides.append((style.Look(SIGNIFICANT.label, style.REAL.color), signs == 0))
    if_not = np.array(cloud.shades(places) if cloud.shades else [NOT_SIGNIFICANT.color] * places.size, dtype=object)
    if_so = if_not.copy()
    for look, side in sides:
        if_so[side if result.passes_filter is None else side & result.passes_filter[places]] = look.color
    size = 7.0 if at.n_known <= 200 else 4.5 if canvas.millimetres else 5.5
    if not canvas.millimetres and at.n_known > 100 * places.size and not canvas.view:
        # Each marker stands for so many tests that gaps between them would mislead.
        size = 7.5

    def trace(look: style.Look, among: Any, opacity: float, colors: Sequence[Any]) -> style.Trace:
        chosen = places[among]
        drawn = style.points(look, at.x[chosen], at.y[chosen], size=size, customdata=chosen, hovertext=hover[among])
        drawn["marker"] |= {"symbol": "circle", "opacity": opacity, "line": {"width": 0}}
        if cloud.sizes:
            drawn["marker"]["size"] = cloud.sizes(chosen)
        drawn["meta"]["colors"] = [_one_or_each(c, among, look) for c in colors]
        return drawn | {"hoverinfo": "text"}

    traces = [trace(NOT_SIGNIFICANT, ~significant & ~listed, 0.6, (if_not, if_so))]
    traces[0]["marker"]["color"] = shades = traces[0]["meta"]["colors"][0]
    traces[0]["meta"]["color"] = shades if isinstance(shades, str) else shades[0]
    traces += [trace(look, significant & ~listed & side, 0.75, (if_not, if_so)) for look, side in sides]
    if highlight:
        own = np.full(places.size, style.BOUND.color, dtype=object)
        traces.append(trace(style.Look(highlight.label, style.BOUND.color), listed, 0.85, (own, own)))
    return traces


def _one_or_each(colors: Any, among: Any, look: style.Look) -> str | list[str]:
    each = colors[among].tolist()
    return each if len(set(each)) > 1 else each[0] if each else look.color


def _hover(cloud: Cloud, places: Ints) -> list[str]:
    chosen = cloud.result.at(places)
    lines = [[f"<b>{style.plot_text(name)}</b>" for name in cloud.names(cloud.result.rows[places])]]
    lines += [list(detail(places)) for detail in cloud.details]
    for label, logs in (("Raw p", chosen.log10_raw_p), ("Adjusted p", chosen.log10_adjusted)):
        lines.append([f"{label}: {from_log10(value)}" for value in logs.tolist()])
    return list(map("<br>".join, zip(*lines, strict=True)))


def _cutoff(cloud: Cloud) -> list[dict[str, Any]]:
    """Return the line that divides the significant tests from the others, if one line does.

    On raw p-values it is hidden while no test passes, so that a dragged threshold still finds it.
    """
    result = cloud.result
    if cloud.p_axis == "adjusted":
        return [style.level(-float(np.log10(result.settings.threshold)), name="cutoff")]
    if cloud.p_axis is None or not result.is_in_p_order or not Decision.of([result]).passes_by_rank:
        return []
    height = float(cloud.at.y[result.n_passing - 1]) if result.n_passing else 0.0
    return [style.level(height, name="cutoff", visible=bool(result.n_passing))]

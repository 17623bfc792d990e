"""Where tests stand along the horizontal axis of the rank plot and of the z-value plot."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from fdr_core.analysis import GroupResult
from fdr_core.arrays import Floats, Ints, finite
from fdr_explorer.figures import style
from fdr_explorer.study.coordinates import Coordinates
from fdr_explorer.study.decision import Decision

Axis = Literal["rank", "z", "size of z"]

SHADED_EDGES = {"significant to the left": "x1", "significant to the right": "x0"}
"""The shapes behind the significant tests, each with the edge that moves with the threshold."""

_FAR = 1e4


def positions(result: GroupResult, places: Ints | None, axis: Axis) -> Floats:
    """Return the x of the tests at these places. With weights or a minimum effect, z follows the p that decides."""
    chosen = result.at(places)
    if axis == "rank":
        return chosen.ranks("first")
    return np.abs(chosen.ranked_z) if axis == "size of z" else chosen.ranked_z


def locate(result: GroupResult, axis: Axis) -> Coordinates:
    """Return the positions of all tests, for a box. A test has several series, so its height does not count."""
    return Coordinates(finite(positions(result, None, axis)), np.broadcast_to(0.0, result.size), axis, "")


def places_between(result: GroupResult, view: Sequence[float], axis: Axis) -> tuple[int, int]:
    """Return the start and stop of the places that a zoomed view can show, with a neighbour on each side."""
    left, right = view[:2]
    if axis == "rank":
        low, high = left, right
    elif result.settings.alternative == "two-sided":
        low, high = -max(abs(left), abs(right)), -max(left, -right, 0)
    else:
        low, high = (-right, -left) if result.settings.alternative == "greater" else (left, right)

    def weakness(place: int) -> float:
        at = np.array([place])
        return float(positions(result, at, axis)[0] if axis == "rank" else -_strength(result, at)[0])

    places = range(result.size)
    start, stop = bisect_left(places, low, key=weakness), bisect_right(places, high, key=weakness)
    return max(0, start - 1), min(result.size, stop + 1)


def _strength(result: GroupResult, places: Ints) -> Floats:
    z, alternative = result.at(places).ranked_z, result.settings.alternative
    return np.abs(z) if alternative == "two-sided" else z if alternative == "greater" else -z


def shading_edge(result: GroupResult, n_passing: Ints, axis: Axis, shape: str) -> Floats:
    """Return where a shape of `SHADED_EDGES` ends if this many tests pass."""
    last = (n_passing - 1).clip(0)
    if axis == "rank":
        return positions(result, last, axis) + 0.5
    return _strength(result, last).clip(-_FAR, _FAR) * (1 if SHADED_EDGES[shape] == "x0" else -1)


def shaded(left: float, right: float) -> dict[str, Any]:
    """The shading behind significant tests, as a layout shape."""
    shade = {"fillcolor": style.ADJUSTED.tint(0.1), "line": {"width": 0}, "layer": "below"}
    return {"type": "rect", "x0": left, "x1": right, "yref": "paper", "y0": 0, "y1": 1, **shade}


def shading(result: GroupResult, axis: Axis, ends: Sequence[float], *, named: bool) -> list[dict[str, Any]]:
    """Return the shapes behind the tests that pass. There are none if those are not one stretch."""
    decision, (to_left, to_right) = Decision.of([result]), SHADED_EDGES
    alternative, is_signed = result.settings.alternative, axis == "z" and ends[0] < 0
    sides = [to_left] if axis == "rank" or alternative == "less" else [to_right]
    if is_signed and alternative == "two-sided":
        sides.append(to_left)
    shapes: list[dict[str, Any]] = []
    for name in sides if decision.passes_by_rank else ():
        edge = float(shading_edge(result, np.array([result.n_passing]), axis, name)[0])
        outer = min(ends[0], 0.5) if axis == "rank" else max(_FAR, *map(abs, ends)) * (1 if name == to_right else -1)
        shape = shaded(*((outer, edge) if name == to_left else (edge, outer)))
        has_room = (edge - ends[0] if name == to_left else ends[1] - edge) > 0.3 * (ends[1] - ends[0])
        if named and has_room and not shapes:
            shape["label"] = {
                "text": "Before the filter" if decision.filters else "Significant",
                "textposition": "bottom right" if name == to_left else "bottom left",
                "padding": 5,
            }
        shapes.append(shape | {"name": name, "visible": bool(result.n_passing)})
    return shapes

"""Names beside points, placed so that none covers another."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fdr_core.arrays import Floats
from fdr_explorer.figures import style
from fdr_explorer.figures.canvas import Canvas

_LONGEST = 24
_MOST_COST = 3.5
_AXES_WIDTH, _AXES_HEIGHT = 75, 100
_DISTANCES = (5, 16, 30, 48, 70, 100)
_ANGLES = np.radians([30, 150, 0, 180, 90, -30, -150, 60, 120, -90, -60, -120])


@dataclass(frozen=True)
class PlotArea:
    """The ranges of a plot's two axes, and its size."""

    x: Sequence[float]
    y: Sequence[float]
    height: int
    canvas: Canvas

    @property
    def sizes(self) -> Floats:
        """The width and height inside the axes, in pixels, for each width of the canvas."""
        return np.array([(w - _AXES_WIDTH, self.height - _AXES_HEIGHT) for w in self.canvas.widths], dtype=float)

    def pixels(self, x: Floats, y: Floats) -> Floats:
        """The position of each point, for each width of the canvas."""
        shares = np.column_stack([(v - ends[0]) / (ends[1] - ends[0]) for v, ends in ((x, self.x), (y, self.y))])
        return shares[:, None, :] * self.sizes


def labels(
    area: PlotArea, x: Floats, y: Floats, names: Sequence[str], n_marked: int, others: Floats | None = None
) -> list[dict[str, Any]]:
    """Return label annotations for as many of the points as have room, in order. The first `n_marked` are bold.

    `others` are the `pixels` of further points, which a label covers only if it must.
    """
    anchors, placed, found = area.pixels(x, y), list[tuple[Floats, Floats]](), []
    directions = np.column_stack((np.cos(_ANGLES), np.sin(_ANGLES)))
    for i, name in enumerate(names):
        text = style.plot_text(name, _LONGEST + 2 * (i < n_marked))
        half = area.canvas.font * np.array([0.34 * min(len(name), _LONGEST + 2) + 0.2, 0.68])
        offsets = np.concatenate(
            [directions * distance + np.sign(directions.round(3)) * half for distance in _DISTANCES]
        )
        centres = anchors[i] + offsets[:, None, :]
        free = ((centres >= half) & (centres <= area.sizes - half)).all(axis=(1, 2))
        for centre, other_half in (*placed, *((anchor, np.full(2, 3.0)) for anchor in anchors)):
            free &= ~(np.abs(centres - centre) < half + other_half).all(axis=2).any(axis=1)
        if not free.any():
            continue
        costs = np.arange(len(offsets)) / _ANGLES.size
        if others is not None:
            near = others[(np.abs(others[:, 0] - anchors[i, 0]) < _DISTANCES[-1] + 2 * half).all(axis=1), 0]
            costs += 0.7 * (np.abs(centres[:, None, 0] - near) < half + 2).all(axis=2).sum(axis=1)
        best = int(np.argmin(np.where(free, costs, np.inf)))
        # A name that nobody asked for is left out rather than set far away, or on top of other points.
        if i >= n_marked and costs[best] > _MOST_COST:
            continue
        placed.append((centres[best], half))
        line = {"arrowhead": 0, "arrowwidth": 0.8, "arrowcolor": style.RAW.color, "standoff": 3, "borderpad": 0}
        place = {"x": float(x[i]), "y": float(y[i]), "ax": float(offsets[best, 0]), "ay": float(-offsets[best, 1])}
        found.append(
            {"text": f"<b>{text}</b>" if i < n_marked else text, "font": {"size": area.canvas.font}} | line | place
        )
    return found


def rings(x: Floats, y: Floats) -> style.Trace:
    """Return the outlines of the tests that the user has marked. Each lies on a white one, for the dark theme."""
    trace = style.points(style.MARKED, np.tile(x, 2), np.tile(y, 2), size=10, hoverinfo="skip", showlegend=False)
    trace["marker"]["color"] = ["white"] * x.size + [style.MARKED.color] * x.size
    trace["marker"]["line"] = {"width": [3.6] * x.size + [1.5] * x.size}
    return trace

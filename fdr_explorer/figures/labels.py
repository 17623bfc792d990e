"""Names beside points, as Plotly annotations with leader lines."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fdr_core.arrays import Floats
from fdr_explorer.figures import style
from fdr_explorer.figures.canvas import Canvas
from fdr_explorer.figures.placing import place
from fdr_explorer.figures.text_size import text_width

Annotation = dict[str, Any]

_PREFIX = "label "
_LONGEST = 26
_AXES_WIDTH, _AXES_HEIGHT = 75, 100
_LEADER = {"arrowhead": 0, "arrowwidth": 0.7, "arrowcolor": style.RAW.color, "standoff": 2, "borderpad": 0}


@dataclass(frozen=True)
class PlotArea:
    """The ranges of a plot's two axes, and its size."""

    x: Sequence[float]
    y: Sequence[float]
    height: int
    canvas: Canvas
    margins: tuple[float, float] = (_AXES_WIDTH, _AXES_HEIGHT)
    """How much of the figure's width and height lies outside the axes."""

    @property
    def sizes(self) -> Floats:
        """The width and height inside the axes, in pixels, for each width of the canvas."""
        return np.maximum(np.array([(width, self.height) for width in self.canvas.widths]) - self.margins, 1.0)

    def pixels(self, x: Floats, y: Floats) -> Floats:
        """The position of each point, for each width of the canvas."""
        shares = np.column_stack([(v - ends[0]) / (ends[1] - ends[0]) for v, ends in ((x, self.x), (y, self.y))])
        return shares[:, None, :] * self.sizes


def labels(
    area: PlotArea, x: Floats, y: Floats, names: Sequence[str], n_marked: int, others: Floats | None = None
) -> list[Annotation]:
    """Return a label for each point. The first `n_marked` are bold, and one that has no room is not `visible`.

    `others` are the `pixels` of further points, which a label covers only if it must.
    """
    wanted = []
    for i, name in enumerate(names):
        text = style.plot_text(name, _LONGEST)
        about = {"name": _PREFIX + name.lstrip("←→↑↓ "), "text": f"<b>{text}</b>" if i < n_marked else text}
        wanted.append(about | {"x": float(x[i]), "y": float(y[i])} | _LEADER)
    return arranged(area, wanted, others)


def arranged(
    area: PlotArea,
    wanted: Sequence[Annotation],
    others: Floats | None = None,
    pinned: Mapping[int, tuple[float, float]] | None = None,
) -> list[Annotation]:
    """Give each label its place. Those `pinned`, by index, get these offsets in pixels, to the right and up."""
    font, offsets = area.canvas.font, np.full((len(wanted), 2), np.nan)
    anchors = area.pixels(*(np.array([label[axis] for label in wanted], dtype=float) for axis in "xy"))
    inside = np.flatnonzero(((anchors >= 0) & (anchors <= area.sizes)).all(axis=(1, 2))).tolist()
    if inside:
        halves = np.array([(text_width(wanted[i]["text"], font) / 2 + 2, 0.58 * font + 1) for i in inside])
        pins = {inside.index(i): offset for i, offset in (pinned or {}).items() if i in inside}
        data = np.zeros((0, 2)) if others is None else others[:, 0]
        offsets[inside] = place(anchors[inside], halves, area.sizes, data, pins)
    places = zip(wanted, np.nan_to_num(offsets).round(1).tolist(), np.isfinite(offsets[:, 0]).tolist(), strict=True)
    return [label | {"ax": dx, "ay": -dy, "visible": fits, "font": {"size": font}} for label, (dx, dy), fits in places]


def named_by(annotation: Mapping[str, Any]) -> str | None:
    """Return the full name that a label stands for, or None if the annotation is not a label."""
    name: str = annotation.get("name") or ""
    return name.removeprefix(_PREFIX) if name.startswith(_PREFIX) else None


def rings(x: Floats, y: Floats) -> style.Trace:
    """Return the outlines of the tests that the user has marked. Each lies on a white one, for the dark theme."""
    trace = style.points(style.MARKED, np.tile(x, 2), np.tile(y, 2), size=10, hoverinfo="skip", showlegend=False)
    trace["marker"]["color"] = ["white"] * x.size + [style.MARKED.color] * x.size
    trace["marker"]["line"] = {"width": [3.6] * x.size + [1.5] * x.size}
    return trace

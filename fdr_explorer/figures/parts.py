"""Takes a finished figure apart into plain dictionaries, and reads its series and points from them."""

import re
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fdr_core.arrays import Floats
from fdr_explorer.figures import style
from fdr_explorer.figures.style import Trace
from fdr_explorer.figures.text_size import plain_text


@dataclass(eq=False)
class Parts:
    """A copy of a figure's traces and layout. Plotly's own objects take far longer to change."""

    traces: list[Trace]
    layout: dict[str, Any]

    @classmethod
    def of(cls, figure: go.Figure) -> "Parts":
        return cls([trace.to_plotly_json() for trace in figure.data], deepcopy(figure.layout.to_plotly_json()))

    def figure(self) -> go.Figure:
        return style.figure(self.traces, {}, {}, **self.layout)

    @property
    def in_legend(self) -> list[Trace]:
        """The traces that have a name for the legend, and something to draw."""
        named = (trace for trace in self.traces if trace.get("name") and trace.get("showlegend") is not False)
        return [trace for trace in named if len(trace.get("x", ())) and trace.get("visible") is not False]

    @property
    def series(self) -> dict[str, list[Trace]]:
        """The traces of each series, by its name without any count. The one in the legend comes first."""
        found: dict[str, list[Trace]] = {}
        for first in (trace for trace in self.in_legend if not key_to(trace)):
            group = [t for t in self.traces if t is not first and t.get("legendgroup", "") == first.get("legendgroup")]
            found.setdefault(re.sub(r" \([\d,]+\)$", "", plain_text(first["name"])), []).extend([first, *group])
        return found

    def points(self, trace: Trace) -> Floats:
        """Return a trace's x and y as two columns, in the units of the main axes' ranges."""
        if trace.get("x") is None or trace.get("y") is None or trace.get("yaxis", "y") != "y":
            return np.zeros((0, 2))
        try:
            points = np.column_stack([np.asarray(trace[axis], dtype=float) for axis in "xy"])
        except ValueError:
            # The values are names of categories.
            return np.zeros((0, 2))
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(
                [self.layout[f"{axis}axis"].get("type") == "log" for axis in "xy"], np.log10(points), points
            )


def key_to(trace: Trace) -> str | None:
    """Return what a trace explains, such as "size" or a line's name, if it is only an entry of the legend."""
    return trace.get("meta", {}).get("key")


def title_of(axis: dict[str, Any]) -> str:
    return axis.get("title", {}).get("text") or ""


def color_of(trace: Trace) -> str | None:
    """Return a trace's first colour as #rrggbb, or None if its colours stand for numbers."""
    color = trace.get("marker", {}).get("color", trace.get("line", {}).get("color"))
    if color is not None and not isinstance(color, str):
        color = color[0]
    if not isinstance(color, str):
        return None
    if match := re.match(r"rgba?\((\d+), ?(\d+), ?(\d+)", color):
        return f"#{bytes(map(int, match.groups())).hex()}"
    return color.lower() if re.fullmatch("#[0-9a-fA-F]{6}", color) else None


def recolor(trace: Trace, color: str) -> None:
    """Give a trace another colour. What was translucent stays so, and alternating shades still alternate."""
    look = style.Look("", color)
    places = [
        (trace, "fillcolor"),
        *((trace.get(part, {}), "color") for part in ("marker", "line", "error_x", "error_y")),
    ]
    for part, key in places:
        if isinstance(old := part.get(key), str):
            opacity = re.fullmatch(r"rgba\(.*,(.*)\)", old)
            part[key] = look.tint(float(opacity[1])) if opacity else color
        elif old is not None:
            part[key] = [color if one == old[0] else look.tint(0.5) for one in old]

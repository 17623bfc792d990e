"""Takes a finished figure apart into plain dictionaries, which hold the series and scales that it declared."""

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
        """The traces of each series that the legend shows, by its name. The one in the legend comes first."""
        found: dict[str, list[Trace]] = {}
        for first in self.in_legend:
            if (name := _series_of(first)) and plain_text(name) not in found:
                found[plain_text(name)] = [first, *(t for t in self.traces if t is not first and _series_of(t) == name)]
        return found

    @property
    def scales(self) -> dict[str, str]:
        """The scale of each axis whose positions are logarithms."""
        return self.layout.get("meta", {}).get("scales", {})

    def has_named_ticks(self, axis: str) -> bool:
        """Whether an axis's ticks are names, such as those of genes or chromosomes."""
        return "ticktext" in self.layout[axis] and axis not in self.scales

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


def _series_of(trace: Trace) -> str | None:
    return trace.get("meta", {}).get("series")


def color_of(trace: Trace) -> str:
    return trace["meta"]["color"]


def recolor(trace: Trace, color: str) -> None:
    """Give a series' trace another colour. What was translucent stays so, and alternating shades still alternate."""
    look, tint = style.Look("", color), trace["meta"].get("tint")
    trace["meta"]["color"], fill = color, look.tint(tint) if tint else color
    if "fillcolor" in trace:
        trace["fillcolor"] = fill
    for part in ("marker", "line", "error_x", "error_y"):
        if isinstance(old := trace.get(part, {}).get("color"), str):
            trace[part]["color"] = fill if part == "marker" else color
        elif old is not None:
            trace[part]["color"] = [color if one == old[0] else look.tint(0.5) for one in old]

"""The figures' shared colours, markers and trace builders.

Each quantity has one colour and marker. They follow Okabe and Ito, in tones that suit light and dark themes.
"""

import html
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fdr_core.arrays import Floats

Trace = dict[str, Any]


@dataclass(frozen=True)
class Look:
    """How one quantity is drawn everywhere."""

    label: str
    color: str
    symbol: str = "circle"
    dash: str = "solid"

    def tint(self, opacity: float) -> str:
        red, green, blue = bytes.fromhex(self.color[1:])
        return f"rgba({red},{green},{blue},{opacity})"


RAW = Look("Raw p", "#7b8594")
ADJUSTED = Look("Adjusted p", "#2482d4", "triangle-up")
FDR = Look("FDR estimate", "#dd5f12", "diamond")
BOUND = Look("Lower bound", "#00a076", "square")
RANKED = Look("Ranked by", "#a07850", "hexagon")
Q_VALUE = Look("q-value", "#cc6aa5", "triangle-down")
LOCAL_FDR = Look("Local FDR", "#8d6ae0", "star")
THRESHOLD = Look("Threshold", "#8b8f98", dash="dash")
REJECTION = Look("Rejection line", "#7b8594", dash="dot")
NULL = Look("Null", "#7b8594")
REAL = Look("Real effect", "#dc9600", "triangle-up")
UP = Look("Up", "#d1495b", "triangle-up")
DOWN = Look("Down", "#2482d4", "triangle-down")
MARKED = Look("Marked", "#1a1d23", "circle-open")
BOXED = Look("In the box", "#00a076", "line-ns-open")
MIXTURE = Look("Mixture", "#1ba3b5")

CATEGORIES = (
    "#2482d4",
    "#dd5f12",
    "#00a076",
    "#cc6aa5",
    "#dc9600",
    "#8d6ae0",
    "#1ba3b5",
    "#a07850",
    "#7b8594",
    "#97a11c",
)
DASHES = ("solid", "dash", "dot", "dashdot")

_AXIS = {"gridcolor": "#e7e9ee", "zeroline": False, "automargin": True}
_TEMPLATE = {"layout": {"plot_bgcolor": "white", "xaxis": _AXIS, "yaxis": _AXIS}}


def category(index: int, label: str) -> Look:
    return Look(label, CATEGORIES[index % len(CATEGORIES)], dash=DASHES[index % len(DASHES)])


def figure(
    traces: Sequence[Trace], x: dict[str, Any], y: dict[str, Any], height: int = 340, **layout: Any
) -> go.Figure:
    defaults = {
        "template": _TEMPLATE,
        "height": height,
        "margin": {"l": 10, "r": 10, "t": 36, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "tracegroupgap": 0},
        "legend2": {"orientation": "h", "x": 0, "y": 0, "yref": "container", "yanchor": "bottom"},
        "hoverlabel": {"align": "left", "namelength": -1},
        "xaxis": x,
        "yaxis": y,
    }
    # Plotly's validation takes longer than the analysis, so the tests do it. A caller's later changes still need it.
    drawn = go.Figure({"data": list(traces), "layout": defaults | layout}, _validate=False)
    for part in (drawn, drawn.layout, *drawn.data):
        part._validate = True
    return drawn


def titled(drawn: go.Figure, text: str) -> go.Figure:
    """The figure with a user's text as its title, above the legend."""
    title = {"text": plot_text(text), "x": 0.01, "y": 0.98, "yanchor": "top"}
    return drawn.update_layout(title=title, margin_t=(drawn.layout.margin.t or 0) + 50, height=drawn.layout.height + 50)


def axis(title: str, **options: Any) -> dict[str, Any]:
    return {"title": {"text": title, "standoff": 14}, "exponentformat": "e", "minexponent": 6, **options}


def line(look: Look, x: Any, y: Any, name: str | None = None, width: float = 2, **options: Any) -> Trace:
    stroke = {"color": look.color, "width": width, "dash": look.dash, "shape": options.pop("shape", "linear")}
    return {"type": "scatter", "mode": "lines", "name": name or look.label, "x": x, "y": y, "line": stroke} | options


def points(look: Look, x: Any, y: Any, name: str | None = None, size: float = 7, **options: Any) -> Trace:
    marker = {"color": look.color, "symbol": look.symbol, "size": size}
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name or look.label,
        "x": x,
        "y": y,
        "marker": marker,
    } | options


def band(look: Look, x: Floats, low: Floats, high: Floats, name: str, **options: Any) -> Trace:
    outline = line(look, np.append(x, x[::-1]), np.append(low, high[::-1]), name, 0, hoverinfo="skip")
    return outline | {"fill": "toself", "fillcolor": look.tint(0.18)} | options


def bars(look: Look, edges: Floats, heights: Any, name: str, opacity: float = 0.45) -> Trace:
    marker = {"color": look.tint(opacity), "line": {"width": 0}}
    centres = (edges[1:] + edges[:-1]) / 2
    return {"type": "bar", "name": name, "x": centres, "y": heights, "width": np.diff(edges) * 0.94, "marker": marker}


def upright(x: float, look: Look = THRESHOLD, label: str = "") -> dict[str, Any]:
    """A vertical line across the plot, as a layout shape."""
    text = {"text": f" {label}", "textposition": "end", "textangle": 0, "xanchor": "left", "yanchor": "top"}
    stroke = {"color": look.color, "dash": look.dash, "width": 1.5}
    return {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "line": stroke, "label": text}


def level(y: float, look: Look = THRESHOLD, **options: Any) -> dict[str, Any]:
    """A horizontal line across the plot, as a layout shape."""
    stroke = {"color": look.color, "dash": look.dash, "width": 1.2}
    return {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": y, "y1": y, "line": stroke} | options


def axis_text(title: str) -> str:
    """An axis title that is safe from Plotly's markup, with real subscripts, since not every font has ₂."""
    return plot_text(title).replace("₂", "<sub>2</sub>").replace("₁₀", "<sub>10</sub>")


def plot_text(text: str, limit: int = 70) -> str:
    """A user's text, safe from Plotly's markup."""
    return html.escape(text if len(text) <= limit else text[: limit - 1] + "…", quote=False)


def probability_axis(low: float, high: float) -> dict[str, Any]:
    """An axis for logarithms of probabilities from `low` to `high`, labelled with the probabilities themselves."""
    stride = max(1, round((high - low) / 7))
    ticks = [float(power) for power in range(0, math.floor(low) - 1, -stride)]
    if high - low < 3.2:
        ticks += [power + math.log10(times) for power in ticks[1:] for times in (2, 5)]
    text = [f"{10**tick:.1g}" if tick >= -4 else "" if tick % 1 else f"10<sup>−{-tick:.0f}</sup>" for tick in ticks]
    return axis("Probability (log scale)", range=[low, high], tickvals=ticks, ticktext=text)

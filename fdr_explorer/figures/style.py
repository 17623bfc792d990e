"""The figures' shared colours, markers and trace builders.

Each quantity has one colour and marker. They follow Okabe and Ito, in tones that suit light and dark themes.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fdr_core.arrays import Floats
from fdr_explorer.figures.plotly_internals import unvalidated_figure
from fdr_explorer.figures.text_size import escaped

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
    defaults: dict[str, Any] = {
        "template": _TEMPLATE,
        "height": height,
        "margin": {"l": 10, "r": 10, "t": 36, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "tracegroupgap": 0},
        "legend2": {"orientation": "h", "x": 0, "y": 0, "yref": "container", "yanchor": "bottom"},
        "hoverlabel": {"align": "left", "namelength": -1},
        "xaxis": x,
        "yaxis": y,
    }
    layout = defaults | layout
    # Plotly's axes have no place for what `axis` declares, so it travels in the layout's meta.
    if scales := {key: layout[key].pop("scale") for key in ("xaxis", "yaxis") if "scale" in layout[key]}:
        layout["meta"] = layout.get("meta", {}) | {"scales": scales}
    return unvalidated_figure(traces, layout)


def titled(drawn: go.Figure, text: str) -> go.Figure:
    """The figure with a user's text as its title, above the legend."""
    title = {"text": plot_text(text), "x": 0.01, "y": 0.98, "yanchor": "top"}
    return drawn.update_layout(title=title, margin_t=(drawn.layout.margin.t or 0) + 50, height=drawn.layout.height + 50)


def axis(title: str, **options: Any) -> dict[str, Any]:
    """An axis. If its positions are logarithms of what its ticks say, give it the `scale` "log10" or "probability"."""
    return {"title": {"text": title, "standoff": 14}, "exponentformat": "e", "minexponent": 6, **options}


def of_series(look: Look, name: str | None = None, tint: float | None = None) -> Trace:
    """Declare the series that a trace belongs to, for the editor and the caption. `tint` is the opacity of its fill."""
    name = name or look.label
    return {"name": name, "meta": {"series": name, "color": look.color, "tint": tint}}


def line(look: Look, x: Any, y: Any, name: str | None = None, width: float = 2, **options: Any) -> Trace:
    stroke = {"color": look.color, "width": width, "dash": look.dash, "shape": options.pop("shape", "linear")}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "line": stroke} | of_series(look, name) | options


def points(look: Look, x: Any, y: Any, name: str | None = None, size: float = 7, **options: Any) -> Trace:
    marker = {"color": look.color, "symbol": look.symbol, "size": size}
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "marker": marker} | of_series(look, name) | options


def with_count(trace: Trace, count: int) -> Trace:
    """The trace with a count after its name in the legend. The series keeps its name, whatever the count."""
    return trace | {"name": f"{trace['name']} ({count:,})"}


def band(look: Look, x: Floats, low: Floats, high: Floats, name: str, opacity: float = 0.18, **options: Any) -> Trace:
    outline = line(look, np.append(x, x[::-1]), np.append(low, high[::-1]), name, 0, hoverinfo="skip", **options)
    return outline | {"fill": "toself", "fillcolor": look.tint(opacity)} | of_series(look, name, opacity)


def bars(look: Look, edges: Floats, heights: Any, name: str, opacity: float = 0.45) -> Trace:
    marker = {"color": look.tint(opacity), "line": {"width": 0}}
    shape = {"x": (edges[1:] + edges[:-1]) / 2, "y": heights, "width": np.diff(edges) * 0.94}
    return {"type": "bar", "marker": marker} | shape | of_series(look, name, opacity)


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
    return escaped(text if len(text) <= limit else text[: limit - 1] + "…")


def probability_axis(low: float, high: float) -> dict[str, Any]:
    """An axis for logarithms of probabilities from `low` to `high`, labelled with the probabilities themselves."""
    stride = max(1, round((high - low) / 7))
    ticks = [float(power) for power in range(0, math.floor(low) - 1, -stride)]
    if high - low < 3.2:
        ticks += [power + math.log10(times) for power in ticks[1:] for times in (2, 5)]
    text = [f"{10**tick:.1g}" if tick >= -4 else "" if tick % 1 else f"10<sup>−{-tick:.0f}</sup>" for tick in ticks]
    return axis("Probability (log scale)", scale="probability", range=[low, high], tickvals=ticks, ticktext=text)


def round_ticks(low: float, high: float, most: int) -> list[float]:
    """Return up to about `most` round numbers between two ends."""
    rough = (high - low) / most or 1.0
    power = 10 ** math.floor(math.log10(rough))
    step = next(times * power for times in (1, 2, 5, 10) if times * power >= rough)
    return [step * count for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def log_ticks(low: float, high: float) -> dict[str, Any]:
    """Return ticks that label an axis of log10 values with the values themselves."""
    if high - low < 1:
        values = round_ticks(10**low, 10**high, 5)
        return {"tickvals": np.log10(values).tolist(), "ticktext": [f"{value:,g}" for value in values]}
    powers = range(math.floor(low), math.ceil(high) + 1, math.ceil((high - low) / 7))
    ticks = [(times, power) for power in powers for times in ((1, 2, 5) if high - low < 2.5 else (1,))]
    return {
        "tickvals": [math.log10(times) + power for times, power in ticks],
        "ticktext": [
            f"{times * 10.0**power:,g}"
            if -4 <= power <= 4
            else f"{f'{times}×' if times > 1 else ''}10<sup>{power}</sup>".replace("-", "−")
            for times, power in ticks
        ],
    }

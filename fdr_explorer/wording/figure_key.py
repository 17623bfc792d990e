"""The part of a caption that any figure has: what its colours and markers mean, and which points it leaves out."""

import colorsys
from collections.abc import Iterable, Mapping
from typing import Any

from fdr_core.notes import counted

# The largest hue, in degrees, that has each name.
_HUES = {15: "red", 33: "orange", 47: "amber", 65: "yellow", 170: "green", 192: "teal", 250: "blue", 295: "purple"}
_HUES |= {340: "pink", 360: "red"}
_MARKERS = {"triangle": "triangles", "diamond": "diamonds", "square": "squares", "star": "stars", "arrow": "arrows"}
_MARKERS |= {"hexagon": "hexagons", "circle": "circles", "x": "crosses", "cross": "crosses"}
_DASHES = {"solid": "line", "dash": "dashed line", "dashdot": "dash-dotted line"}
# Only our own names lose their capital, since a series may also be named by the user.
_OURS = ("Significant", "Not significant", "Raw p", "Adjusted p", "Weighted p", "Lower bound")
_MEANINGS = {"Up": "significant, up", "Down": "significant, down"} | {name: name.lower() for name in _OURS}


def color_name(color: str) -> str:
    """Return the everyday name of a colour that is written as #rrggbb."""
    hue, saturation, value = colorsys.rgb_to_hsv(*(part / 255 for part in bytes.fromhex(color[1:])))
    if value < 0.22:
        return "black"
    if saturation < (0.3 if 190 < 360 * hue < 250 and value < 0.8 else 0.15):
        return "white" if value > 0.95 else "grey"
    name = next(name for largest, name in _HUES.items() if 360 * hue <= largest)
    if name in ("orange", "amber") and value < 0.7:
        return "brown"
    return "pink" if name == "red" and saturation < 0.4 else name


def series_sentences(series: Iterable[tuple[str, str, Mapping[str, Any]]]) -> list[str]:
    """Return a sentence such as "Blue line: adjusted p." for each series, given by its name, colour and trace."""
    return [
        f"{color_name(color).capitalize()} {_mark(trace)}: {_MEANINGS.get(name, name)}."
        for name, color, trace in series
    ]


def _mark(trace: Mapping[str, Any]) -> str:
    if trace.get("type") == "bar":
        return "bars"
    if trace.get("fill"):
        return "band"
    if "lines" in trace.get("mode", ""):
        return _DASHES.get(trace.get("line", {}).get("dash", "solid"), "dotted line")
    symbol = trace.get("marker", {}).get("symbol", "circle")
    is_open = isinstance(symbol, str) and symbol.endswith("-open")
    shape = str(symbol if isinstance(symbol, str) else symbol[0]).split("-")[0]
    return ("open " if is_open else "") + _MARKERS.get(shape, "points")


def left_out(meta: Mapping[str, Any]) -> list[str]:
    """Return sentences about the points that are not drawn, from a figure's `layout.meta`."""
    said, outside = [], meta.get("outside", 0)
    if outside:
        said.append(f"{counted(outside, 'test lies', 'tests lie')} outside the plotted range.")
    elif meta.get("is_cropped") and "outside" not in meta:
        said.append("Some values lie outside the plotted range.")
    if meta.get("drawn", 0) < (in_range := meta.get("located", 0) - outside):
        said.append(f"Overlapping points were thinned: {meta['drawn']:,} of {in_range:,} are drawn.")
    elif meta.get("thinned"):
        said.append("Overlapping points were thinned.")
    return said

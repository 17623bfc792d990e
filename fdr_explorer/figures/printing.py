"""Lays a figure out for a journal: black on white, at an exact size, with margins that are known beforehand."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fdr_core.arrays import Floats
from fdr_explorer.figures import style
from fdr_explorer.figures.canvas import Canvas
from fdr_explorer.figures.labels import PlotArea, arranged, named_by
from fdr_explorer.figures.parts import Parts, title_of
from fdr_explorer.figures.style import Trace
from fdr_explorer.figures.text_size import as_markup, text_width, wrapped

_INK = "#111111"
_AXIS = {"showline": True, "linecolor": _INK, "linewidth": 0.8, "ticks": "outside", "ticklen": 3, "tickcolor": _INK}
_LINE_HEIGHT = 1.3
_STANDOFF = 5
_RIGHT = 12
_SMALLEST_FONT = 5 * 96 / 72
_MOST_LEGEND_SHARE = 0.2
# Plotly starts an entry's text 40 pixels from its left edge. A line fills most of that, and a marker only the middle.
_TEXT_START, _LINE_START, _MARKER_START, _ENTRY_GAP = 40, 5, 6, 13


def lay_out(parts: Parts, canvas: Canvas, title: str, pinned: Mapping[int, tuple[float, float]]) -> None:
    """Change a figure into its printed form. `pinned` has the offsets of dragged labels, by their index."""
    layout, font, width = parts.layout, canvas.font, canvas.widths[0]
    x_axis, y_axis = layout["xaxis"], layout["yaxis"]
    height = _height(parts, canvas)
    _restyle(parts, canvas)
    left = _margin(y_axis, _widest_tick(layout), font, height - 6 * font)
    bottom = _margin(x_axis, _LINE_HEIGHT * font, font, width - left)
    heading = wrapped(f"<b>{as_markup(title)}</b>", 1.25 * font, width - 8) if title else ""
    above = _n_lines(heading) * _LINE_HEIGHT * 1.15 * font + 4 * bool(title)
    rows = _legend_rows(parts, font, width - _RIGHT)
    pitch = 1.4 * font
    legend = pitch * len(rows) + 0.8 * font
    if not canvas.fixed_height:
        height = max(height, math.ceil(legend / _MOST_LEGEND_SHARE)) + round(above)
    top = math.ceil(above + legend)
    area = PlotArea(x_axis.get("range"), y_axis.get("range"), height, canvas, (left + _RIGHT, top + bottom))
    layout |= {"width": width, "height": height, "margin": {"l": left, "r": _RIGHT, "t": top, "b": bottom}}
    layout["margin"]["autoexpand"] = not _has_known_margins(parts)
    baseline = 1 - (1.15 * font + 3) / height
    layout["title"] = {"text": heading, "font": {"size": 1.15 * font}, "x": 0.5, "y": baseline, "yanchor": "bottom"}
    _place_legend(parts, rows, area, pitch, left)
    notes = layout.get("annotations", [])
    if wanted := [note for note in notes if named_by(note) is not None]:
        plain = [note | {"text": note["text"].replace("<b>", "").replace("</b>", "")} for note in wanted]
        others = [note for note in notes if named_by(note) is None]
        smaller = replace(area, canvas=replace(canvas, font=max(0.9 * font, _SMALLEST_FONT)))
        layout["annotations"] = arranged(smaller, plain, _ink(parts, area), pinned) + others


def _has_known_margins(parts: Parts) -> bool:
    """Whether our margins hold all that is outside the axes. Otherwise Plotly must be free to widen them."""
    layout = parts.layout
    is_fixed = all(None not in layout[axis].get("range", [None]) for axis in ("xaxis", "yaxis"))
    has_scale = any("colorbar" in trace or "colorbar" in trace.get("marker", ()) for trace in parts.traces)
    is_upright = not parts.has_named_ticks("xaxis") or layout["xaxis"].get("tickangle") == 0
    return is_fixed and is_upright and not has_scale


def _height(parts: Parts, canvas: Canvas) -> int:
    """Return the height without a title. A figure with a row for each name keeps the height that those need."""
    own, layout = int(parts.layout.get("height") or 340), parts.layout
    named = (axis for key, axis in layout.items() if key.startswith("yaxis") and parts.has_named_ticks(key))
    needed = round(2.3 * canvas.font * sum(len(axis["ticktext"]) for axis in named)) + 90
    return canvas.fixed_height or max(canvas.height(own), min(own, needed))


def _restyle(parts: Parts, canvas: Canvas) -> None:
    layout = parts.layout
    layout |= {"paper_bgcolor": "white", "plot_bgcolor": "white"}
    layout["font"] = {"family": "Arial, Helvetica, sans-serif", "size": canvas.font, "color": _INK}
    for key, axis in layout.items():
        if key.startswith(("xaxis", "yaxis")):
            tick_font = {"size": min(canvas.font, axis.get("tickfont", {}).get("size", canvas.font))}
            axis |= _AXIS | {"showgrid": axis.get("showgrid", parts.has_named_ticks(key) and key == "yaxis")}
            axis |= {"tickfont": tick_font}
            axis["title"] = {"text": title_of(axis), "font": {"size": canvas.font}, "standoff": _STANDOFF}
    # The margin makes room for long names, so a lone axis need not.
    if "xaxis2" not in layout:
        layout["xaxis"].pop("domain", None)
    # A leader line shows which point is named, so it needs no outline.
    parts.traces = [trace for trace in parts.traces if trace.get("name") != style.MARKED.label]
    scale = 0.75 if canvas.widths[0] <= 500 else 1.0
    for drawn in (*parts.traces, *layout.get("shapes", ())):
        if "size" in drawn.get("marker", {}):
            drawn["marker"]["size"] = (scale * np.asarray(drawn["marker"]["size"])).tolist()
        _fold_opacity(drawn.get("marker", {}))
        if "fillcolor" in drawn and "label" in drawn:
            # Above the threshold, the shading of the significant tests has no curves for its label to touch.
            drawn["label"]["textposition"] = drawn["label"]["textposition"].replace("bottom", "top")
        if "width" in drawn.get("line", {}):
            drawn["line"] = drawn["line"] | {"width": 0.75 * drawn["line"]["width"]}


def _fold_opacity(marker: dict[str, Any]) -> None:
    """Move a marker's opacity into its colour. A PDF would hold each translucent marker as a layer of its own."""
    colors, opacity = marker.get("color", ()), marker.get("opacity")
    distinct = {colors} if isinstance(colors, str) else set(colors)
    if isinstance(opacity, float) and distinct and all(str(color).startswith("#") for color in distinct):
        tints = {color: style.Look("", color).tint(opacity) for color in distinct}
        marker |= {"opacity": 1, "color": tints[colors] if isinstance(colors, str) else [tints[c] for c in colors]}


def _n_lines(markup: str) -> int:
    return markup.count("<br>") + bool(markup)


def _widest_tick(layout: dict[str, Any]) -> float:
    texts = ["0.00"] if "range" not in layout["yaxis"] else []
    for key, axis in layout.items():
        if key.startswith("yaxis") and "ticktext" in axis:
            texts += map(str, axis["ticktext"])
        elif key == "yaxis" and None not in (ends := axis.get("range", [None])):
            texts += [f"{tick:,g}".replace("-", "−") for tick in style.round_ticks(min(ends), max(ends), 12)]
    font, gap = layout["yaxis"]["tickfont"]["size"], layout["yaxis"].get("ticklabelstandoff", 0)
    return gap + max((text_width(text, font) for text in texts), default=0)


def _margin(axis: dict[str, Any], ticks: float, font: float, length: float) -> int:
    """Wrap an axis's title to its length, and return the room that the title and the ticks' labels need."""
    axis["title"]["text"] = title = wrapped(title_of(axis), font, length)
    return math.ceil(8 + ticks + bool(title) * (_STANDOFF + 4) + _n_lines(title) * _LINE_HEIGHT * font)


def _legend_rows(parts: Parts, font: float, width: float) -> list[list[Trace]]:
    rows, entries = list[list[Trace]](), parts.in_legend
    for trace in entries if parts.layout.get("showlegend", len(parts.traces) > 1) else ():
        if not rows or _row_width([*rows[-1], trace], font) > width:
            rows.append([])
        rows[-1].append(trace)
    return rows


def _row_width(row: list[Trace], font: float) -> float:
    return sum(_TEXT_START - _start(trace) + text_width(trace["name"], font) + _ENTRY_GAP for trace in row)


def _start(trace: Trace) -> float:
    return _LINE_START if "lines" in trace.get("mode", "") else _MARKER_START


def _place_legend(parts: Parts, rows: list[list[Trace]], area: PlotArea, pitch: float, left: float) -> None:
    """Make each entry a legend of its own. Plotly would wrap one legend into a tall grid of wide columns."""
    (width, height), layout, font = area.sizes[0].tolist(), parts.layout, area.canvas.font
    for key in [key for key in layout if key.startswith("legend")]:
        del layout[key]
    for trace in parts.traces:
        trace["legend"] = "legend"
    widest = max((_row_width(row, font) for row in rows), default=0)
    start = -min(max(0, widest - width - _RIGHT), left - _MARKER_START)
    entries = ((row, number, place) for number, row in enumerate(rows) for place in range(len(row)))
    for count, (row, number, place) in enumerate(entries, 2):
        x, y = start + _row_width(row[:place], font) - _start(row[place]), pitch * (len(rows) - number - 0.3)
        row[place]["legend"] = key = f"legend{count}"
        layout[key] = {"x": x / width, "y": 1 + y / height, "xanchor": "left", "yanchor": "middle"}
        layout[key]["bgcolor"] = "rgba(0,0,0,0)"
    layout["showlegend"] = bool(rows)


def _ink(parts: Parts, area: PlotArea) -> Floats:
    """Return the pixels of all points, and of points along all lines, which labels should leave uncovered."""
    found = [np.zeros((0, 2))]
    for trace in parts.traces:
        points = parts.points(trace)
        found.append(_along(points, 2000) if "lines" in trace.get("mode", "") else points)
    for shape in parts.layout.get("shapes", ()):
        if shape.get("type") == "line" and shape.get("visible", True):
            ends = [
                own if shape.get(f"{axis}ref") == "paper" else (shape[f"{axis}0"], shape[f"{axis}1"])
                for axis, own in (("x", area.x), ("y", area.y))
            ]
            found.append(_along(np.array(ends, dtype=float).T, 100))
    points = np.concatenate(found)
    return area.pixels(*points[np.isfinite(points).all(axis=1)].T)


def _along(corners: Floats, count: int) -> Floats:
    if len(corners) < 2:
        return corners
    steps, at = np.linspace(0, len(corners) - 1, count), np.arange(len(corners))
    return np.column_stack([np.interp(steps, at, values) for values in corners.T])

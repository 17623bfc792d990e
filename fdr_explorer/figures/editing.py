"""Applies the user's choices to any figure. The export, the HTML report and `Result.plot` all draw through here."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fdr_core.errors import RefusalError
from fdr_explorer.columns.lookup import match_identifiers
from fdr_explorer.figures.axes import Axis
from fdr_explorer.figures.canvas import COLUMN_MM, PAGE_MM, printed
from fdr_explorer.figures.catalog import FIGURES
from fdr_explorer.figures.labels import Annotation, named_by
from fdr_explorer.figures.parts import Parts, color_of, key_to, recolor
from fdr_explorer.figures.positions import SHADED_EDGES
from fdr_explorer.figures.printing import lay_out
from fdr_explorer.figures.series import places_of
from fdr_explorer.study.computed import Comparison
from fdr_explorer.study.figure_choices import MILLIMETRES, MOST_NAMED, FigureChoices, choices_for
from fdr_explorer.wording import figure_key

_SMALLEST_PLOT = 45


@dataclass(frozen=True)
class Layer:
    """A series or a line that the user can hide. A series of one colour can also be given another."""

    name: str
    color: str | None
    is_shown: bool


@dataclass(frozen=True, kw_only=True)
class Edited:
    """A figure in its printed form, and what an editor needs to know about it."""

    figure: go.Figure
    millimetres: tuple[float, float]
    axes: tuple[Axis, Axis]
    layers: list[Layer]
    labels: list[Annotation]
    """The labels of all named points. Those that are not drawn are not `visible`."""
    unknown: list[str]
    """The names that the user asked for, but that no test has."""
    problems: list[str]
    """Why a chosen range was not used, or the chosen size does not work."""

    @property
    def out_of_range(self) -> list[str]:
        """The names whose points lie outside the axes."""
        return [str(named_by(label)) for label in self.labels if not self._is_in_range(label)]

    @property
    def without_room(self) -> list[str]:
        return [str(named_by(label)) for label in self.labels if self._is_in_range(label) and not label["visible"]]

    def _is_in_range(self, label: Annotation) -> bool:
        low, high = _corners([self.figure.layout.xaxis.range, self.figure.layout.yaxis.range])
        return bool(low[0] <= label["x"] <= high[0] and low[1] <= label["y"] <= high[1])


def edit(draw: Callable[..., go.Figure], choices: FigureChoices, comparison: Comparison | None = None) -> Edited:
    """Draw a figure for print with the user's choices.

    `draw` takes a canvas. For a figure of the catalogue, it also takes the options that the user can adjust.
    """
    width_mm = choices.width_mm or COLUMN_MM
    canvas = printed(width_mm, choices.height_mm, choices.font_pt)
    options, unknown = _options(choices, comparison)
    parts = Parts.of(draw(canvas, **options))
    axes, ranges, problems = (Axis.of(parts, "x"), Axis.of(parts, "y")), [], []
    for axis, chosen in zip(axes, (choices.x_axis, choices.y_axis), strict=True):
        try:
            ranges.append(axis.chosen_range(chosen))
        except RefusalError as refusal:
            ranges.append(axis.range)
            problems.append(f"{refusal} It has its usual range meanwhile.")
    if ranges != [axis.range for axis in axes]:
        parts = _within(ranges, parts, lambda view: draw(replace(canvas, view=view), **options))
        _count_in_view(parts, ranges, choices, comparison)
    for axis, chosen, ends in zip(axes, (choices.x_axis, choices.y_axis), ranges, strict=True):
        axis.apply(parts.layout, chosen, ends)
    layers = _show_and_color(parts, choices)
    if options.get("marked") == ():
        parts.layout["annotations"] = [note for note in parts.layout.get("annotations", ()) if named_by(note) is None]
    lay_out(parts, canvas, choices.title, _pinned(_labels(parts), choices))
    width, height, margin = (parts.layout[key] for key in ("width", "height", "margin"))
    if min(width - margin["l"] - margin["r"], height - margin["t"] - margin["b"]) < _SMALLEST_PLOT:
        problems.append("The text leaves too little room for the plot. Try a larger figure or a smaller font.")
    height_mm = choices.height_mm or round(width_mm * height / width, 1)
    return Edited(
        figure=parts.figure(),
        millimetres=(width_mm, height_mm),
        axes=axes,
        layers=layers,
        labels=_labels(parts),
        unknown=unknown,
        problems=problems,
    )


def adjusted(
    name: str,
    draw: Callable[..., go.Figure],
    saved: Sequence[FigureChoices],
    comparison: Comparison | None,
    widest_mm: float = MILLIMETRES[1],
) -> go.Figure | None:
    """Return a figure as the user has adjusted it, or None if they have not. By default it is as wide as a page."""
    choices = choices_for(saved, name, comparison.name if comparison else None)
    if choices.is_default:
        return None
    return edit(draw, replace(choices, width_mm=min(choices.width_mm or PAGE_MM, widest_mm)), comparison).figure


def full_caption(opening: str, figure: go.Figure) -> str:
    """Return a figure's own caption, followed by what its series look like and which points it leaves out."""
    parts = Parts.of(figure)
    series = (
        (name, color_of(first), first)
        for name, (first, *_) in parts.series.items()
        if first.get("visible") != "legendonly"
    )
    # A figure with a named row for each test shows by itself which it has.
    meta = {} if parts.has_named_ticks("yaxis") else parts.layout.get("meta", {})
    sentences = [*figure_key.series_sentences(series), *figure_key.left_out(meta)]
    return " ".join(filter(None, [opening and f"{opening.removesuffix('.')}.", *sentences]))


def _options(choices: FigureChoices, comparison: Comparison | None) -> tuple[dict[str, Any], list[str]]:
    """Return the options for the figure's own function, and the names that no test has."""
    if not (comparison and (kind := FIGURES.get(choices.figure)) and kind.locate):
        return {}, []
    options, unknown = kind.moving({"p": choices.p} if choices.p else {}), list[str]()
    if choices.named is not None:
        options["marked"], unknown = comparison.cache.latest(_rows_named, comparison.bare, choices.named)
    elif choices.n_named is not None:
        places = kind.locate(comparison).to_label(comparison.result.selected_places, choices.n_named)
        options["marked"] = tuple(comparison.result.rows[places].tolist())
    return options, unknown


def _rows_named(comparison: Comparison, names: tuple[str, ...]) -> tuple[tuple[int, ...], list[str]]:
    """Return the row of the strongest test with each name, and the names that no test has."""
    reading, result = comparison.reading, comparison.result
    found, unknown = match_identifiers(reading.table, reading.identifier, "\n".join(names))
    rows = result.rows[places_of(result, found.tolist())]
    strongest: dict[str, int] = {}
    for name, row in zip(reading.feature_names(rows), rows.tolist(), strict=True):
        strongest.setdefault(name, row)
    untested = [name for name in dict.fromkeys(reading.feature_names(found)) if name not in strongest]
    return tuple(strongest.values())[:MOST_NAMED], unknown + untested


def _within(ranges: list[Any], whole: Parts, draw: Callable[[Any], go.Figure]) -> Parts:
    """Draw the figure again for narrower ranges, where it has to thin less, and note whether they cut anything off."""
    low, high = _corners(ranges)
    points = np.concatenate([whole.points(trace) for trace in whole.traces])
    is_cropped, parts = bool(((points < low) | (points > high)).any()), whole
    if np.isfinite([low, high]).all():
        is_log = [whole.layout[f"{letter}axis"].get("type") == "log" for letter in "xy"]
        ends = [10**end if log else end for log, *both in zip(is_log, low, high, strict=True) for end in both]
        parts = Parts.of(draw(tuple(map(float, ends))))
    parts.layout["meta"] = parts.layout.get("meta", {}) | {"is_cropped": is_cropped}
    return parts


def _corners(ranges: list[Any]) -> Any:
    return np.sort([(-np.inf if a is None else a, np.inf if b is None else b) for a, b in ranges]).T


def _count_in_view(parts: Parts, ranges: list[Any], choices: FigureChoices, comparison: Comparison | None) -> None:
    """For a cloud of tests, count those outside the ranges and those drawn inside, for the caption."""
    meta, kind = parts.layout["meta"], FIGURES.get(choices.figure)
    if comparison and kind and kind.locate and "located" in meta:
        at = kind.locate(comparison, **kind.moving({"p": meta["p_axis"]}))
        inside = at.inside(_corners(ranges).T.ravel())
        drawn = np.concatenate([trace.get("customdata", []) for trace in parts.traces]).astype(int)
        meta |= {"outside": at.n_known - int(inside.sum()), "drawn": int(inside[np.unique(drawn)].sum())}


def _show_and_color(parts: Parts, choices: FigureChoices) -> list[Layer]:
    """Remove what is hidden, recolour the rest, and return everything that could be shown."""
    layers, colors, hidden = [], dict(choices.colors), []
    for name, traces in parts.series.items():
        is_shown = name in choices.shown or (name not in choices.hidden and traces[0].get("visible") != "legendonly")
        for trace in traces:
            trace["visible"] = is_shown
            if name in colors:
                recolor(trace, colors[name])
        layers.append(Layer(name, color_of(traces[0]), is_shown))
        hidden += [] if is_shown else traces
    parts.traces = [
        trace for trace in parts.traces if trace.get("visible", True) is True and key_to(trace) not in choices.hidden
    ]
    shapes = [
        ("Shading" if shape["name"] in SHADED_EDGES else shape["name"], shape)
        for shape in parts.layout.get("shapes", ())
        if shape.get("name") and shape.get("visible", True)
    ]
    layers += [Layer(name, None, name not in choices.hidden) for name in dict(shapes)]
    for name, shape in shapes:
        shape["visible"] = name not in choices.hidden
    _drop_labels_of(hidden, parts)
    return layers


def _drop_labels_of(hidden: list[Any], parts: Parts) -> None:
    """Remove the labels whose points are hidden, since they would point at nothing."""
    gone = {tuple(point) for trace in hidden for point in parts.points(trace).tolist()}
    if gone and "annotations" in parts.layout:
        kept = (trace for traces in parts.series.values() for trace in traces)
        gone -= {tuple(point) for trace in kept for point in parts.points(trace).tolist()}
        parts.layout["annotations"] = [n for n in parts.layout["annotations"] if (n.get("x"), n.get("y")) not in gone]


def _labels(parts: Parts) -> list[Annotation]:
    return [note for note in parts.layout.get("annotations", ()) if named_by(note) is not None]


def _pinned(labels: list[Annotation], choices: FigureChoices) -> dict[int, tuple[float, float]]:
    """Return the offsets of the dragged labels whose points have not moved since."""
    return {
        index: (dragged.right, dragged.up)
        for index, label in enumerate(labels)
        for dragged in choices.dragged
        if named_by(label) == dragged.name
        and math.isclose(label["x"], dragged.x)
        and math.isclose(label["y"], dragged.y)
    }

"""What the rank plot and the z-value plot share: the four series, their marks, the hover and the y axis."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import plotly.graph_objects as go

from fdr_core import Analysis
from fdr_core.analysis import GroupResult
from fdr_core.arrays import Bools, Floats, Ints, one_of, require_length
from fdr_core.errors import RefusalError
from fdr_explorer.figures import style
from fdr_explorer.figures.labels import PlotArea, labels, rings
from fdr_explorer.figures.positions import positions, shading
from fdr_explorer.figures.style import Trace
from fdr_explorer.formatting import from_log10
from fdr_explorer.study.decision import Decision

Names = Sequence[str] | Callable[[Ints], Sequence[str]] | None
"""A name per input row, or a function from rows to their names."""

Ranks = tuple[int, int] | Literal["all"] | None

SERIES = {"raw_p": style.RAW, "adjusted_p": style.ADJUSTED, "fdr": style.FDR, "fdr_lower_bound": style.BOUND}
LAYERS = {
    **{key: look.label for key, look in SERIES.items()},
    "threshold": style.THRESHOLD.label,
    "rejection_line": style.REJECTION.label,
    "marks": "Marks",
    "bound_marks": "Marks under the bound",
}

# The FDR estimate often equals the adjusted value, which must still show behind it.
_RELATIVE_SIZES = {"raw_p": 0.85, "adjusted_p": 1.3, "fdr": 0.9, "fdr_lower_bound": 0.8, "ranked": 0.85}
_HINTS = {"fdr": " (the list up to here)", "fdr_lower_bound": " (this test alone)"}
HEIGHT = 370
SHORT_LIST = 30
_SHOWN_WHOLE = 200
_MOST_MARKERS = 70
_MARKERS_ON_A_LINE = 7
_MOST_MARKS = 25


def focus(result: GroupResult) -> tuple[int, int]:
    """Return the first and last rank of the default view, which is around the significance cutoff.

    If many tests are significant, those with adjusted p-values under a hundredth of the threshold are left out.
    """
    reach, first = _past_passing(result), 0
    if reach > _SHOWN_WHOLE and Decision.of([result]).passes_by_rank:
        first = min(
            int(np.searchsorted(result.adjusted, result.settings.threshold / 100)), reach - max(30, reach // 10)
        )
    return first + 1, min(result.size, max(SHORT_LIST, reach + round(0.7 * (reach - first)) + 10))


def past_selected(result: GroupResult) -> int:
    """Return the index just after the last significant test, or 0 if there is none."""
    return int(result.selected_places[-1]) + 1 if result.n_selected else 0


def _past_passing(result: GroupResult) -> int:
    """Return the index just after the last test whose adjusted p-value is within the threshold."""
    return max(result.n_passing, past_selected(result))


def window(result: GroupResult, ranks: Ranks) -> tuple[int, int]:
    """Return the start and stop indices of the tests to draw for these ranks."""
    size = result.size
    if not size:
        raise RefusalError("This group has no p-values to plot.")
    first, last = (1, size) if ranks == "all" else ranks or focus(result)
    if not 1 <= first <= min(last, size):
        raise RefusalError(f"ranks must be two ascending numbers from 1 to {size:,}, not {ranks!r}.")
    return first - 1, min(last, size)


def hidden_layers(hide: Collection[str]) -> set[str]:
    return {one_of("hide", key, LAYERS) for key in ([hide] if isinstance(hide, str) else hide)}


def names_of(analysis: Analysis, names: Names, rows: Ints) -> list[str]:
    if callable(names):
        return list(names(rows))
    labels = analysis.prepared.index if names is None else names
    if labels is None or type(labels).__name__ == "RangeIndex":
        return [f"Row {row + 1:,}" for row in rows]
    require_length("names", len(labels), analysis.prepared.n_rows)
    return [str(name) for name in np.asarray(labels, dtype=object)[rows]]


@dataclass(frozen=True, eq=False, kw_only=True)
class Drawn:
    """The heights and hover texts of some tests, ready to be plotted against either rank or z."""

    result: GroupResult
    names: Callable[[Ints], Sequence[str]]
    places: Ints
    heights: dict[str, Floats]
    hover: list[str]
    above: Bools
    under: Bools
    log: bool
    threshold: float
    looks: dict[str, style.Look]
    selected: Bools | None
    """Which tests are significant, if their position on the axis does not show it. Others get open markers."""
    scattered: Collection[str]
    """The series that do not rise with the rank, and so form no curve."""
    aside: Collection[str]
    """The series that wait for a click in the legend, since they would hide those that decide."""

    @classmethod
    def at(cls, result: GroupResult, places: Ints, names: Callable[[Ints], Sequence[str]], log: bool) -> "Drawn":
        chosen, decision = result.at(places), Decision.of([result])
        logs, numbers, (above, under) = chosen.logarithms(), chosen.columns(), chosen.fdr_marks()
        # The FDR estimates apply to the list of all tests, so they are not flagged when counting by gene.
        above &= decision.passes_by_rank
        looks = dict(SERIES)
        scattered = [] if decision.passes_by_rank else ["adjusted_p"]
        if not result.is_in_p_order or result.is_weighted:
            scattered += ["raw_p", "fdr_lower_bound"]
            looks["ranked"] = replace(style.RANKED, label=decision.deciding_p.label)
            logs["ranked"] = np.minimum(chosen.log10_ranked_p, 0.0)
            numbers["ranked"] = 10.0 ** logs["ranked"]
        lines = [
            [f"{look.label}: {from_log10(value)}{_HINTS.get(key, '')}" for value in logs[key].tolist()]
            for key, look in looks.items()
        ]
        lines += [[f"Weight: {weight:.3g}" for weight in numbers["weight"]]] if result.is_weighted else []
        facts = zip(
            names(result.rows[places]),
            *(values.tolist() for values in (numbers["rank"], chosen.ranked_z, numbers["selected"])),
            strict=True,
        )
        titles = [
            f"<b>{style.plot_text(name)}</b><br>Rank {rank:,.10g}, z = {z:.3g}, {'' if selected else 'not '}significant"
            for name, rank, z, selected in facts
        ]
        heights = {key: (logs if log else numbers)[key] for key in looks}
        threshold = float(np.log10(result.settings.threshold)) if log else result.settings.threshold
        if log:
            # A zero has no logarithm, so it is drawn just under everything else.
            floor = min(h[np.isfinite(h)].min(initial=threshold) for h in heights.values())
            heights = {key: np.maximum(h, 1.05 * floor - 0.5) for key, h in heights.items()}
        return cls(
            result=result,
            names=names,
            places=places,
            heights=heights,
            hover=list(map("<br>".join, zip(titles, *lines, strict=True))),
            above=above,
            under=under,
            log=log,
            threshold=threshold,
            looks=looks,
            selected=None if decision.rank_decides else numbers["selected"],
            scattered=scattered,
            aside=[key for key in scattered if key != "adjusted_p" and result.size > SHORT_LIST],
        )

    def traces(self, x: Floats, hidden: set[str], gap_at: int | None = None) -> list[Trace]:
        """Return the traces of the series and their marks. Lines break at `gap_at`."""
        dense = x.size > _MOST_MARKERS
        breaks = [gap_at] if dense and gap_at else []
        size = 4 if dense else 6 if x.size > SHORT_LIST else 10
        xs, places = np.insert(x, breaks, np.nan), np.insert(self.places, breaks, 0)
        hover: Trace = {"hovertext": np.insert(np.array(self.hover, dtype=object), breaks, ""), "hoverinfo": "text"}
        traces, markers, has_open = [], [], False
        for turn, (key, look) in enumerate(self.looks.items()):
            if key in hidden:
                continue
            ys = np.insert(self.heights[key], breaks, np.nan)
            trace = style.points(look, xs, ys, size=size * _RELATIVE_SIZES[key], customdata=places, uid=key, **hover)
            if key in self.aside:
                trace |= {"visible": "legendonly", "opacity": 0.6, "legendrank": 2000}
            elif dense and key not in self.scattered:
                markers.append(_as_curve(trace, key, look, turn))
            elif self.selected is not None and key == "adjusted_p":
                filled, has_open = np.insert(self.selected, breaks, False), True
                trace["marker"]["symbol"] = np.where(filled, look.symbol, f"{look.symbol}-open")
            traces.append(trace | {"legendrank": 1} if key == "ranked" else trace)
        traces += markers
        if has_open:
            look = style.Look("Not significant", style.ADJUSTED.color, f"{style.ADJUSTED.symbol}-open")
            traces.append(style.points(look, [None], [None], legend="legend2"))
        # On a curve the marks would run into a blot, so they wait for a zoom.
        if not (dense or hidden & {"marks", "fdr"}):
            traces += self._marks(x, hidden)
        return traces

    def _marks(self, x: Floats, hidden: set[str]) -> list[Trace]:
        big = 19 if x.size <= SHORT_LIST else 12
        kinds = (
            (self.above, style.Look("Significant, but FDR above threshold", style.FDR.color, "circle-open"), big),
            (self.under, style.Look("FDR under its lower bound", style.BOUND.color, "square-open"), big + 3),
        )
        marks = []
        for flagged, look, size in kinds[: 1 if "bound_marks" in hidden else 2]:
            if (at := np.flatnonzero(flagged)).size:
                at = at[:: -(-at.size // _MOST_MARKS)]
                marks.append(
                    style.points(look, x[at], self.heights["fdr"][at], size=size, hoverinfo="skip", legend="legend2")
                )
                marks[-1]["uid"] = f"stale{len(marks)}"
                marks[-1]["marker"]["line"] = {"width": 1.5}
        return marks

    def threshold_line(self, hidden: set[str]) -> list[dict[str, Any]]:
        label = {"text": f"  {style.THRESHOLD.label}", "textposition": "start", "yanchor": "bottom", "padding": 4}
        return [] if "threshold" in hidden else [style.level(self.threshold, name="threshold", label=label)]

    def y_range(self, hidden: set[str], floor: float | None) -> list[float]:
        """Return the range of the y axis. `floor` is the lower limit from `view_floor`, or None."""
        shown = [h for key, h in self.heights.items() if key not in (*hidden, *self.aside)]
        shown = shown or [np.array([self.threshold])]
        top, bottom = max(float(h.max()) for h in shown), min(float(h.min()) for h in shown)
        if self.log:
            bottom, top = min(max(bottom, floor or -np.inf), self.threshold - 0.5), max(top, self.threshold + 0.2)
            return [bottom - 0.05 * (top - bottom), top + 0.06 * (top - bottom)]
        # Values can leap to 1 right after the cutoff, which would flatten the part that matters.
        if floor is not None and self.heights["adjusted_p"].min() <= 2 * self.threshold:
            bounds = self.heights["fdr_lower_bound"][self.heights["adjusted_p"] <= self.threshold]
            bounds = bounds[:0] if self.aside else bounds
            top = min(top, max(4 * self.threshold, float(bounds.max(initial=0))))
        top = max(top, 1.2 * self.threshold)
        return [-0.04 * top, 1.08 * top]

    def off_scale(self, x: Floats, area: PlotArea) -> list[Trace]:
        """Arrows for tests that lie wholly outside the plot, which would otherwise seem to be missing."""
        above = np.min([h for key, h in self.heights.items() if key not in self.aside], axis=0) > area.y[1]
        beyond = (self.heights["adjusted_p"] < area.y[0]) | (x < area.x[0]) | (x > area.x[1])
        traces = []
        for name, symbol, among in (("Above this range", "up", above), ("Beyond this range", "down", beyond & ~above)):
            if (at := np.flatnonzero(among)).size and (symbol == "down" or x.size <= _MOST_MARKERS):
                at, look = (
                    at[:: -(-at.size // (SHORT_LIST if x.size <= _MOST_MARKERS else _MARKERS_ON_A_LINE))],
                    style.Look(name, style.RAW.color, f"arrow-{symbol}-open"),
                )
                hover: Trace = {"hovertext": [self.hover[i] for i in at], "hoverinfo": "text", "legend": "legend2"}
                hover["showlegend"] = x.size <= SHORT_LIST
                xs, ys = _inside(area, x[at], self.heights["adjusted_p"][at])
                traces.append(style.points(look, xs, ys, size=10, customdata=self.places[at], **hover))
        return traces

    def pixels(self, x: Floats, area: PlotArea) -> Floats:
        """Return the pixel positions of the series and the threshold line, so that labels can avoid them."""
        lines = [*(h for key, h in self.heights.items() if key not in self.aside), np.full(x.size, self.threshold)]
        return area.pixels(np.tile(x, len(lines)), np.concatenate(lines))

    def marked(self, x: Floats, area: PlotArea, curves: Floats) -> tuple[Trace, list[dict[str, Any]]]:
        """Rings and labels for all these tests. One outside the view stands at its edge, with an arrow."""
        y = self.heights["adjusted_p"]
        arrows = np.select([x < area.x[0], x > area.x[1], y < area.y[0], y > area.y[1]], ["← ", "→ ", "↓ ", "↑ "], "")
        x, y = _inside(area, x, y)
        texts = [arrow + name for arrow, name in zip(arrows, self.names(self.result.rows[self.places]), strict=True)]
        return rings(x, y), labels(area, x, y, texts, len(texts), curves)


def _inside(area: PlotArea, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    margins = (area.x[1] - area.x[0]) / 100, (area.y[1] - area.y[0]) / 40
    return (
        np.where(x < area.x[0], area.x[0] + margins[0], np.where(x > area.x[1], area.x[1] - margins[0], x)),
        np.clip(y, area.y[0] + margins[1], area.y[1] - margins[1]),
    )


def _as_curve(trace: Trace, key: str, look: style.Look, turn: int) -> Trace:
    """Turn a dense series into a line, and return a trace of a few markers, offset from those of other series.

    The FDR estimate mostly equals the adjusted value, so it is a dashed line that lets the other show through.
    """
    wanted = np.linspace(np.nanmin(trace["x"]), np.nanmax(trace["x"]), 2 * _MARKERS_ON_A_LINE + 1)[turn % 2 :: 2]
    at = np.abs(np.nan_to_num(trace["x"], nan=np.inf) - wanted[:, None]).argmin(axis=1)
    lines = {
        "adjusted_p": {"color": look.color, "width": 2.5},
        "fdr": {"color": look.color, "width": 2, "dash": "3px,5px"},
    }
    shared: Trace = {"line": lines.get(key, {"color": look.color, "width": 1.5}), "legendgroup": key}
    trace |= shared | {"mode": "lines", "showlegend": False}
    # The legend shows these with a line. Gaps keep that line from being drawn between them.
    x, y = (np.insert(trace[axis][at], range(1, at.size), np.nan) for axis in "xy")
    markers = style.points(look, x, y, size=8 * _RELATIVE_SIZES[key], hoverinfo="skip", **shared)
    return markers | {"mode": "lines+markers", "legendrank": 1 if key == "ranked" else 1000}


def view_floor(result: GroupResult, ranks: Ranks) -> float | None:
    """Return log10 of the smallest probability shown in the default view, or None if ranks were chosen."""
    if ranks is not None:
        return None
    cut = float(np.log10(result.critical_p(result.at(np.array([max(0, _past_passing(result) - 1)])).ranks())[0]))
    return cut - (3 if result.size > SHORT_LIST else 6)


def assemble(
    drawn: Drawn,
    x: Floats,
    x_axis: dict[str, Any],
    area: PlotArea,
    hidden: set[str],
    meta: dict[str, Any],
    marked: Sequence[int],
    *,
    gap_at: int | None = None,
    extra: Sequence[Trace] = (),
) -> go.Figure:
    """Put the rank plot or the z-value plot together, with the `extra` traces over the series and the rows `marked`."""
    result, axis, view = drawn.result, meta["x_axis"], area.canvas.view
    traces = [*drawn.traces(x, hidden, gap_at), *([] if view else drawn.off_scale(x, area)), *extra]
    annotations: list[dict[str, Any]] = []
    if (at := places_of(result, marked)).size:
        is_log, seen = x_axis.get("type") == "log", replace(area, x=view[:2], y=view[2:]) if view else area
        scale = np.log10 if is_log else np.asarray
        seen = replace(seen, x=scale(seen.x).tolist())
        picked = Drawn.at(result, at, drawn.names, drawn.log)
        ring, annotations = picked.marked(scale(positions(result, at, axis)), seen, drawn.pixels(scale(x), seen))
        traces.append(ring | {"x": 10 ** ring["x"]} if is_log else ring)
    return style.figure(
        traces,
        x_axis,
        style.probability_axis(*area.y) if drawn.log else style.axis("Probability", range=list(area.y)),
        area.canvas.fixed_height or HEIGHT,
        # A box takes whole tests, so it has no top or bottom.
        selectdirection="h",
        meta=meta | {"log": drawn.log},
        shapes=shading(result, axis, area.x, named=not annotations) + drawn.threshold_line(hidden),
        annotations=annotations,
    )


def places_of(result: GroupResult, rows: Sequence[int]) -> Ints:
    """Return the indices in the result of these input rows, leaving out rows that are not tests of this group."""
    return np.flatnonzero(np.isin(result.rows, rows)) if len(rows) else np.arange(0)

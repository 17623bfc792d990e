"""What the rank plot and the z-value plot share: the four series, their marks, the hover and the y axis."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from fdr_core import Analysis
from fdr_core.analysis import GroupResult
from fdr_core.arrays import Bools, Floats, Ints, one_of, require_length
from fdr_core.errors import RefusalError
from fdr_explorer.figures import style
from fdr_explorer.figures.labels import PlotArea, labels, rings
from fdr_explorer.figures.style import Trace
from fdr_explorer.formatting import from_log10, ranked_by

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
_RELATIVE_SIZES = {"raw_p": 0.85, "adjusted_p": 1.45, "fdr": 0.9, "fdr_lower_bound": 0.8, "ranked": 0.85}
SHORT_LIST = 30
_SHOWN_WHOLE = 200
_MOST_MARKERS = 70
_MARKERS_ON_A_LINE = 16
_MOST_MARKS = 25


def focus(result: GroupResult) -> tuple[int, int]:
    """Return the first and last rank of the default view, which is around the significance cutoff.

    If many tests are significant, those with adjusted p-values under a hundredth of the threshold are left out.
    """
    reach, first = _past_passing(result), 0
    if reach > _SHOWN_WHOLE and not result.aggregation:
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

    @classmethod
    def at(cls, analysis: Analysis, result: GroupResult, places: Ints, names: Names, log: bool) -> "Drawn":
        chosen = result.at(places)
        logs, numbers, (above, under) = chosen.logarithms(), chosen.columns(), chosen.fdr_marks()
        # The FDR estimates apply to the list of all tests, so they are not flagged when counting by gene.
        above &= not result.aggregation
        looks = dict(SERIES)
        if not result.is_in_p_order or result.is_weighted:
            looks["ranked"] = replace(style.RANKED, label=ranked_by(result).replace("tested", "Tested"))
            logs["ranked"] = np.minimum(chosen.log10_ranked_p, 0.0)
            numbers["ranked"] = 10.0 ** logs["ranked"]
        lines = [[f"{look.label}: {from_log10(value)}" for value in logs[key].tolist()] for key, look in looks.items()]
        lines += [[f"Weight: {weight:.3g}" for weight in numbers["weight"]]] if result.is_weighted else []
        facts = zip(
            names_of(analysis, names, result.rows[places]),
            *(numbers[c].tolist() for c in ("rank", "z", "selected")),
            strict=True,
        )
        titles = [
            f"<b>{style.plot_text(name)}</b><br>Rank {rank:,.10g}, z = {z:.3g}, {'' if selected else 'not '}selected"
            for name, rank, z, selected in facts
        ]
        heights = {key: (logs if log else numbers)[key] for key in looks}
        threshold = float(np.log10(result.settings.threshold)) if log else result.settings.threshold
        if log:
            # A zero has no logarithm, so it is drawn just under everything else.
            floor = min(h[np.isfinite(h)].min(initial=threshold) for h in heights.values())
            heights = {key: np.maximum(h, 1.05 * floor - 0.5) for key, h in heights.items()}
        return cls(
            places=places,
            heights=heights,
            hover=list(map("<br>".join, zip(titles, *lines, strict=True))),
            above=above,
            under=under,
            log=log,
            threshold=threshold,
            looks=looks,
            selected=None if result.cuts_by_p else numbers["selected"],
        )

    def traces(
        self, x: Floats, hidden: set[str], gap_at: int | None = None, scattered: Collection[str] = ()
    ) -> list[Trace]:
        """Return the traces of the series and their marks. Lines break at `gap_at`; `scattered` series get none."""
        dense = x.size > _MOST_MARKERS
        breaks = [gap_at] if dense and gap_at else []
        size = 4 if dense else 6 if x.size > SHORT_LIST else 10
        xs, places = np.insert(x, breaks, np.nan), np.insert(self.places, breaks, 0)
        hover: Trace = {"hovertext": np.insert(np.array(self.hover, dtype=object), breaks, ""), "hoverinfo": "text"}
        traces, markers = [], []
        for turn, (key, look) in enumerate(self.looks.items()):
            if key in hidden:
                continue
            ys = np.insert(self.heights[key], breaks, np.nan)
            trace = style.points(look, xs, ys, size=size * _RELATIVE_SIZES[key], customdata=places, **hover)
            if self.selected is not None and key in scattered:
                filled = np.insert(self.selected, breaks, False)
                trace["marker"]["symbol"] = np.where(filled, look.symbol, f"{look.symbol}-open")
            elif dense:
                markers.append(_as_curve(trace, key, look, turn))
            traces.append(trace)
        traces += markers
        if self.selected is not None and scattered:
            look = style.Look("Open markers: not selected", style.RAW.color, "circle-open")
            traces.append(style.points(look, [None], [None], legend="legend2"))
        if not hidden & {"marks", "fdr"}:
            traces += self._marks(x, hidden)
        return traces

    def _marks(self, x: Floats, hidden: set[str]) -> list[Trace]:
        big = 19 if x.size <= SHORT_LIST else 12
        kinds = (
            (self.above, style.Look("Selected, but FDR above threshold", style.FDR.color, "circle-open"), big),
            (self.under, style.Look("FDR under its lower bound", style.BOUND.color, "square-open"), big + 3),
        )
        marks = []
        for flagged, look, size in kinds[: 1 if "bound_marks" in hidden else 2]:
            if (at := np.flatnonzero(flagged)).size:
                at = at[:: -(-at.size // _MOST_MARKS)]
                marks.append(
                    style.points(look, x[at], self.heights["fdr"][at], size=size, hoverinfo="skip", legend="legend2")
                )
                marks[-1]["marker"]["line"] = {"width": 1.5}
        return marks

    def threshold_line(self, x_range: Sequence[float], hidden: set[str]) -> list[Trace]:
        level = style.line(style.THRESHOLD, list(x_range), [self.threshold] * 2, width=1.5, hoverinfo="skip")
        return [] if "threshold" in hidden else [level]

    def y_range(self, hidden: set[str], floor: float | None) -> list[float]:
        """Return the range of the y axis. `floor` is the lower limit from `view_floor`, or None."""
        shown = [h for key, h in self.heights.items() if key not in hidden] or [np.array([self.threshold])]
        top, bottom = max(float(h.max()) for h in shown), min(float(h.min()) for h in shown)
        if self.log:
            bottom, top = min(max(bottom, floor or -np.inf), self.threshold - 0.5), max(top, self.threshold + 0.2)
            return [bottom - 0.05 * (top - bottom), top + 0.06 * (top - bottom)]
        # Values can leap to 1 right after the cutoff, which would flatten the part that matters.
        if floor is not None and self.heights["adjusted_p"].min() <= 2 * self.threshold:
            bounds = self.heights["fdr_lower_bound"][self.heights["adjusted_p"] <= self.threshold]
            top = min(top, max(4 * self.threshold, float(bounds.max(initial=0))))
        top = max(top, 1.2 * self.threshold)
        return [-0.04 * top, 1.08 * top]

    def y_axis(self, ends: list[float]) -> dict[str, Any]:
        return style.probability_axis(*ends) if self.log else style.axis("Probability", range=ends)

    def off_scale(self, x: Floats, area: PlotArea) -> list[Trace]:
        """Arrows for tests that lie wholly outside the plot, which would otherwise seem to be missing."""
        above = np.minimum(self.heights["raw_p"], self.heights["fdr_lower_bound"]) > area.y[1]
        beyond = (self.heights["adjusted_p"] < area.y[0]) | (x < area.x[0]) | (x > area.x[1])
        traces = []
        for name, symbol, among in (("Above this range", "up", above), ("Beyond this range", "down", beyond & ~above)):
            if (at := np.flatnonzero(among)).size and (symbol == "down" or x.size <= _MOST_MARKERS):
                at, look = (
                    at[:: -(-at.size // (2 * _MOST_MARKS))],
                    style.Look(name, style.RAW.color, f"arrow-{symbol}-open"),
                )
                hover: Trace = {"hovertext": [self.hover[i] for i in at], "hoverinfo": "text", "legend": "legend2"}
                xs, ys = _inside(area, x[at], self.heights["adjusted_p"][at])
                traces.append(style.points(look, xs, ys, size=10, customdata=self.places[at], **hover))
        return traces

    def pixels(self, x: Floats, area: PlotArea) -> Floats:
        """Return the pixel positions of the series and the threshold line, so that labels can avoid them."""
        lines = [*self.heights.values(), np.full(x.size, self.threshold)]
        return area.pixels(np.tile(x, len(lines)), np.concatenate(lines))

    def marked(
        self, x: Floats, names: Sequence[str], area: PlotArea, curves: Floats
    ) -> tuple[list[Trace], list[dict[str, Any]]]:
        """Rings and labels for all these tests. One outside the view stands at its edge, with an arrow."""
        y = self.heights["adjusted_p"]
        arrows = np.select([x < area.x[0], x > area.x[1], y < area.y[0], y > area.y[1]], ["← ", "→ ", "↓ ", "↑ "], "")
        x, y = _inside(area, x, y)
        return [rings(x, y)], labels(
            area, x, y, [a + name for a, name in zip(arrows, names, strict=True)], len(names), curves
        )


def _inside(area: PlotArea, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    margins = (area.x[1] - area.x[0]) / 100, (area.y[1] - area.y[0]) / 40
    return (
        np.where(x < area.x[0], area.x[0] + margins[0], np.where(x > area.x[1], area.x[1] - margins[0], x)),
        np.clip(y, area.y[0] + margins[1], area.y[1] - margins[1]),
    )


def _as_curve(trace: Trace, key: str, look: style.Look, turn: int) -> Trace:
    """Turn a dense series into a line, and return a trace of a few markers, offset from those of other series.

    The FDR estimate mostly equals the adjusted value, so it is a thin dotted line on a broad pale one.
    """
    wanted = np.linspace(np.nanmin(trace["x"]), np.nanmax(trace["x"]), 2 * _MARKERS_ON_A_LINE + 1)[turn % 2 :: 2]
    at = np.abs(np.nan_to_num(trace["x"], nan=np.inf) - wanted[:, None]).argmin(axis=1)
    lines = {
        "adjusted_p": {"color": look.tint(0.35), "width": 8},
        "fdr": {"color": look.color, "width": 2, "dash": "2px,3px"},
    }
    trace |= {"mode": "lines+markers", "line": lines.get(key, {"color": look.color, "width": 1.5}), "legendgroup": key}
    # Only points with markers can be clicked, but each marker that is drawn costs the browser time.
    trace["marker"] |= {"maxdisplayed": 1, "opacity": 0}
    apart: Trace = {"legendgroup": key, "showlegend": False, "hoverinfo": "skip"}
    return style.points(
        look, trace["x"][at], trace["y"][at], f"{look.label} markers", 8 * _RELATIVE_SIZES[key], **apart
    )


def view_floor(result: GroupResult, ranks: Ranks) -> float | None:
    """Return log10 of the smallest probability shown in the default view, or None if ranks were chosen."""
    if ranks is not None:
        return None
    cut = float(np.log10(result.critical_p(result.at(np.array([max(0, _past_passing(result) - 1)])).ranks())[0]))
    return cut - (3 if result.size > SHORT_LIST else 6)


def selected_region(left: float, right: float, label: str = "") -> dict[str, Any]:
    text = {"text": f" {label}", "textposition": "top left", "font": {"color": style.ADJUSTED.color}}
    shade = {"fillcolor": style.ADJUSTED.tint(0.09), "line": {"width": 0}, "layer": "below", "label": text}
    return {"type": "rect", "x0": left, "x1": right, "yref": "paper", "y0": 0, "y1": 1, **shade}


def runs(mask: Bools) -> list[tuple[int, int]]:
    """The first and last index of each stretch of True."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), (edges[1::2] - 1).tolist(), strict=True))


def places_of(result: GroupResult, rows: Sequence[int]) -> Ints:
    """Return the indices in the result of these input rows, leaving out rows that are not tests of this group."""
    return np.flatnonzero(np.isin(result.rows, rows)) if len(rows) else np.arange(0)

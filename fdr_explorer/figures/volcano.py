"""The volcano plot: effect against −log10 p."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fdr_core.arrays import Ints
from fdr_explorer.figures import style
from fdr_explorer.figures.canvas import SCREEN, Canvas
from fdr_explorer.figures.labels import PlotArea, labels, rings
from fdr_explorer.figures.series import places_of
from fdr_explorer.figures.thinning import visible
from fdr_explorer.study.results import Comparison
from fdr_explorer.study.volcano import Volcano, volcano_of

_HEIGHT = 430
_ALWAYS_DRAWN = 100


@dataclass(frozen=True, eq=False)
class Highlight:
    """A set of tests in a colour of its own, with any boxes that picked them."""

    places: Ints
    label: str
    boxes: Sequence[Sequence[float]] = ()


def volcano_plot(
    comparison: Comparison,
    *,
    marked: Sequence[int] = (),
    n_labelled: int = 0,
    highlight: Highlight | None = None,
    canvas: Canvas = SCREEN,
) -> go.Figure:
    """Draw the volcano plot, with significant tests coloured by direction and the cutoffs as lines.

    The `marked` rows are labelled, or else the `n_labelled` strongest significant tests. A point's custom data is its
    index in the result.
    """
    result, volcano = comparison.result, volcano_of(comparison)
    x, y, picked = volcano.x, volcano.y, places_of(result, marked)
    named = picked if picked.size else result.selected_places[:n_labelled]
    listed = highlight.places if highlight else np.arange(0)
    seen = comparison.cached(_visible_places, volcano, canvas, slot=canvas.grain)
    places = np.unique(np.concatenate((seen, named, listed[:_ALWAYS_DRAWN], result.selected_places[:_ALWAYS_DRAWN])))
    places, named = places[~np.isnan(x[places])], named[~np.isnan(x[named])]
    area = PlotArea(*_ranges(volcano, places), canvas.height(_HEIGHT), canvas)
    traces = _points(comparison, volcano, places, highlight)
    traces += [rings(x[named], y[named])] * bool(picked.size)
    names = comparison.reading.feature_names(result.rows[named])
    annotations = labels(area, x[named], y[named], names, picked.size, area.pixels(x[places], y[places]))
    outline = {"type": "rect", "line": {"color": style.LOCAL_FDR.color, "width": 1, "dash": "dot"}}
    shapes = [
        outline | dict(zip(("x0", "x1", "y0", "y1"), box, strict=True))
        for box in (highlight.boxes if highlight else ())
    ]
    x_axis = style.axis(style.plot_text(volcano.x_title), range=area.x)
    y_axis = style.axis("−log<sub>10</sub> p", range=area.y)
    return style.figure(traces, x_axis, y_axis, _HEIGHT, shapes=shapes + _cuts(comparison), annotations=annotations)


def _visible_places(volcano: Volcano, canvas: Canvas) -> Ints:
    return visible(volcano.x, volcano.y, canvas)


def _ranges(volcano: Volcano, places: Ints) -> tuple[list[float], list[float]]:
    x, top = volcano.x[places], float(volcano.y[places].max(initial=1))
    reach = 1.08 * float(np.abs(x).max(initial=0)) or 1.0
    return [-reach if volcano.has_effects else -0.03 * reach, reach], [-0.03 * top, 1.12 * top]


def _points(comparison: Comparison, volcano: Volcano, places: Ints, highlight: Highlight | None) -> list[style.Trace]:
    result, x = comparison.result, volcano.x
    selected, of_selected = result.selected[places], x[result.selected_places]
    listed = np.isin(places, highlight.places) if highlight else np.zeros(places.size, dtype=bool)
    kinds = [(style.RAW, "Not selected", ~selected & ~listed, 4.5)]
    if volcano.has_effects:
        for look, side in ((style.UP, np.greater_equal), (style.DOWN, np.less)):
            kinds.append(
                (look, f"{look.label} ({side(of_selected, 0).sum():,})", selected & ~listed & side(x[places], 0), 7.5)
            )
    else:
        kinds.append((style.ADJUSTED, "Selected", selected & ~listed, 7.5))
    if highlight:
        kinds.append((style.Look("", style.LOCAL_FDR.color, "diamond"), highlight.label, listed, 7.5))
    names = np.array(
        [style.plot_text(name) for name in comparison.reading.feature_names(result.rows[places])], dtype=object
    )
    hover: style.Trace = {"hovertemplate": "<b>%{hovertext}</b><br>%{x:.3g}, %{y:.3g}<extra></extra>", "opacity": 0.85}
    return [
        style.points(
            look,
            x[places[among]],
            volcano.y[places[among]],
            name,
            size,
            customdata=places[among],
            hovertext=names[among],
            **hover,
        )
        for look, name, among, size in kinds
    ]


def _cuts(comparison: Comparison) -> list[dict[str, Any]]:
    """Return lines at the minimum effect, and at the p-value cutoff if one cutoff applies to all raw p-values."""
    result, least = comparison.result, comparison.result.settings.min_effect * comparison.reading.has_effect_sizes
    least = 2**least if least and comparison.reading.effect_is_signed_ratio else least
    lines = [style.upright(x) for x in (-least, least) if least]
    if result.is_in_p_order and not result.aggregation and (passing := result.n_passing):
        height = float(volcano_of(comparison).y[passing - 1])
        stroke = {"color": style.THRESHOLD.color, "dash": style.THRESHOLD.dash, "width": 1.5}
        lines.append({"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": height, "y1": height, "line": stroke})
    return lines

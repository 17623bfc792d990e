"""The volcano plot: effect against −log10 p."""

from dataclasses import replace
from typing import Any

import plotly.graph_objects as go

from fdr_core.analysis import GroupResult
from fdr_core.arrays import finite, one_of
from fdr_explorer.figures import style
from fdr_explorer.figures.cloud import Cloud, around_zero, draw, from_zero, stating
from fdr_explorer.figures.cloud_caption import caption, inline
from fdr_explorer.figures.kind import FigureKind
from fdr_explorer.study.computed import Comparison
from fdr_explorer.study.coordinates import Coordinates, effect_against_p


def volcano_of(comparison: Comparison, p: str = "raw") -> Coordinates:
    at = effect_against_p(comparison)
    return (
        at
        if one_of("p", p, ("raw", "adjusted")) == "raw"
        else comparison.cache.latest(_by_adjusted, at, comparison.result)
    )


def _by_adjusted(by_raw_p: Coordinates, result: GroupResult) -> Coordinates:
    return replace(by_raw_p, y=finite(-result.at().log10_adjusted), y_title="−log₁₀ adjusted p")


def volcano_plot(comparison: Comparison, *, p: str = "raw", **options: Any) -> go.Figure:
    """Draw the volcano plot, with "raw" or "adjusted" `p` on its y axis. The options are those of `cloud.draw`."""
    reading, at = comparison.reading, volcano_of(comparison, p)
    left, right, _, top = at.ends
    cloud = Cloud(
        result=comparison.result,
        names=reading.feature_names,
        at=at,
        x_range=[-0.03 * right, 1.08 * right] if reading.effect is None else around_zero(left, right),
        y_range=from_zero(top),
        signs=reading.signs,
        details=[] if reading.effect is None else [stating(at.x_title, lambda places: at.x[places])],
        shapes=[style.upright(x) | {"name": "minimum effect"} for x in minimum_effects(comparison)],
        p_axis=p,
    )
    return draw(cloud, **options)


def minimum_effects(comparison: Comparison) -> list[float]:
    """Return where the minimum effect lies on both sides of an axis of effects, if there is one."""
    if (minimum := comparison.decision.minimum) is None or not comparison.reading.has_effect_sizes:
        return []
    size = 2**minimum.size if comparison.reading.effect_is_signed_ratio else minimum.size
    return [-size, size]


def _caption(comparison: Comparison, figure: go.Figure) -> str:
    at = volcano_of(comparison, figure.layout.meta["p_axis"])
    return caption(f"Volcano plot of {at.y_title} against {inline(at.x_title)}.", comparison, figure)


VOLCANO = FigureKind(
    title="Volcano plot",
    tab="Volcano",
    draw=volcano_plot,
    caption=_caption,
    locate=volcano_of,
    moved_by=("p",),
    lacks=lambda comparison: "a column of effects" if comparison.reading.effect is None else None,
)

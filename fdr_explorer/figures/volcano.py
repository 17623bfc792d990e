"""The volcano plot: effect against −log10 p."""

from typing import Any

import plotly.graph_objects as go

from fdr_explorer.figures import style
from fdr_explorer.figures.cloud import Cloud, Highlight, around_zero, draw, from_zero, stating
from fdr_explorer.study.results import Comparison
from fdr_explorer.study.volcano import volcano_of

__all__ = ["Highlight", "volcano_plot"]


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
    least = comparison.result.settings.min_effect * comparison.reading.has_effect_sizes
    least = 2**least if least and comparison.reading.effect_is_signed_ratio else least
    return [-least, least] if least else []

"""The MA plot: effect against mean count or expression."""

from typing import Any, cast

import numpy as np
import plotly.graph_objects as go

from fdr_core.analysis import Ranking, SortedPValues
from fdr_explorer.columns.means import MeanColumn, find_mean
from fdr_explorer.columns.numbers import read_numbers
from fdr_explorer.columns.reading import Reading
from fdr_explorer.figures import style
from fdr_explorer.figures.cloud import Cloud, around_zero, draw, padded, stating
from fdr_explorer.figures.cloud_caption import caption, inline, not_shown
from fdr_explorer.figures.kind import FigureKind
from fdr_explorer.figures.volcano import minimum_effects
from fdr_explorer.study.computed import Comparison
from fdr_explorer.study.coordinates import Coordinates, effect_against_p

_NO_CHANGE = style.Look("No change", style.THRESHOLD.color)


def _lacks(comparison: Comparison) -> str | None:
    if not comparison.reading.has_effect_sizes:
        return "a column of effects, such as log fold changes"
    return None if find_mean(comparison.reading.near) else "a column of mean counts or mean expression"


def mean_column(reading: Reading) -> MeanColumn:
    return cast(MeanColumn, find_mean(reading.near))


def ma_of(comparison: Comparison) -> Coordinates:
    """Return each test's mean and effect. A mean that needs a log axis comes as its log10."""
    result = comparison.result
    return comparison.cache.latest(
        _locate, comparison.reading, result.raw, result.ranking, effect_against_p(comparison)
    )


def _locate(reading: Reading, raw: SortedPValues, ranking: Ranking, volcano: Coordinates) -> Coordinates:
    mean = mean_column(reading)
    x = read_numbers(reading.table.columns[mean.index]).values[ranking.by_place(raw.rows)]
    if mean.needs_log_axis:
        x = np.log10(x, out=np.full(x.size, np.nan), where=x > 0)
    title = "Mean count" if mean.is_count else f"Mean expression ({reading.table.labels[mean.index]})"
    return Coordinates(x, volcano.x, title, volcano.x_title)


def ma_plot(comparison: Comparison, **options: Any) -> go.Figure:
    """Draw the MA plot. The options are those of `cloud.draw`."""
    reading, at = comparison.reading, ma_of(comparison)
    is_log, (left, right, bottom, top) = mean_column(reading).needs_log_axis, at.ends
    x_range = padded(left, right)
    cloud = Cloud(
        result=comparison.result,
        names=reading.feature_names,
        at=at,
        x_range=x_range,
        y_range=around_zero(bottom, top),
        signs=reading.signs,
        details=[
            stating(at.y_title, lambda places: at.y[places]),
            stating(at.x_title, lambda places: 10 ** at.x[places] if is_log else at.x[places]),
        ],
        x_axis={"scale": "log10", **style.log_ticks(*x_range)} if is_log else {},
        shapes=[
            style.level(0, _NO_CHANGE, name="no change"),
            *(style.level(y, name="minimum effect") for y in minimum_effects(comparison)),
        ],
    )
    return draw(cloud, **options)


def _caption(comparison: Comparison, figure: go.Figure) -> str:
    at, scale = ma_of(comparison), ", on a log scale" if mean_column(comparison.reading).needs_log_axis else ""
    return caption(f"MA plot of {inline(at.y_title)} against {inline(at.x_title)}{scale}.", comparison, figure)


def _remark(comparison: Comparison) -> str | None:
    """Say so if significant tests are missing from the plot. Others often are, since their mean count is 0."""
    at = ma_of(comparison)
    if at.known[comparison.result.selected_places].all():
        return None
    return not_shown(comparison, at, "effect, or no mean that the axis can show,")


MA = FigureKind(title="MA plot", tab="MA", draw=ma_plot, caption=_caption, locate=ma_of, lacks=_lacks, remark=_remark)

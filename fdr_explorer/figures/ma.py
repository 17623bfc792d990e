"""The MA plot: effect against mean count or expression."""

import math
from typing import Any

import plotly.graph_objects as go

from fdr_explorer.figures import style
from fdr_explorer.figures.cloud import Cloud, around_zero, draw, padded, stating
from fdr_explorer.figures.volcano import minimum_effects
from fdr_explorer.study.ma import ma_of, mean_column
from fdr_explorer.study.results import Comparison

_NO_CHANGE = style.Look("No change", style.THRESHOLD.color)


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
        x_axis=_powers_of_ten(*x_range) if is_log else {},
        shapes=[
            style.level(0, _NO_CHANGE, name="no change"),
            *(style.level(y, name="minimum effect") for y in minimum_effects(comparison)),
        ],
    )
    return draw(cloud, **options)


def _powers_of_ten(low: float, high: float) -> dict[str, Any]:
    """Return ticks that label an axis of log10 values with the values themselves."""
    powers = range(math.floor(low), math.ceil(high) + 1, max(1, round((high - low) / 6)))
    ticks = [(power, times) for power in powers for times in ((1, 2, 5) if high - low < 2.2 else (1,))]
    text = [
        f"{times * 10.0**power:,g}" if -3 < power < 5 else f"{f'{times}×' * (times > 1)}10<sup>{power}</sup>"
        for power, times in ticks
    ]
    return {"tickvals": [power + math.log10(times) for power, times in ticks], "ticktext": text}

"""Computes the coordinates of a comparison's tests on the MA plot: effect against mean count or expression."""

from typing import cast

import numpy as np

from fdr_core.analysis import Ranking, SortedPValues
from fdr_explorer.columns.means import MeanColumn, find_mean
from fdr_explorer.columns.numbers import read_numbers
from fdr_explorer.columns.reading import Reading
from fdr_explorer.study.coordinates import Coordinates
from fdr_explorer.study.results import Comparison
from fdr_explorer.study.volcano import volcano_of


def ma_lacks(comparison: Comparison) -> str | None:
    if not comparison.reading.has_effect_sizes:
        return "a column of effects, such as log fold changes"
    return None if find_mean(comparison.reading.near) else "a column of mean counts or mean expression"


def mean_column(reading: Reading) -> MeanColumn:
    return cast(MeanColumn, find_mean(reading.near))


def ma_of(comparison: Comparison) -> Coordinates:
    """Return each test's mean and effect. A mean that needs a log axis comes as its log10."""
    result = comparison.result
    return comparison.cached(_locate, comparison.reading, result.raw, result.ranking, volcano_of(comparison))


def _locate(reading: Reading, raw: SortedPValues, ranking: Ranking, volcano: Coordinates) -> Coordinates:
    mean = mean_column(reading)
    x = read_numbers(reading.table.columns[mean.index]).values[ranking.by_place(raw.rows)]
    if mean.needs_log_axis:
        x = np.log10(x, out=np.full(x.size, np.nan), where=x > 0)
    title = "Mean count" if mean.is_count else f"Mean expression ({reading.table.labels[mean.index]})"
    return Coordinates(x, volcano.x, title, volcano.x_title)

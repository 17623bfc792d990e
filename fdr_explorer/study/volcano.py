"""Computes the coordinates of a comparison's tests on the volcano plot, which shortlist boxes use too."""

from dataclasses import replace

import numpy as np

from fdr_core.analysis import GroupResult, Ranking, SortedPValues
from fdr_core.arrays import finite, one_of
from fdr_explorer.columns.effect_unit import effect_title
from fdr_explorer.columns.reading import Reading
from fdr_explorer.study.coordinates import RAW_P_TITLE, Coordinates, raw_heights
from fdr_explorer.study.results import Comparison

P_AXES = ("raw", "adjusted")


def volcano_of(comparison: Comparison, p: str = "raw") -> Coordinates:
    """Return each test's effect and −log10 of its raw or adjusted p-value. Without effects, x is the rank."""
    arguments = comparison.reading, comparison.result.raw, comparison.result.ranking
    # The first page always draws this, so the memory reserved for the table already allows for it.
    by_raw_p = comparison.cached(_locate, *arguments, working="Reading the effects", claims_memory=False)
    return by_raw_p if one_of("p", p, P_AXES) == "raw" else comparison.cached(_by_adjusted, by_raw_p, comparison.result)


def _locate(reading: Reading, raw: SortedPValues, ranking: Ranking) -> Coordinates:
    effects, heights = reading.read_effects(), raw_heights(raw, ranking)
    if effects is None:
        return Coordinates(np.arange(1.0, raw.size + 1), heights, "Rank", RAW_P_TITLE)
    return Coordinates(finite(effects[ranking.by_place(raw.rows)]), heights, effect_title(reading), RAW_P_TITLE)


def _by_adjusted(by_raw_p: Coordinates, result: GroupResult) -> Coordinates:
    return replace(by_raw_p, y=finite(-result.at().log10_adjusted), y_title="−log₁₀ adjusted p")

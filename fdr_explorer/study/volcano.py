"""Computes the coordinates of a comparison's tests on the volcano plot, which shortlist boxes use too."""

from dataclasses import dataclass

import numpy as np

from fdr_core.analysis import Ranking, SortedPValues
from fdr_core.arrays import Floats, blocks, finite
from fdr_explorer.columns.reading import Reading
from fdr_explorer.study.results import Comparison


@dataclass(frozen=True, eq=False)
class Volcano:
    """The coordinates of each test, strongest first. Without an effect column, x is the rank."""

    x: Floats
    y: Floats
    x_title: str
    has_effects: bool


def volcano_of(comparison: Comparison) -> Volcano:
    arguments = comparison.reading, comparison.result.raw, comparison.result.ranking
    # The first page always draws this, so the memory reserved for the table already allows for it.
    return comparison.cached(_locate, *arguments, working="Reading the effects", claims_memory=False)


def _locate(reading: Reading, raw: SortedPValues, ranking: Ranking) -> Volcano:
    effects, heights = reading.read_effects(), np.empty(raw.size)
    for block in blocks(raw.size):
        heights[block] = -raw.log10_p(np.arange(block.start, block.stop))
    heights = finite(ranking.by_place(heights))
    if effects is None or reading.effect is None:
        return Volcano(np.arange(1.0, raw.size + 1), heights, "Rank", False)
    title = f"{'log2 of ' * reading.effect_is_ratio}{reading.table.labels[reading.effect]}"
    return Volcano(finite(effects[ranking.by_place(raw.rows)]), heights, title, True)

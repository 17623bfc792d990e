"""Where a comparison's tests stand on a volcano plot, on which a shortlist can be drawn too."""

from dataclasses import dataclass

import numpy as np

from fdr_core.arrays import Floats, blocks, finite
from fdr_explorer.study.results import Comparison


@dataclass(frozen=True, eq=False)
class Volcano:
    """The coordinates of each test, by place. Without an effect column, x is the rank."""

    x: Floats
    y: Floats
    x_title: str
    has_effects: bool


def volcano_of(comparison: Comparison) -> Volcano:
    reading, result = comparison.reading, comparison.result

    def locate() -> Volcano:
        effects, heights = reading.read_effects(), np.empty(result.size)
        for block in blocks(result.size):
            heights[block] = -result.at(np.arange(block.start, block.stop)).log10_raw_p
        heights = finite(heights)
        if effects is None or reading.effect is None:
            return Volcano(np.arange(1.0, result.size + 1), heights, "Rank", False)
        title = reading.table.labels[reading.effect]
        return Volcano(
            finite(effects[result.rows]), heights, f"log2 of {title}" if reading.effect_is_ratio else title, True
        )

    # The first page draws this, so the memory that the table claimed covers it.
    return comparison.remember("volcano", result.ranking.tests, locate, "Reading the effects", claims_memory=False)

"""The position of every test on a plot. Drawing, zooming and selecting with a box all use the same positions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fdr_core.analysis import Ranking, SortedPValues
from fdr_core.arrays import Bools, Floats, Ints, blocks, finite
from fdr_core.caching import cached_property
from fdr_explorer.columns.effect_unit import effect_title
from fdr_explorer.columns.reading import Reading
from fdr_explorer.study.computed import Comparison

RAW_P_TITLE = "−log₁₀ p"


@dataclass(frozen=True, eq=False)
class Coordinates:
    """The x and y of each test, by its index in the result. A test with NaN in either is not on the plot."""

    x: Floats
    y: Floats
    x_title: str
    y_title: str
    label_gap: float = 0.0
    """The share of the x axis within which only the strongest test is labelled, unless the user names others."""

    @cached_property
    def known(self) -> Bools:
        return np.isfinite(self.x) & np.isfinite(self.y)

    @cached_property
    def n_known(self) -> int:
        return int(np.count_nonzero(self.known))

    @cached_property
    def ends(self) -> tuple[float, float, float, float]:
        """The lowest and highest x, then the lowest and highest y; all 0 if no test is on the plot."""
        if not self.n_known:
            return 0.0, 0.0, 0.0, 0.0
        x, y = (self.x, self.y) if self.n_known == self.x.size else (self.x[self.known], self.y[self.known])
        return float(x.min()), float(x.max()), float(y.min()), float(y.max())

    def inside(self, box: Sequence[float]) -> Bools:
        """Which tests lie in a box, given as (x0, x1, y0, y1)."""
        left, right, bottom, top = box
        return (self.x >= left) & (self.x <= right) & (self.y >= bottom) & (self.y <= top)

    def to_label(self, places: Ints, count: int) -> Ints:
        """Return the first `count` of these tests that are on the plot, and not too close to an earlier one."""
        left = places[self.known[places]]
        if not self.label_gap:
            return left[:count]
        chosen, gap = list[int](), self.label_gap * (self.ends[1] - self.ends[0])
        while left.size and len(chosen) < count:
            chosen.append(left[0])
            left = left[np.abs(self.x[left] - self.x[left[0]]) > gap]
        return np.array(chosen, dtype=np.intp)


def raw_heights(raw: SortedPValues, ranking: Ranking) -> Floats:
    """Return −log10 of each test's raw p-value. A p-value of 0 is put just above all others."""
    heights = np.empty(raw.size)
    for block in blocks(raw.size):
        heights[block] = -raw.log10_p(np.arange(block.start, block.stop))
    return ranking.by_place(finite(heights) if np.isinf(heights).any() else heights)


def effect_against_p(comparison: Comparison) -> Coordinates:
    """Return each test's effect and −log10 p, as a shortlist's boxes are saved. Without effects, x is the rank."""
    # The first page always draws this, so the memory reserved for the table already allows for it.
    cache, result = comparison.computed.memo.cache(comparison.source, spare=True), comparison.result
    return cache.latest(
        _effect_against_p, comparison.reading, result.raw, result.ranking, working="Reading the effects"
    )


def _effect_against_p(reading: Reading, raw: SortedPValues, ranking: Ranking) -> Coordinates:
    effects, heights = reading.read_effects(), raw_heights(raw, ranking)
    if effects is None:
        return Coordinates(np.arange(1.0, raw.size + 1), heights, "Rank", RAW_P_TITLE)
    return Coordinates(finite(effects[ranking.by_place(raw.rows)]), heights, effect_title(reading), RAW_P_TITLE)

"""Inflation: p-values that are too small throughout a list, which correlation or confounding can cause.

The inflation factor is that of genomic control: the median χ² over its value under the null. The empirical null here
is the usual null with its variance multiplied by that factor.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from fdr_core.adjustment.methods import is_selected
from fdr_core.arrays import Floats
from fdr_core.caching import cached
from fdr_core.notes import Note
from fdr_core.pi0.sample import TAIL_CUTS, Sample

_FEWEST_TESTS = 100
_CLEARLY = 1.15
_LEVEL = 0.05
_GRID = np.arange(1, 10_001) / 10_000
_CAUSES = (
    "Many real effects do this, but so do correlation, batch effects and population structure, and the p-values "
    "cannot tell which."
)


@dataclass(frozen=True, eq=False)
class EmpiricalNull:
    """What becomes of a result when its null is widened by the inflation factor."""

    factor: float
    rates: Floats
    """The local FDRs or s-values under the wider null, in no particular order."""

    def count_below(self, threshold: float) -> int:
        return int(np.count_nonzero(self.rates < threshold))


def inflation_factor(sample: Sample) -> float:
    """The inflation factor. The median p-value is read off a fine grid, so that a stream gives the same."""
    median = _GRID[np.searchsorted(sample.at_most(_GRID), sample.size / 2)] - 0.00005
    if median < 0.01:
        median = TAIL_CUTS[np.searchsorted(sample.tail_counts, sample.size / 2)]
    return float((scipy.special.ndtri(median / 2) / scipy.special.ndtri(0.25)) ** 2)


@cached
def inflation_of(sample: Sample) -> float | None:
    """The inflation factor, if it is clearly over 1 and a null that wide explains nearly all significant tests."""
    m = sample.size
    if m < _FEWEST_TESTS or scipy.special.bdtrc(int(sample.at_most(np.array([0.5]))[0]) - 1, m, 0.5) > 0.001:
        return None
    if (factor := inflation_factor(sample)) < _CLEARLY:
        return None
    # If permutations or rounding put a floor under the p-values, none could be significant under a wider null.
    if sample.smallest[-1] == sample.smallest[0] > 0:
        return None
    counts = sample.tail_counts
    before, after = (
        counts[cuts <= _LEVEL * counts / m].max(initial=0) for cuts in (TAIL_CUTS, deflated(TAIL_CUTS, factor))
    )
    return None if after > max(2, 0.05 * before) else factor


def deflated(p: Floats, factor: float) -> Floats:
    """The p-values under a null whose variance is `factor` times as large."""
    return 2 * scipy.special.ndtr(scipy.special.ndtri(p / 2) / np.sqrt(factor))


def n_significant(ascending: Floats, n_tests: int, threshold: float, factor: float = 1.0) -> int:
    """Benjamini-Hochberg's count under a null widened by `factor`. Only the p-values up to the threshold are needed."""
    p = ascending[: np.searchsorted(ascending, 1.001 * deflated(np.array(threshold), 1 / factor), side="right")]
    ranks = np.arange(1, p.size + 1)
    return int(
        ranks[is_selected((p if factor == 1 else deflated(p, factor)) * n_tests / ranks, threshold)].max(initial=0)
    )


def shown_factor(factor: float) -> str:
    """The factor as text. A median p-value under 1e-300, which gives one over 3,000, is beyond the grid."""
    return f"{factor:.2f}" if factor < 10 else f"{factor:,.0f}" if factor <= 3000 else "over 3,000"


def inflated_note(factor: float, counted_are: str, counts: tuple[int, int], advice: str, rests_on_it: bool) -> Note:
    """Build the note on inflation. `counts` are the significant tests under the usual and under the empirical null.

    The note is a warning if a result `rests_on_it`, and otherwise only information.
    """
    usual, widened = counts
    other = "as it is" if usual == widened else f"but {widened:,}"
    seen = (
        f"The p-values are smaller than chance throughout the list: the inflation factor is {shown_factor(factor)}. "
        f"The number of tests {counted_are} is {usual:,}, {other} under an empirical null that is wider by that factor."
    )
    return Note.of("inflated", seen, f"{_CAUSES} {advice}", severity="warning" if rests_on_it else "info")

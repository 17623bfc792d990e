"""The inflation factor of genomic control: the median χ² over its value under the null."""

import numpy as np
import scipy

from fdr_core.arrays import Floats
from fdr_core.notes import Note
from fdr_core.pi0.sample import Sample

_FEWEST_TESTS = 100
_CLEARLY = 1.15
_LEVEL = 0.05
_GRID = np.arange(1, 10_001) / 10_000


def inflation_factor(sample: Sample) -> float:
    """The factor, from a median that is read to four decimals, so that a stream gives the same."""
    median = _GRID[np.searchsorted(sample.at_most(_GRID), sample.size / 2)] - 0.00005
    return float((scipy.special.ndtri(median / 2) / scipy.special.ndtri(0.25)) ** 2)


def inflated_note(sample: Sample, smallest: Floats) -> Note | None:
    """A note if all tests look shifted alike. `smallest` holds at least the p-values up to 0.05, ascending."""
    m = sample.size
    if m < _FEWEST_TESTS or scipy.special.bdtrc(int(sample.at_most(np.array([0.5]))[0]) - 1, m, 0.5) > 0.001:
        return None
    if (factor := inflation_factor(sample)) < _CLEARLY:
        return None
    # Where permutations or rounding put a floor under the p-values, none could stand out.
    if smallest.size > 4 and smallest[4] == smallest[0] > 0:
        return None
    # BH's cut at a thinned set of ranks tells the counts well enough, at any length.
    n_small = max(1, int(np.searchsorted(smallest, _LEVEL, side="right")))
    ranks = np.unique(np.rint(np.geomspace(1, n_small, 500)).astype(np.int64))
    z, needed = -scipy.special.ndtri(smallest[ranks - 1] / 2), -scipy.special.ndtri(_LEVEL * ranks / m / 2)
    before, after = (int(ranks[z >= needed * np.sqrt(scale)].max(initial=0)) for scale in (1, factor))
    if after > max(2, 0.05 * before):
        return None
    return Note.of(
        "inflated",
        f"The tests are inflated as a whole, by a factor of {factor:.2f}, and hardly any stands out from that.",
        "Many weak real effects do this, and so do batch effects and population structure; p-values cannot tell which.",
    )

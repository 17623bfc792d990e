"""Whether tests with little data behind them, such as genes with low counts, are what distorts a histogram."""

import math
from dataclasses import dataclass

import numpy as np

from fdr_core.arrays import Bools, Floats, sorted_quantile
from fdr_core.checks.shape import shape_note, spike_note
from fdr_core.pi0.sample import SortedSample

_SHARES = (0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6)


@dataclass(frozen=True)
class LowInformation:
    cut: float
    """The lowest value, such as a mean count, from which on the tests have an undistorted histogram."""
    n_below: int | None
    """How many tests lie under `cut`; None if only some of the tests were examined."""


def low_information(p: Floats, amounts: Floats) -> LowInformation | None:
    """Find a round minimum for `amounts`, such as mean counts, that leaves an undistorted p-value histogram.

    `p` is ascending, and `amounts` is in the same order. The result is None if no minimum helps.
    """

    def is_distorted(kept: Bools) -> bool:
        sample = SortedSample(p[kept])
        return bool(spike_note(sample) or shape_note(sample))

    known = np.sort(amounts[np.isfinite(amounts)])
    if known.size < 0.9 * p.size:
        return None
    cuts = dict.fromkeys(_round_up(sorted_quantile(known, share)) for share in _SHARES)
    usable = [cut for cut in cuts if 0.35 * p.size <= np.count_nonzero(known >= cut) < known.size]
    cut = next((cut for cut in usable if not is_distorted(amounts >= cut)), None)
    # Fewer tests make any fault harder to see, so the same number with the lowest amounts must still show it.
    if cut is None or not is_distorted(amounts <= known[np.count_nonzero(known >= cut) - 1]):
        return None
    # Many sound tests can hide distorted ones just above the minimum, so each next slice is checked by itself.
    for higher in usable[usable.index(cut) + 1 :]:
        if not is_distorted((amounts >= cut) & (amounts < higher)) or is_distorted(amounts >= higher):
            break
        cut = higher
    return LowInformation(cut, int(np.count_nonzero(~(amounts >= cut))))


def _round_up(value: float) -> float:
    """The next 1, 2, 3 or 5 times a power of ten; for a logarithm below 0, the next half."""
    if value <= 0:
        return math.ceil(2 * value) / 2 + 0.0
    unit = 10.0 ** math.floor(math.log10(value))
    return float(f"{next(m * unit for m in (1, 2, 3, 5, 10) if m * unit >= value):.1g}")

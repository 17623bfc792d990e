"""Checks the histogram of the p-values for faults. With sound p-values it falls, or is flat, from 0 to 1."""

import numpy as np
import scipy

from fdr_core.notes import Note, counted
from fdr_core.pi0.sample import FEW_VALUES, Sample

# These significance levels are set so that together they give at most 2% false alarms; docs/simulations.md has the
# measured rates.
_FILTERED_LEVEL = 0.007
_SHAPE_LEVEL = 0.001
_LEAST_PI0 = 0.3
_TOP = 20

_CUTS = np.union1d(np.rint(np.geomspace(5, 2500, 60)), [25, 50, 100, 125, 250, 500, 750, 1000, 1250])
"""Half of each p-value cutoff that `_cliff` tries, in units of 1/10,000, which is the width of a stream's bins."""

FILTERED_ADVICE = "Bring the full table, or give the total number of tests."

Span = tuple[float, float]


def filtered_note(sample: Sample) -> Note | None:
    if seen := _wall(sample) or _cliff(sample):
        looks = "It looks as if only the best rows were saved, and then far too many are significant."
        return Note.of("filtered", f"{seen} {looks}", FILTERED_ADVICE)
    return None


def _wall(sample: Sample) -> str | None:
    """Describe the evidence that the p-values end abruptly well below 1, or return None.

    A few values of exactly 1, for untested rows, are ignored.
    """
    m, n_ones = sample.size, int(sample.at_least(np.ones(1))[0])
    top = sample.largest[: np.searchsorted(sample.largest, 1.0)]
    if n_ones > 0.05 * m or top.size < 2 or top[-1] > 0.95:
        return None
    largest = float(top[-1])
    if scipy.special.bdtr(n_ones, m, _LEAST_PI0 * (1 - largest)) > _FILTERED_LEVEL:
        return None
    # A sound list with few nulls also ends early, but it thins out first instead of stopping abruptly.
    k = min(_TOP, top.size - 1)
    start = float(top[-1 - k])
    if ((largest - start) / (1 - start)) ** k > _FILTERED_LEVEL:
        return None
    apart = f", apart from {n_ones:,} at exactly 1," if n_ones else ""
    return f"The largest of the {m:,} p-values{apart} is {largest:.3g}, but a whole list would reach nearly 1."


def _cliff(sample: Sample) -> str | None:
    """Describe any evidence that the list was filtered at a p-value cutoff, though a few rows exceed it."""
    upto_half, upto, upto_twice = (sample.at_most(_CUTS * times / 10_000) for times in (1, 2, 4))
    cuts, before, after, beyond = _CUTS * 2 / 10_000, upto - upto_half, upto_twice - upto, sample.size - upto
    # A sound density falls little faster than 1/p, which puts as many values in (c, 2c] as in (c/2, c].
    chance = scipy.special.bdtr(after, np.maximum(before + after, 1), 0.3)
    abrupt = (chance < 1e-4) & (after < before / 8) & (beyond < 0.2 * sample.size * (1 - cuts))
    if not abrupt.any():
        return None
    at = int(np.where(abrupt, chance, 1).argmin())
    return f"The p-values stop abruptly near {cuts[at]:.2g}: only {beyond[at]:,} of the {sample.size:,} lie above that."


def all_small_note(sample: Sample) -> Note | None:
    """Return a note if all p-values are at most 0.05, for a list too short to show whether it was filtered."""
    if sample.size < 6 or sample.largest[-1] > 0.05:
        return None
    seen = f"All {sample.size:,} p-values are at most 0.05. So few cannot show whether larger ones were left out."
    return Note.of("all_small", seen, "If more tests were done, give their total number.")


def few_values_note(sample: Sample) -> Note | None:
    n_distinct = sample.n_distinct
    if n_distinct > min(FEW_VALUES, sample.size / 2):
        return None
    return _discrete(
        f"The {sample.size:,} p-values take only {counted(n_distinct, 'distinct value')}, as with small counts, "
        "few permutations or heavy rounding."
    )


def spike_note(sample: Sample) -> Note | None:
    m, n_ones = sample.size, int(sample.at_least(np.ones(1))[0])
    # Rounding to two decimals alone turns half a percent of null p-values into 1.
    if n_ones < max(3, 0.02 * m) or scipy.special.bdtrc(n_ones - 1, m, 0.005) > _SHAPE_LEVEL:
        return None
    return _discrete(
        f"{n_ones:,} of the {m:,} p-values are exactly 1. Tests on small counts do that, so do tools that "
        "write 1 for rows they did not test, and so does a Bonferroni adjustment."
    )


def _discrete(seen: str) -> Note:
    advice = (
        "For exact or permutation tests the adjusted p-values are valid, if cautious. Do not trust an estimate of π0."
    )
    return Note.of("discrete", seen, advice)


def shape_note(sample: Sample) -> Note | None:
    def denser(span: Span, other: Span, factor: float = 1.0, level: float = _SHAPE_LEVEL) -> bool:
        """Whether `span` is denser than `other`, beyond chance and by at least `factor`."""
        counts = [int(np.diff(sample.at_most(np.array(s)))[0]) for s in (span, other)]
        widths = [min(high, 1) - max(low, 0) for low, high in (span, other)]
        if counts[0] / widths[0] <= factor * counts[1] / widths[1]:
            return False
        return bool(scipy.special.bdtrc(counts[0] - 1, sum(counts), widths[0] / sum(widths)) < level)

    middle = (0.3, 0.7)
    peak_at_one = denser((0.95, 1), (0.3, 0.9), 1.25) or denser((0.99, 1), (0.3, 0.9), 1.5)
    sharp = denser((0.95, 1), (0.75, 0.95), 1.25, 0.05) or denser((0.99, 1), (0.75, 0.99), 1.5, 0.05)
    n_near_one, n_ones = sample.at_least(np.array([0.99, 1.0]))
    if peak_at_one and n_ones > max(2, n_near_one / 2):
        return _discrete(
            f"{n_ones:,} of the {sample.size:,} p-values are exactly 1, as with rank tests and small counts."
        )
    if peak_at_one and sharp and denser((-1, 0.05), middle, 1.25, 0.05):
        return Note.of(
            "u_shaped",
            "The p-values peak near 1 as well as near 0, so those of the null tests are not uniform.",
            "Those near 1 cost power rather than add false findings. Do not trust an estimate of π0.",
        )
    rises = [((0.5, 1), (-1, 0.5)), ((0.3, 0.8), (-1, 0.2)), ((0.6, 1), (0.1, 0.5)), ((0.3, 0.7), (0.05, 0.25))]
    if peak_at_one or any(denser(later, earlier, 1.15) for later, earlier in rises):
        return Note.of(
            "conservative",
            "Large p-values are more common than smaller ones. Cautious tests do this, and so does correlation alone.",
            "The adjusted p-values are still valid, but may miss real effects. Do not trust an estimate of π0.",
        )
    return None

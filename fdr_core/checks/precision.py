"""Notices p-values that are too coarse, because they were rounded or come from too few permutations."""

import math
from fractions import Fraction

import numpy as np
import scipy

from fdr_core.arrays import TINY, Floats
from fdr_core.notes import Note

MOST_DECIMALS = 6

ZEROS_ADVICE = (
    "If the p-values were rounded, export more digits. If they are b/B from B permutations, they are too small and the "
    "FDR is not controlled: compute (b + 1)/(B + 1) instead."
)

_FEWEST_ON_GRID = 8
_FEWEST_ON_COARSE_GRID = 10
_MOST_PERMUTATIONS = 1_000_000
_MOST_PER_TEST = 2500
_EXAMINED = 2000


def step_of(p: Floats, decimals: int = 0) -> float | None:
    """The least p-value above 0 that this list could hold, if rounding or a number of permutations sets one.

    `decimals` is how many the text shows, which can be more than the values reveal.
    """
    inside = p[(p > 0) & (p < 1)]
    if inside.size > 2 * _EXAMINED:
        smallest = np.partition(inside, _EXAMINED)[:_EXAMINED]
        inside = np.append(smallest, inside[:: inside.size // _EXAMINED])
    values = np.unique(inside)
    if not values.size and not decimals:
        return None
    is_coarse = inside.size >= max(_FEWEST_ON_COARSE_GRID, 4 * values.size)
    return _permutation_step(values, is_coarse) or _decimal_step(values, decimals) or _own_permutations_step(values)


def _on_grid(values: Floats, n_steps: float, tolerance: float) -> bool:
    nearest = np.rint(values * n_steps)
    return bool((np.abs(values * n_steps - nearest) <= tolerance).all() and (nearest > 0).all())


def _decimal_step(values: Floats, written: int) -> float | None:
    for decimals in range(max(1, written), max(MOST_DECIMALS, written) + 1):
        if _on_grid(values, 10.0**decimals, 1e-4):
            # A few values such as 0.2 and 0.5 are round without having been rounded.
            return 10.0**-decimals if decimals > 1 or values.size >= 5 else None
    return None


def _permutation_step(values: Floats, is_coarse: bool) -> float | None:
    """One over the number of permutations, if all values are multiples of it.

    A few distinct values are enough only if the list `is_coarse`, so that each recurs many times, and if they include
    about half of the possible multiples or more.
    """
    if not values.size:
        return None
    least = float(np.diff(values, prepend=0).min())
    if values.size < _FEWEST_ON_GRID:
        n = round(min(1 / least, _MOST_PERMUTATIONS)) if least > 1e-9 else 0
        return 1 / n if is_coarse and 1 < n <= 2 * values.size + 1 and _on_grid(values, n, 0.02) else None
    for multiple in range(1, 13):
        guess = round(min(multiple / least, 2 * _MOST_PERMUTATIONS)) if least > 1e-9 else 0
        for n in (guess, guess - 1, guess + 1):
            if 1 < n <= _MOST_PERMUTATIONS and _on_grid(values, n, min(0.02, 1e-4 * n)):
                return 1 / n
    return None


def _own_permutations_step(values: Floats) -> float | None:
    """The smallest possible p-value if each test has its own number of permutations, as in GSEA.

    That shows in small p-values that are simple fractions.
    """
    small = values[values < 0.2][:20].tolist()
    fractions = [Fraction(value).limit_denominator(_MOST_PER_TEST) for value in small]
    if len(small) < 5 or any(abs(f - value) > 2e-7 * value for f, value in zip(fractions, small, strict=True)):
        return None
    return 1 / max(fraction.denominator for fraction in fractions)


def rounding_of(values: Floats) -> Floats:
    """How far rounding may have moved each value, judged by the digits that it and the others have."""
    size = np.where(values > TINY, values, 1.0)
    unit = 10.0 ** np.floor(np.log10(size) + 1e-9)
    digits = np.full(values.size, 17)
    for count in range(8, 0, -1):
        scaled = size / unit * 10.0 ** (count - 1)
        digits[np.abs(scaled - np.rint(scaled)) < 1e-6] = count
    # Trailing zeros are often dropped, so 0.05 among longer numbers is not that coarse.
    rounding = unit * 0.5 * 10.0 ** (1 - np.maximum(digits, min(3, digits.max(initial=1))))
    step = _decimal_step(np.unique(values[(values > 0) & (values < 1)]), 0) or 0.0
    return np.maximum(np.where(values > TINY, rounding, 0.0), step / 2)


_BY_CHANCE = 0.005


def few_permutations_note(p: Floats, n_tests: int, threshold: float, controls_fdr: bool) -> Note | None:
    """A note if more tests than chance would give share the least possible p-value.

    `p` holds the ascending p-values of a list in which nothing is significant.
    """
    least, n_tied = float(p[0]), int(np.searchsorted(p, p[0], side="right"))
    # The resolution is judged from the other p-values, since a zero may have been replaced by half a step.
    step = step_of(p[n_tied:])
    if step is None or not 0 < least <= 1.01 * step or scipy.special.bdtrc(n_tied - 1, n_tests, step) > _BY_CHANCE:
        return None
    needed = math.ceil(n_tests / (threshold * (max(1.0, n_tied - n_tests * step) if controls_fdr else 1)))
    seen = (
        f"{n_tied:,} tests share the smallest p-value that this list can hold, {least:.2g}, and that is too large to "
        f"be significant among {n_tests:,} tests. Too few permutations or samples do this, and so does rounding."
    )
    advice = f"It would take at least {needed:,} permutations, with enough samples to allow them, or more digits."
    return Note.of("few_permutations", seen, advice)

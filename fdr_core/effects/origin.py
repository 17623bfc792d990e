"""Evidence on how a table's effects and p-values were made, which decides what can be claimed about effect sizes.

Sizes are absolute effects, and a test's strength is the absolute z of its p-value.
"""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from fdr_core.arrays import Floats
from fdr_core.checks.association import rank_correlation

_EXAMINED = 2000
_FEWEST = 20
_WEAKEST_Z, _WEAK_Z, _MIDDLING_Z, _STRONG_Z = 0.25, (0.1, 1.0), (0.7, 2.0), 3.0
_LARGEST_Z = 30.0
_ROUNDS = 3
_OVERLAPS = ((0.005, 0.1, 0.25), (0.02, 0.1, 0.25), (0.1, 0.1, 0.25), (0.5, 0.005, 0.8))
"""The checks of `why_df_is_too_low`.

Each has a share of the largest effects, a share of the smallest errors, and the most of the smaller of these two sets
that may lie in the other.
"""


@dataclass(frozen=True, kw_only=True)
class Origin:
    """What is unusual about a comparison. Each field is a clause that gives the evidence, or empty if there is none."""

    shrunk: str = ""
    """The effects have been shrunk, and the p-values are those of the raw ones."""
    thresholded: str = ""
    """The p-values test a minimum effect."""
    unrelated: str = ""
    """The effects belong to another test."""
    not_ordinary_t: str = ""
    """The tests are not ordinary t-tests, so their degrees of freedom do not follow from the group sizes."""

    def with_values(self, size: Floats, errors: Floats | None, z: Floats, alternative: str, fit: bool) -> "Origin":
        """Return a copy with the evidence from the numbers added. `fit` says that the errors reproduce the p-values."""
        every = slice(None, None, max(1, size.size // _EXAMINED))
        size, strength = size[every], np.abs(z[every])
        errors = None if errors is None or fit else errors[every]
        correlation = None if fit else rank_correlation(size, strength)
        # Size and strength are both near 0 for the weakest tests, so a test's own effects correlate well above this.
        if correlation is not None and correlation + 2 / np.sqrt(size.size) < 0.2:
            return replace(self, unrelated="the effects do not grow as the p-values fall")
        if alternative == "two-sided" and (why := self.thresholded or _why_thresholded(size, errors, strength)):
            # Such p-values make the effects look shrunk.
            return replace(self, thresholded=why, shrunk="")
        if errors is not None and _fall_short_as_shrunk(size, errors, strength):
            return replace(self, shrunk="the less precise ones are smaller than their errors and p-values imply")
        return self


def _why_thresholded(size: Floats, errors: Floats | None, strength: Floats) -> str:
    known = np.isfinite(size) & (size > 0)
    size, strength = size[known], strength[known]
    if errors is not None:
        if limit := _limit_of_zero_statistics(size, errors[known], strength):
            return f"no effect under about {limit:.2g} counts as any evidence"
        if limit := _limit_that_fits(size, errors[known], strength):
            return f"the effects and their errors give them only after about {limit:.2g} is taken off each effect"
    weakest, middling = strength < _WEAKEST_Z, (strength > _MIDDLING_Z[0]) & (strength < _MIDDLING_Z[1])
    if min(weakest.sum(), middling.sum()) < _FEWEST:
        return ""
    # In a test of no effect, size over z is the standard error, which is much the same in both sets.
    implied = [np.median(size[among] / np.maximum(strength[among], 1e-3)) for among in (weakest, middling)]
    if implied[0] > 4 * implied[1] and np.quantile(size[middling], 0.02) > np.quantile(size[weakest], 0.75):
        return "sizeable effects have p-values near 1, and no small effect has a small one"
    return ""


def _limit_of_zero_statistics(size: Floats, errors: Floats, strength: Floats) -> float:
    """The size up to which all statistics are exactly 0, as treat and lfcThreshold set them; or else 0."""
    is_zero = np.isinf(errors) | (strength == 0)
    if np.unique(size[is_zero]).size < _FEWEST or is_zero.mean() < 0.03:
        return 0.0
    limit = float(np.quantile(size[is_zero], 0.99))
    return limit if is_zero[size < limit].mean() > 0.98 else 0.0


def _limit_that_fits(size: Floats, errors: Floats, strength: Floats) -> float:
    """The minimum effect whose subtraction makes the effects and errors reproduce the p-values; 0 if there is none."""
    clear = (strength > _MIDDLING_Z[1]) & (strength < _LARGEST_Z) & np.isfinite(errors)
    if clear.sum() < _FEWEST:
        return 0.0
    size, errors, z = size[clear], errors[clear], strength[clear]
    p, limits = 2 * scipy.special.ndtr(-z), size - z * errors
    # Some tools double the tail beyond the minimum. Others add the far tail, which a few rounds allow for.
    for _ in range(_ROUNDS):
        low, limit, high = np.quantile(limits, [0.1, 0.5, 0.9])
        if limit > 0.05 * np.median(errors) and high - low < 0.1 * limit:
            return float(limit)
        far = np.minimum(scipy.special.ndtr(-(size + limit) / errors), p / 2)
        limits = size + errors * scipy.special.ndtri(p - far)
    return 0.0


def _fall_short_as_shrunk(size: Floats, errors: Floats, strength: Floats) -> bool:
    """Whether the effects look shrunk, because effect/error is smaller than the p-values imply in the way typical of
    that.

    Errors in another unit are off by one factor throughout, and t-tests and tests of several groups have larger ratios.
    """
    known = (size > 0) & (errors > 0) & (strength > _WEAK_Z[0]) & np.isfinite(size + errors + strength)
    implied, errors, strength = size[known] / strength[known], errors[known], strength[known]
    share, weak, strong = implied / errors, strength < _WEAK_Z[1], strength > _STRONG_Z
    # Halved p-values also claim more than the effects do, but none of them is near 1.
    if weak.sum() < _FEWEST or np.quantile(strength[weak], 0.1) > 0.5 or np.quantile(share[weak], 0.9) >= 1:
        return False
    with_error = rank_correlation(share[weak], errors[weak]) or 0.0
    if with_error < (-0.5 if np.median(share[weak]) < 0.95 else -0.9):
        return bool(np.ptp(np.quantile(share[weak], [0.1, 0.9])) > 0.01)
    # A prior with a peak at 0 shrinks all weak effects alike, and leaves the strong ones nearly whole.
    return bool(
        strong.sum() >= _FEWEST // 2
        and np.median(implied[strong]) > 2 * np.median(implied[weak])
        and 0.7 < np.quantile(share[strong], 0.75) < 1.1
    )


def why_df_is_too_low(size: Floats, by_t: Floats, given: Floats | None, strength: Floats) -> str:
    """What shows that the errors `by_t`, derived from the p-values under a t, are too small; empty if nothing does.

    Too few degrees of freedom turn each small p-value into too large a t, and so into too small an error.
    """
    known = np.isfinite(size + strength) & (size > 0) & (strength > _WEAK_Z[0])
    size, by_t, clear = size[known], by_t[known], strength[known] > _MIDDLING_Z[1]
    if given is not None and clear.any() and np.mean((given[known] > 1.1 * by_t)[clear]) > 0.1:
        return "the file's own standard errors are larger than such tests would have"
    if size.size < 2 * _FEWEST:
        return ""
    # In a t-test, a large effect is no likelier than any other to have a small error.
    for of_effects, of_errors, most in _OVERLAPS:
        is_large = size >= np.quantile(size, 1 - max(of_effects, _FEWEST / size.size))
        is_small = by_t <= np.quantile(by_t, max(of_errors, _FEWEST / size.size))
        fewer, more = sorted((is_large, is_small), key=np.count_nonzero)
        both = more[fewer]
        if both.mean() > most and scipy.special.bdtrc(both.sum() - 1, both.size, more.mean()) < 1e-3:
            return "the largest effects have far smaller p-values than such tests would give"
    return ""

"""Whether p-values are such that the errors of these effects can be told from them."""

from collections.abc import Iterator

import numpy as np

from fdr_core.arrays import Floats
from fdr_core.checks.association import rank_correlation
from fdr_core.notes import Note

_EXAMINED = 2000
_FEWEST = 20
_WEAKEST_Z, _MIDDLING_Z = 0.25, (0.7, 2.0)


def about_origin(size: Floats, z: Floats, alternative: str, has_errors: bool, n_bound: int) -> Iterator[Note]:
    """`has_errors` says that given errors reproduce the p-values; `n_bound` tests have only a bound on theirs."""
    stride = max(1, size.size // _EXAMINED)
    size, strength = size[::stride], np.abs(z[::stride])
    correlation = None if has_errors else rank_correlation(size, strength)
    # Both are near 0 for the weakest tests, so even the loosest real pairs correlate well above this.
    if correlation is not None and correlation + 2 / np.sqrt(size.size) < 0.2:
        seen = "The effects do not grow as the p-values fall, so they may belong to another test."
        advice = "Choose this test's own effects, or claim nothing about sizes."
        yield Note.of("unrelated_effects", seen, advice)
    elif alternative == "two-sided" and _test_a_least_effect(size, strength):
        seen = "The p-values do not seem to test for an effect of 0, just as those of treat or lfcThreshold do not."
        advice = "No standard errors can be told from them. For claims about sizes, bring the ordinary test's table."
        yield Note.of("thresholded_p", seen, advice)
    if n_bound:
        seen = f"{n_bound:,} tests share the smallest p-value, which only bounds their standard errors from above."
        advice = "Their intervals are too wide and their effects shrunk too far. Bring the errors, or exact p-values."
        yield Note.of("floored_p", seen, advice)


def _test_a_least_effect(size: Floats, strength: Floats) -> bool:
    """Whether effects of some size have p-values near 1, and no small one has a smaller p-value."""
    known = np.isfinite(size) & (size > 0)
    weakest = known & (strength < _WEAKEST_Z)
    middling = known & (strength > _MIDDLING_Z[0]) & (strength < _MIDDLING_Z[1])
    if min(weakest.sum(), middling.sum()) < _FEWEST:
        return False
    # In a test of no effect, size over z is the standard error, which is much the same in both sets.
    errors = [np.median(size[among] / np.maximum(strength[among], 1e-3)) for among in (weakest, middling)]
    return bool(errors[0] > 4 * errors[1] and np.quantile(size[middling], 0.02) > np.quantile(size[weakest], 0.75))

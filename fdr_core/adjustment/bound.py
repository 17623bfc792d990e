"""A confidence bound on the false findings in any shortlist, valid after looking at the data."""

import numpy as np
from numpy.typing import ArrayLike

from fdr_core.adjustment.methods import with_slack
from fdr_core.adjustment.simes import largest_kept_set
from fdr_core.arrays import Floats, as_p_values, number_in, require_length, total_tests
from fdr_core.errors import RefusalError


def false_discovery_bound(
    p: ArrayLike, chosen: ArrayLike, *, confidence: float = 0.95, n_tests: int | None = None
) -> int:
    """Give an upper confidence bound on the number of false findings among the chosen tests (Goeman et al. 2019).

    The bound holds for all sets at once, so the set may be chosen after looking, by any rule.
    It assumes what Benjamini-Hochberg does: independent or positively correlated tests.

    Parameters
    ----------
    p
        The raw p-values of all tests, chosen or not.
    chosen
        A boolean mask over `p`. A row with a missing p-value is not a test, and is left out of the set.
    confidence
        The probability that the bounds of all sets hold together.
    n_tests
        The total number of tests, when `p` is only the best part of a longer list.

    Returns
    -------
    A number of tests, from 0 to the size of the set.

    References
    ----------
    Goeman, Meijer, Krebs and Solari (2019), Biometrika 106, 841-856.

    Examples
    --------
    >>> false_discovery_bound([0.001, 0.002, 0.3, 0.8], [True, True, True, False])
    1
    """
    values, mask = as_p_values(p), np.atleast_1d(np.asarray(chosen))
    if mask.ndim != 1 or (mask.size and mask.dtype != np.bool_):
        raise RefusalError(f"chosen must be a flat mask of True and False, not values of type {mask.dtype}.")
    require_length("chosen", mask.size, values.size)
    tested = ~np.isnan(values)
    shortlist = values[tested & mask.astype(bool)]
    return shortlist.size - fewest_true(np.sort(values[tested]), shortlist, confidence, n_tests)


def fewest_true(ascending: Floats, shortlist: Floats, confidence: float, n_tests: int | None) -> int:
    """A lower confidence bound on the number of real findings in a shortlist.

    It is the maximum over u of 1 - u + #{p in the shortlist: h·p ≤ uα}, where h is `largest_kept_set`.
    """
    alpha = 1 - number_in("confidence", confidence, 0, 1)
    h = largest_kept_set(ascending, total_tests(ascending.size, n_tests), alpha)
    u = np.arange(1, shortlist.size + 1)
    meeting = np.searchsorted(h * np.sort(shortlist), u * with_slack(alpha), side="right")
    return int((1 - u + meeting).max(initial=0))

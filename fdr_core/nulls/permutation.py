"""p-values from the statistics of permuted data."""

import numpy as np
from numpy.typing import ArrayLike

from fdr_core.arrays import Floats, as_floats
from fdr_core.errors import RefusalError


def empirical_p_values(observed: ArrayLike, null: ArrayLike) -> Floats:
    """Compute p-values from permutations, as (1 + the number of null statistics at least as large)/(1 + N).

    N is the number of null statistics. No p-value is 0.

    Parameters
    ----------
    observed
        One statistic per test. **Larger is more extreme**, so for a two-sided test give absolute values, here and
        in `null`. A missing one stays missing.
    null
        The statistics from permuted data, in any shape. They are pooled over all tests, which assumes that all
        share one null distribution. Missing ones are left out.

    Returns
    -------
    The p-values, in the order of `observed`.

    References
    ----------
    Storey and Tibshirani (2003), Proceedings of the National Academy of Sciences 100, 9440-9445.
    Phipson and Smyth (2010), Statistical Applications in Genetics and Molecular Biology 9, 39.

    Examples
    --------
    >>> empirical_p_values([5, 2, 0], [[1, 2], [3, 4]])
    array([0.2, 0.8, 1. ])
    """
    values = as_floats(observed, "observed statistics")
    try:
        flat = null.ravel() if isinstance(null, np.ndarray) else np.ravel(null)
    except ValueError:
        raise RefusalError("The null statistics must be a list or a table, with rows of equal length.") from None
    pooled = as_floats(flat, "null statistics")
    pooled = np.sort(pooled[~np.isnan(pooled)])
    if not pooled.size:
        raise RefusalError("There are no null statistics: the list is empty, or every value is missing.")
    # The tolerance lets a permutation that repeats the observed grouping count, despite rounding error in its sums.
    n_as_large = pooled.size - np.searchsorted(pooled, values * (1 - 1e-12 * np.sign(values)))
    return np.where(np.isnan(values), np.nan, (1 + n_as_large) / (1 + pooled.size))

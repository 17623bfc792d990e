"""Partial conjunction: whether a feature is real in at least r of n comparisons (Benjamini and Heller 2008)."""

import numpy as np

from fdr_core.arrays import Floats, whole_number


def conjunction_p(p: Floats, at_least: int) -> Floats:
    """(n - r + 1) times each row's r-th smallest p-value, which is valid however the comparisons are correlated.

    `p` has a row per feature and a column per comparison. A missing value counts as 1, and a feature with fewer
    than r values is not a test.
    """
    n = p.shape[1]
    r = whole_number("The number of comparisons", at_least, 1, n)
    # Missing values sort last, so they reach the r-th place only if too few others do.
    return np.minimum((n - r + 1) * np.partition(p, r - 1, axis=1)[:, r - 1], 1.0)

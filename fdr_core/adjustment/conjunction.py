"""Partial conjunction: whether a feature is real in at least r of n comparisons (Benjamini and Heller 2008).

In each function, `p` has a row per feature and a column per comparison. A missing value counts as 1, and a feature with
fewer than r values is not a test. With `signs`, of the same shape, the p-values are two-sided and the feature must go
the same way in those r comparisons. A sign of 0 is evidence for neither direction.
"""

import numpy as np

from fdr_core.arrays import Floats, Ints, whole_number

_FEWEST_EXAMINED = 200
_MOST_EXAMINED = 20_000


def conjunction_p(p: Floats, at_least: int, signs: Ints | None = None) -> Floats:
    """Each feature's p-value for being real in at least r comparisons, valid however those are correlated."""
    r = whole_number("The number of comparisons", at_least, 1, p.shape[1])
    return _scaled_order_statistic(p, r, r, signs)


def conjunction_direction(p: Floats, at_least: int, signs: Ints) -> Ints:
    """The direction that each feature's `conjunction_p` is about: 1 for up, and -1 for down."""
    up, down = (_kth_smallest(side, at_least) for side in _one_sided(p, signs))
    return np.where(down < up, -1, 1)


def adafilter(p: Floats, at_least: int, signs: Ints | None = None) -> Floats:
    """Adjust each `conjunction_p` by AdaFilter (Wang et al. 2022), which needs independent comparisons and r ≥ 2.

    Benjamini-Hochberg allows for all features. AdaFilter allows only for those that are strong in r - 1 comparisons,
    since any other has almost no chance of becoming a false finding.
    """
    r = whole_number("The number of comparisons", at_least, 2, p.shape[1])
    selecting = conjunction_p(p, r, signs)
    # A feature that a partial list lacks could have been a finding, so it counts here although it is no test.
    filtering = np.sort(_scaled_order_statistic(p, r, r - 1, signs))
    order = np.argsort(selecting)[: np.count_nonzero(~np.isnan(selecting))]
    cutoffs = selecting[order]
    n_filtered, n_selected = (np.searchsorted(values, cutoffs, side="right") for values in (filtering, cutoffs))
    adjusted = np.full(len(p), np.nan)
    adjusted[order] = np.minimum(np.minimum.accumulate((cutoffs * n_filtered / n_selected)[::-1])[::-1], 1.0)
    return adjusted


def _scaled_order_statistic(p: Floats, r: int, k: int, signs: Ints | None) -> Floats:
    """n - r + 1 times each feature's k-th smallest p-value. With signs, twice the smaller of that for up and down."""
    if signs is None:
        smallest = _kth_smallest(p, k)
    else:
        smallest = 2 * np.minimum(*(_kth_smallest(side, k) for side in _one_sided(p, signs)))
    return np.minimum((p.shape[1] - r + 1) * smallest, 1.0)


def _one_sided(p: Floats, signs: Ints) -> list[Floats]:
    """The p-values for going up, and for going down."""
    return [np.where(signs == side, p / 2, 1 - p / 2) for side in (1, -1)]


def _kth_smallest(p: Floats, k: int) -> Floats:
    # Missing values sort last, so they reach the k-th place only if too few others do.
    return np.partition(p, k - 1, axis=1)[:, k - 1]


def strongest_correlation(z: Floats) -> float:
    """The largest correlation, in size, between two comparisons' signed z-values where both are weak.

    Such features are mostly null, so a correlation shows shared samples, which AdaFilter does not allow for.
    """
    z = z[:: 1 + len(z) // _MOST_EXAMINED]
    weak = (np.abs(z) < 2).astype(float)
    values = np.where(weak > 0, z, 0.0)
    squares = (values**2).T @ weak
    with np.errstate(invalid="ignore"):
        correlations = np.abs(values.T @ values) / np.sqrt(squares * squares.T)
    return float(np.triu(np.nan_to_num(correlations) * (weak.T @ weak >= _FEWEST_EXAMINED), 1).max())

"""Closed testing with Simes tests, which gives both Hommel's procedure and the shortlist bound."""

import numpy as np
import scipy

from fdr_core.arrays import Floats


def simes_of_largest(p: Floats, n_tests: int) -> Floats:
    """The Simes p-value of all tests but the s smallest, for each s; it never falls as s grows.

    `p` is ascending. That Simes value is (m - s) times the least slope from (s, 0) to a point (k, p(k)),
    and the least slope touches the lower convex hull of those points (Meijer, Krebs and Goeman 2019).
    """
    heights = np.concatenate(([0.0], p))
    hull = scipy.optimize.isotonic_regression(np.diff(heights)).blocks
    left, right = hull[:-1], hull[1:]
    rise = heights[right] - heights[left]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        meets_axis = np.where(rise > 0, left - (right - left) * (heights[left] / rise), -np.inf)
    skipped = np.arange(p.size)
    edge = np.searchsorted(np.maximum.accumulate(meets_axis), skipped, side="right") - 1
    simes = np.ones(p.size)
    # The neighbouring corners are tried too, in case rounding moved a crossing.
    for shift in (-1, 0, 1):
        corner = np.maximum(right[np.clip(edge + shift, 0, right.size - 1)], skipped + 1)
        np.minimum(simes, heights[corner] * ((n_tests - skipped) / (corner - skipped)), out=simes)
    return np.maximum.accumulate(simes)


def hommel(p: Floats, n_tests: int) -> Floats:
    """Hommel's adjusted values for ascending `p`; tests beyond the list count as 1.

    The adjusted value is the least α with h(α)·p ≤ α, where h(α) is the size of the largest set that Simes' test does
    not reject. h drops to m - s - 1 as α reaches element s of `simes_of_largest`.
    """
    reached = np.concatenate(([0.0], simes_of_largest(p, n_tests), [1.0]))
    h = n_tests - np.arange(p.size + 1.0)
    # The first stretch of α in which h·p falls below the stretch's upper end.
    with np.errstate(divide="ignore"):
        stretch = np.searchsorted(reached[1:] / h, p).clip(max=p.size)
    adjusted: Floats = np.minimum(np.maximum(h[stretch] * p, reached[stretch]), 1.0)
    return adjusted


def largest_kept_set(p: Floats, n_tests: int, alpha: float) -> int:
    """h(α), the size of the largest set of tests that Simes' test does not reject at level α.

    Only the p-values up to α are examined, since a larger one cannot cause a rejection.
    """
    alpha *= 1 + 1e-12
    small = p[: np.searchsorted(p, alpha, side="right")]
    if not small.size:
        return n_tests
    return n_tests - int(np.searchsorted(simes_of_largest(small, n_tests), alpha, side="right"))

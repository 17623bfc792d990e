"""Aubert, Bar-Hen, Daudin and Robin's LocalFDR: the gaps between neighbouring p-values, smoothed over their ranks."""

import numpy as np

from fdr_core.arrays import Floats
from fdr_core.mixture.fit_notes import usable_pi0
from fdr_core.mixture.options import FitOptions
from fdr_core.mixture.p_scale import from_local_fdr
from fdr_core.mixture.result import Fitted
from fdr_core.sorting import sort_with_order

_SPAN = 0.2
_MOST_RUNS = 1000
_ANCHORS = 200


def fit_spacings(x: Floats, options: FitOptions) -> Fitted:
    p, order = sort_with_order(x)
    m, pi0 = p.size, usable_pi0(2 * float(np.mean(p >= 0.5)))
    # A long list is taken in runs of equal length, each by its mean gap.
    ends = np.unique(np.rint(np.linspace(0, m, _MOST_RUNS + 1)).astype(np.intp))
    gaps = np.diff(np.append(0.0, p[ends[1:] - 1])) / np.diff(ends)
    anchors = np.linspace(0, m - 1, _ANCHORS)
    smoothed = _lowess((ends[1:] + ends[:-1] - 1) / 2, m * pi0 * gaps, anchors)
    # A straight line can run under 0 among the strongest tests. No local FDR is less than its q-value.
    least = np.minimum.accumulate((pi0 * m * p / np.arange(1, m + 1))[::-1])[::-1]
    return from_local_fdr(p, order, pi0, np.maximum(np.interp(np.arange(m), anchors, smoothed), least))


def _lowess(x: Floats, y: Floats, at: Floats) -> Floats:
    """Smooth `y` by local linear regression with tricube weights.

    There are no robustness steps: the gaps are exponential, so large ones are not outliers.
    """
    offsets = x - at[:, None]
    nearest = max(4, int(_SPAN * x.size))
    reach = np.partition(np.abs(offsets), nearest, axis=1)[:, [nearest]]
    weights = np.maximum(1 - np.abs(offsets / reach) ** 3, 0) ** 3
    s0, s1, s2 = ((weights * offsets**power).sum(axis=1) for power in range(3))
    return (s2 * (weights @ y) - s1 * ((weights * offsets) @ y)) / (s0 * s2 - s1 * s1)

"""Scheid and Spang's twilight: a smoothing spline through the reciprocal density in bins of equal counts."""

import numpy as np
import scipy

from fdr_core.arrays import Floats
from fdr_core.mixture.fit_notes import NoFitError, usable_pi0
from fdr_core.mixture.options import FitOptions
from fdr_core.mixture.p_scale import from_local_fdr
from fdr_core.mixture.result import Fitted
from fdr_core.pi0.sample import SortedSample, Tuning
from fdr_core.pi0.twilight import twilight
from fdr_core.sorting import sort_with_order

_BINS = 100
_DEGREES_OF_FREEDOM = 7
_NARROWEST = 1e-3
"""The least width of a bin. Narrower ones are joined, or their weights of 1/p would dominate the spline."""


def fit_twilight(x: Floats, options: FitOptions) -> Fitted:
    p, order = sort_with_order(x)
    pi0, edges = usable_pi0(twilight(SortedSample(p), Tuning())[0]), [0.0]
    for edge in p[np.maximum(np.arange(1, _BINS + 1) * p.size // _BINS - 1, 0)]:
        if edge - edges[-1] >= _NARROWEST:
            edges.append(float(edge))
    if len(edges) <= _DEGREES_OF_FREEDOM + 2:
        raise NoFitError("the p-values take too few different values for a spline")
    widths, counts = np.diff(edges), np.diff(np.searchsorted(p, edges[1:], side="right"), prepend=0)
    centres = np.array(edges[1:]) - widths / 2
    smoothed = _smoothing_spline(centres, widths * p.size / counts, 1 / centres)
    spline = scipy.interpolate.CubicSpline(centres, smoothed, bc_type="natural")
    return from_local_fdr(p, order, pi0, pi0 * spline(p))


def _smoothing_spline(x: Floats, y: Floats, weights: Floats) -> Floats:
    """The fitted values of the natural cubic smoothing spline whose smoother matrix has the wanted trace."""
    gaps, root = np.diff(x), np.sqrt(weights)
    bends = np.diff(np.diff(np.eye(x.size), axis=0) / gaps[:, None], axis=0)
    overlap = np.diag(gaps[1:] + gaps[:-1]) / 3 + (np.diag(gaps[1:-1], 1) + np.diag(gaps[1:-1], -1)) / 6
    # In the basis that makes the roughness diagonal, the trace at any penalty is a plain sum.
    factor = scipy.linalg.solve_triangular(np.linalg.cholesky(overlap), bends / root, lower=True)
    _, singular, basis = np.linalg.svd(factor)
    roughness = np.append(singular**2, [0, 0])
    log_penalty = scipy.optimize.brentq(
        lambda t: (1 / (1 + np.exp(t) * roughness)).sum() - _DEGREES_OF_FREEDOM, -60, 40
    )
    return basis.T @ (basis @ (root * y) / (1 + np.exp(log_penalty) * roughness)) / root

"""Guan, Wu and Zhao's nFDR: Bernstein polynomials for the density and the distribution function."""

import numpy as np

from fdr_core.arrays import Floats
from fdr_core.mixture.fit_notes import usable_pi0
from fdr_core.mixture.options import FitOptions
from fdr_core.mixture.p_scale import from_local_fdr
from fdr_core.mixture.result import Fitted
from fdr_core.pi0.bernstein import bernstein, bernstein_polynomial, density_coefficients, ecdf_coefficients
from fdr_core.pi0.sample import SortedSample, Tuning
from fdr_core.sorting import sort_with_order

_MOST_DEGREE = 100_000
_GRID = np.union1d(np.geomspace(1e-8, 0.1, 400), np.linspace(0.1, 1, 200))


def fit_bernstein(x: Floats, options: FitOptions) -> Fitted:
    p, order = sort_with_order(x)
    sample = SortedSample(p)
    pi0 = usable_pi0(bernstein(sample, Tuning())[0])
    density = bernstein_polynomial(density_coefficients(sample), _GRID)
    mean_density = bernstein_polynomial(ecdf_coefficients(sample, min(p.size, _MOST_DEGREE)), _GRID) / _GRID
    local, tail = (pi0 / np.maximum(np.interp(p, _GRID, values), pi0) for values in (density, mean_density))
    return from_local_fdr(p, order, pi0, local, np.minimum.accumulate(tail[::-1])[::-1])

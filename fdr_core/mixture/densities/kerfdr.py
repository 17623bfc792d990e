"""The kerfdr method of Robin, Bar-Hen, Daudin and Pierre: a kernel density of the real effects alone.

Each test is weighted by its probability of being a real effect.
"""

import numpy as np

from fdr_core.arrays import Floats
from fdr_core.mixture.fit_notes import usable_pi0
from fdr_core.mixture.options import FitOptions
from fdr_core.mixture.p_scale import from_local_fdr
from fdr_core.mixture.probit import Binned, normal_density, probit, silverman_bandwidth
from fdr_core.mixture.result import Fitted
from fdr_core.pi0.sample import SortedSample
from fdr_core.pi0.tail import smoother_from_zero
from fdr_core.sorting import sort_with_order

_GRID_POINTS = 512
_MOST_ROUNDS = 300
_CONVERGED = 1e-3


def fit_kerfdr(x: Floats, options: FitOptions) -> Fitted:
    p, order = sort_with_order(x)
    pi0, u = usable_pi0(smoother_from_zero(SortedSample(p))), probit(p, 1e-20, 1e-8)
    binned, bandwidth = Binned.of(u, _GRID_POINTS), silverman_bandwidth(u)
    null = pi0 * normal_density(binned.grid)
    real = (np.cumsum(binned.counts) - binned.counts <= (1 - pi0) * p.size).astype(float)
    for _ in range(_MOST_ROUNDS):
        other = (1 - pi0) * binned.kernel_density(binned.counts * real + 1e-300, bandwidth)
        before, real = real, other / (other + null)
        if np.abs(real - before)[binned.counts > 0].max() < _CONVERGED:
            break
    return from_local_fdr(p, order, pi0, np.interp(u, binned.grid, null / (other + null)))

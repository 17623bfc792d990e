"""The normal mixture of McLachlan, Bean and Ben-Tovim Jones.

The normal scores of 1 - p follow N(0, 1) for nulls, and one fitted normal for real effects.
"""

import numpy as np

from fdr_core.arrays import Floats
from fdr_core.mixture.options import FitOptions
from fdr_core.mixture.p_scale import from_local_fdr
from fdr_core.mixture.probit import Binned, normal_density, probit
from fdr_core.mixture.result import Fitted
from fdr_core.sorting import sort_with_order

_GRID_POINTS = 300
_MOST_ROUNDS = 500
_CONVERGED = 1e-3
# Without these limits the fitted normal can imitate the null, or collapse onto a few tied values.
_LEAST_MEAN = 1.0
_LEAST_SPREAD = 0.5


def fit_nomi(x: Floats, options: FitOptions) -> Fitted:
    p, order = sort_with_order(x)
    u = probit(p, 1e-15, 0.5 / p.size)
    binned = Binned.of(u, _GRID_POINTS)
    score, counts = -binned.grid, binned.counts
    share, mean, spread, likelihood = float(np.clip(1 - 2 * np.mean(p > 0.5), 0.01, 0.99)), 2.5, 1.0, -np.inf
    for _ in range(_MOST_ROUNDS):
        null, other = (1 - share) * normal_density(score), share * normal_density((score - mean) / spread) / spread
        before, likelihood = likelihood, float(counts @ np.log(null + other))
        if likelihood - before < _CONVERGED:
            break
        real = counts * other / (null + other) + 1e-300
        share, mean = min(float(real.sum()) / p.size, 1 - 1e-9), max(float(real @ score / real.sum()), _LEAST_MEAN)
        spread = max(float(np.sqrt(real @ (score - mean) ** 2 / real.sum())), _LEAST_SPREAD)
    # Two normals of unequal width cross twice, so the local FDR must be kept from rising as p falls.
    local = null / (null + other)
    local = np.maximum.accumulate(local) if spread >= 1 else np.minimum.accumulate(local[::-1])[::-1]
    return from_local_fdr(p, order, 1 - share, np.interp(u, binned.grid, local))

"""FDR Explorer's own estimator of π0, Smooth.

It averages models of the real effects, weighted by how well each fits.

A model with one distribution for the real effects is stable in short lists, and a free mixture of many (Kiefer and
Wolfowitz 1956) is more accurate in long ones.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy

from fdr_core.arrays import Floats
from fdr_core.pi0.sample import RawEstimate, Sample, Tuning
from fdr_core.pi0.shapes import P_GRID, Z_EDGES, Shapes, folded_normals, shoulders
from fdr_core.proportions import fit_proportions
from fdr_core.zvalues import p_from_z

_SHARES = np.geomspace(3e-4, 0.95, 48)
_PRIOR_OF_NOTHING = 0.3
_SHARE_TILT = 0.3
_NULL_BONUS = 2.0
_NEGLIGIBLE = 1e-5


@dataclass(frozen=True, eq=False)
class SmoothFit:
    """The Smooth model's π0, and its local and tail FDR at each point of `Z_GRID`.

    π0 is the density at p = 1, since real effects whose p-values look null cannot be told from nulls.
    """

    pi0: float
    local_fdr: Floats
    tail_fdr: Floats


@dataclass(frozen=True, eq=False)
class _Candidates:
    null: Shapes
    singles: Shapes
    log_chances: Floats
    """The log probability of each bin under the one-shape models.

    The axes are shape, share of real effects, and bin.
    """
    log_prior: Floats
    mixtures: tuple[tuple[Shapes, float], ...]
    """The free mixtures of shapes, each with the penalty on its log-likelihood for its flexibility."""


@cache
def _candidates() -> _Candidates:
    null = folded_normals(np.zeros(1))
    sharp = folded_normals(np.append(np.arange(6, 24) / 4, [6, 7, 8, 10]))
    wide = Shapes.joined([folded_normals(np.array([0, 1.5, 3, 4.5])[int(sd < 2) :], sd) for sd in (1.4, 2, 2.8, 4, 6)])
    slopes, plateaus = shoulders(np.geomspace(0.002, 0.25, 12), 1), shoulders(np.geomspace(0.003, 0.3, 14), 4)
    priors = {sharp: 0.4, wide: 0.3, slopes: 0.2, plateaus: 0.1}
    singles = Shapes.joined(list(priors))
    of_shape = np.concatenate([np.full(kind.count, prior / kind.count) for kind, prior in priors.items()])
    of_share = _SHARES**_SHARE_TILT / (_SHARES**_SHARE_TILT).sum()
    chances = np.outer(1 - _SHARES, null.chances) + _SHARES[:, None] * singles.chances.T[:, None, :]
    return _Candidates(
        null,
        singles,
        np.log(chances),
        np.log((1 - _PRIOR_OF_NOTHING) * np.outer(of_shape, of_share)),
        ((Shapes.joined([null, sharp]), 7.0), (Shapes.joined([null, sharp, slopes, plateaus]), 10.0)),
    )


def fit_smooth_model(ascending: Floats) -> SmoothFit:
    candidates = _candidates()
    counts = -np.diff(np.append(np.searchsorted(ascending, p_from_z(Z_EDGES[:-1], "two-sided"), side="right"), 0))
    null, singles, seen = candidates.null, candidates.singles, counts > 0
    densities, cdfs = [null.density], [null.cdf]
    evidence = [counts @ np.log(null.chances) + np.log(_PRIOR_OF_NOTHING)]
    for shapes, cost in candidates.mixtures:
        proportions = fit_proportions(shapes.chances[seen], counts[seen].astype(float), _NULL_BONUS)[:, None]
        densities.append(shapes.density @ proportions)
        cdfs.append(shapes.cdf @ proportions)
        evidence.append(counts[seen] @ np.log(shapes.chances[seen] @ proportions) - cost)
    of_singles = candidates.log_chances @ counts + candidates.log_prior
    shape, share = np.nonzero(of_singles > max(of_singles.max(), *map(np.max, evidence)) + np.log(_NEGLIGIBLE))
    densities.append(1 - _SHARES[share] + _SHARES[share] * singles.density[:, shape])
    cdfs.append((1 - _SHARES[share]) * null.cdf + _SHARES[share] * singles.cdf[:, shape])
    weights = scipy.special.softmax(np.concatenate((*evidence, of_singles[shape, share])))
    density, cdf = np.hstack(densities), np.hstack(cdfs)
    pi0 = np.minimum(density[0], 1.0)
    local, tail = (np.minimum(1, rate @ weights) for rate in (pi0 / density, pi0 * P_GRID[:, None] / cdf))
    return SmoothFit(min(1.0, float(pi0 @ weights)), np.minimum.accumulate(local), np.minimum.accumulate(tail))


def smooth(sample: Sample, tuning: Tuning) -> RawEstimate:
    return fit_smooth_model(sample.ascending).pi0, None

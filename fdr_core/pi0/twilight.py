"""Scheid and Spang's estimate of π0: a search for the largest share of the p-values that is uniform.

The tests are left out in batches from bins, rather than one by one, so that a long list takes no longer.
"""

import numpy as np

from fdr_core.arrays import Floats
from fdr_core.pi0.sample import RawEstimate, Sample, Tuning

_PENALTY = 0.02
_SEARCHES = 10
_BINS = 40
_PROPOSALS = 8
_BATCH_SHARES = (0.005, 0.001)
_PATIENCE = 3
"""After this many steps in which no search improves, the batches get smaller; after the smallest, the search ends."""
_FAR_FROM_UNIFORM = 0.25


def twilight(sample: Sample, tuning: Tuning) -> RawEstimate:
    p, m, rng = sample.ascending, sample.size, np.random.default_rng(0)
    edges = np.unique(np.append(p[np.arange(1, _BINS + 1) * m // _BINS - 1].clip(0), 1.0))
    counts = np.diff(np.searchsorted(p, edges, side="right"), prepend=0).astype(float)
    searches, is_later = np.arange(_SEARCHES), np.triu(np.ones((edges.size, edges.size)))

    def misfit(cumulative: Floats) -> Floats:
        n_kept = np.maximum(cumulative[..., -1], 1)
        distance = np.abs(cumulative / n_kept[..., None] - edges).max(axis=-1)
        penalty = _PENALTY * (m - n_kept) * np.log(np.maximum(m - n_kept, 1)) / m
        # Where most effects are real, the first batches gain less than their penalty, and the search would not start.
        return np.where(distance > _FAR_FROM_UNIFORM, 1 + distance, distance + penalty)

    kept = np.tile(counts, (_SEARCHES, 1))
    for share in _BATCH_SHARES:
        n_idle = 0
        while n_idle < _PATIENCE:
            bins = rng.integers(edges.size, size=(_SEARCHES, _PROPOSALS))
            before = kept[searches[:, None], bins]
            batches = np.where(rng.random(bins.shape) < 2 / 3, -1, 1) * max(1, round(share * m))
            moves = np.clip(before + batches, 0, counts[bins]) - before
            # The first proposal is to stay, so every move leads downhill and the search must end.
            moves[:, 0] = 0
            best = misfit(kept.cumsum(axis=1)[:, None] + moves[..., None] * is_later[bins]).argmin(axis=1)
            kept[searches, bins[searches, best]] += moves[searches, best]
            n_idle = 0 if best.any() else n_idle + 1
    return float(kept.sum(axis=1).mean() / m), None

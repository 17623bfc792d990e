"""Cross-weighting (Ignatiadis and Huber 2021): a test's weight is learnt without its own p-value."""

from dataclasses import dataclass

import numpy as np
import scipy

from fdr_core.arrays import Bools, Floats, Ints
from fdr_core.weights.covariate import Strata
from fdr_core.weights.model import P_EDGES, PowerModel, fit_models

N_STRATA = 50
N_FOLDS = 10
LEAST_WEIGHT = 0.02
"""The smallest learnt weight, so that a tiny p-value can be significant in any stratum."""

_FLEXIBILITY_COST = 4.0
_FEWEST_IN_OTHER_FOLDS = 100


@dataclass(frozen=True, eq=False)
class Learner:
    """Learns weights by splitting the tests into folds, and fitting each fold's models to the other folds."""

    strata: Strata
    folds: Ints
    sizes: Floats
    """The number of tests by fold and stratum."""
    models: list[PowerModel]

    @classmethod
    def fit(cls, p: Floats, strata: Strata, seed: int, blocks: Ints | None = None) -> "Learner":
        known = strata.codes >= 0
        folds = _deal(strata.codes, seed) if blocks is None else _deal_blocks(blocks, known, seed)
        shape = (int(folds.max()) + 1, strata.count, P_EDGES.size + 1)
        cells = np.ravel_multi_index((folds[known], strata.codes[known], np.searchsorted(P_EDGES, p[known])), shape)
        counts = np.bincount(cells, minlength=np.prod(shape)).reshape(shape).astype(float)
        return cls(strata, folds, counts.sum(axis=2), fit_models(counts.sum(axis=0) - counts, strata))

    def by_stratum(self, threshold: float) -> Floats:
        """The weights, by fold and stratum. They have a mean of 1 over each fold's tests."""
        # Averaging the models by their evidence is steadier than taking the best one.
        costs = np.array([model.aic for model in self.models])
        costs[1:] += _FLEXIBILITY_COST
        evidence, others = scipy.special.softmax(-costs / 2, axis=0)[..., None], self.sizes.sum(axis=0) - self.sizes
        proposals = np.array([_with_mean_of_one(model.cuts(others, threshold), others) for model in self.models])
        learnt = LEAST_WEIGHT + (1 - LEAST_WEIGHT) * _with_mean_of_one((evidence * proposals).sum(axis=0), self.sizes)
        return np.where(self.untaught[:, None], 1.0, learnt)

    @property
    def untaught(self) -> Bools:
        """The folds that hold a block so large that the other folds are too small to learn its weights from."""
        return self.sizes.sum() - self.sizes.sum(axis=1) < _FEWEST_IN_OTHER_FOLDS

    def weights(self, by_stratum: Floats) -> Floats:
        """Each test's weight; 1 where its covariate is missing."""
        return np.pad(by_stratum, ((0, 0), (0, 1)), constant_values=1)[self.folds, self.strata.codes]


def _deal(codes: Ints, seed: int) -> Ints:
    """Assign each stratum's tests evenly to the folds, in a random order that is independent of their p-values."""
    shuffled = np.random.default_rng(seed).permutation(codes.size)
    folds = np.empty(codes.size, dtype=np.int8)
    folds[shuffled[np.argsort(codes[shuffled], kind="stable")]] = np.arange(codes.size) % N_FOLDS
    return folds


def _deal_blocks(blocks: Ints, known: Bools, seed: int) -> Ints:
    """Deal whole blocks to the folds, largest first and back and forth, so that the folds get about equal sizes."""
    sizes = np.bincount(blocks[known])
    shuffled = np.random.default_rng(seed).permutation(np.flatnonzero(sizes))
    turns = np.arange(shuffled.size) % (2 * N_FOLDS)
    fold_of = np.zeros(sizes.size, dtype=np.int8)
    fold_of[shuffled[np.argsort(-sizes[shuffled], kind="stable")]] = np.minimum(turns, 2 * N_FOLDS - 1 - turns)
    return fold_of[np.where(known, blocks, 0)]


def _with_mean_of_one(weights: Floats, sizes: Floats) -> Floats:
    weights = weights + 1e-12
    return weights * sizes.sum(axis=1, keepdims=True) / (weights * sizes).sum(axis=1, keepdims=True)

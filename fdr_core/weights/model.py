"""Models how the p-values' density changes with a covariate, as (1 - s) + s·a·p^(a - 1) in each stratum.

s is the share of real effects, and a the shape of their beta distribution.

Every array has a first axis for the folds, which are all fitted at once.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from fdr_core.arrays import Floats
from fdr_core.weights.covariate import Strata

P_EDGES = np.append(np.geomspace(1e-12, 1e-4, 7, endpoint=False), np.geomspace(1e-4, 0.5, 14))
"""Where the p-values are binned. Those above the last edge share a bin, as their shape says little of power."""

_LOG_EDGES = np.log(P_EDGES)
_LARGEST_SHAPE = 0.8
_START = np.array([-2.0, -0.5])
_SPLINE_TERMS = (2, 4, 7)
_RAMP_ENDS = (0.2, 0.35, 0.5)
_ROUGHNESS_PENALTY = 0.3
_LABEL_PENALTIES = (3.0, 0.3)
_LEVEL_PENALTY = 0.1
_SMALL_P = 0.15
_MOST_STEPS = 40
_CONVERGED = 0.01


@dataclass(frozen=True, eq=False)
class PowerModel:
    """The fitted s and a of each fold and stratum."""

    share: Floats
    shape: Floats
    aic: Floats

    def cuts(self, sizes: Floats, threshold: float) -> Floats:
        """The p-value cutoff of each stratum that gives the most discoveries at this FDR, relative to the fold's
        largest.

        They lie where the real effects' density, s·a·p^(a - 1), reaches one common level.
        """
        log_height = np.log(self.share * self.shape)
        low, high = np.full((len(sizes), 1), -10.0), np.full((len(sizes), 1), 60.0)
        for _ in range(16):
            level = (low + high) / 2
            log_cuts = np.minimum((log_height - level) / (1 - self.shape), 0.0)
            cuts = np.exp(log_cuts)
            found = (1 - self.share) * cuts + self.share * np.exp(self.shape * log_cuts)
            too_lax = (sizes * (cuts - threshold * found)).sum(axis=1, keepdims=True) > 0
            low, high = np.where(too_lax, level, low), np.where(too_lax, high, level)
        return np.exp(log_cuts - log_cuts.max(axis=1, keepdims=True))


def fit_models(counts: Floats, strata: Strata) -> list[PowerModel]:
    """Fit a model in which the covariate has no influence, and then more flexible ones.

    `counts` has the numbers of tests by fold, stratum and bin of p.
    """
    fits, logits = [], np.tile(_START[:, None], (len(counts), 1, strata.count))
    for basis, penalty in _designs(strata):
        logits, likelihood, n_parameters = _fit(counts, basis, penalty, logits)
        fits.append((logits, likelihood, n_parameters))
    # Correlated neighbours make a stratum look real by chance, so the evidence is discounted by what no model explains.
    dispersion = np.maximum(1, np.min([_dispersion(counts, logits) for logits, _, _ in fits], axis=0))
    return [PowerModel(*_parameters(logits), 2 * (n - likelihood / dispersion)) for logits, likelihood, n in fits]


def _dispersion(counts: Floats, logits: Floats) -> Floats:
    """How many times more the strata's counts of small p-values scatter around a model than independent ones would."""
    small = np.searchsorted(P_EDGES, _SMALL_P)
    sizes, chances = counts.sum(axis=2), _bin_chances(logits)[0][..., :small].sum(axis=2)
    variances = np.maximum(sizes * chances * (1 - chances), 1e-9)
    return ((counts[..., :small].sum(axis=2) - sizes * chances) ** 2 / variances).mean(axis=1)


def _designs(strata: Strata) -> Iterator[tuple[Floats, Floats]]:
    """Each model's basis, and the penalty on its coefficients' differences."""
    n = strata.count
    yield np.ones((n, 1)), np.zeros((1, 1))
    if strata.labels is not None:
        yield from ((np.eye(n), strength * (np.eye(n) - 1 / n)) for strength in _LABEL_PENALTIES)
        return
    positions = (strata.positions - strata.positions[0]) / np.ptp(strata.positions)
    for terms in (terms for terms in _SPLINE_TERMS if terms <= n):
        degree = min(3, terms - 1)
        knots = np.pad(np.linspace(0, 1, terms - degree + 1), degree, "edge")
        differences = np.diff(np.eye(terms), axis=0)
        basis = scipy.interpolate.BSpline.design_matrix(positions, knots, degree).toarray()
        yield basis, _ROUGHNESS_PENALTY * differences.T @ differences
    # Power often rises with the amount of data and then levels off, which costs a spline many terms.
    for end in _RAMP_ENDS:
        ramp = np.minimum(positions / end, 1)
        yield np.column_stack((1 - ramp, ramp)), _ROUGHNESS_PENALTY / 5 * (np.eye(2) - 1 / 2)


def _parameters(logits: Floats) -> tuple[Floats, Floats]:
    chances = scipy.special.expit(np.clip(logits, -20, 20))
    return chances[:, 0], _LARGEST_SHAPE * chances[:, 1]


def _fit(counts: Floats, basis: Floats, penalty: Floats, start: Floats) -> tuple[Floats, Floats, Floats]:
    """Penalised Fisher scoring: the logits of s and a, the log-likelihood, and the effective number of parameters."""
    terms, totals = basis.shape[1], counts.sum(axis=2, keepdims=True)
    # A slight pull towards the start keeps the fit finite where nothing is real.
    penalty = np.kron(np.eye(2), penalty + _LEVEL_PENALTY / terms * np.eye(terms))
    both = np.kron(np.eye(2), basis)
    offset = np.repeat(_START, len(basis))
    coefficients = (start.reshape(len(counts), -1) - offset) @ np.linalg.pinv(both).T

    def logits_of(coefficients: Floats) -> Floats:
        return (coefficients @ both.T + offset).reshape(start.shape)

    best, step, damping = np.full(len(counts), -np.inf), np.zeros_like(coefficients), np.ones((len(counts), 1))
    information, likelihood = np.zeros((len(counts), *penalty.shape)), np.zeros(len(counts))
    # Each fold stops on its own, or its p-values could influence its weights through the other folds' fits.
    done = np.zeros(len(counts), dtype=bool)
    for _ in range(_MOST_STEPS):
        trial = coefficients + damping * step
        chances, slopes = _bin_chances(logits_of(trial))
        fit = (counts * np.log(chances)).sum(axis=(1, 2))
        objective = fit - ((trial @ penalty) * trial).sum(axis=1) / 2
        better = (objective >= best) & ~done
        relative = slopes / chances[:, None]
        score = (relative * counts[:, None]).sum(axis=3).reshape(len(counts), -1) @ both - trial @ penalty
        by_stratum = np.einsum("fisb,fjsb->fijs", relative * totals[:, None], slopes)
        blocks = (basis.T * by_stratum[..., None, :]) @ basis
        curvature = blocks.transpose(0, 1, 3, 2, 4).reshape(information.shape)
        newton = np.linalg.solve(curvature + penalty, score[..., None])[..., 0]
        expected_gain = (newton * score).sum(axis=1)
        newton /= np.maximum(1, np.abs(newton).max(axis=1, keepdims=True) / 2)
        for kept, new in zip(
            (coefficients, step, best, information, likelihood), (trial, newton, objective, curvature, fit), strict=True
        ):
            kept[better] = new[better]
        damping = np.where(better[:, None], np.minimum(1, 2 * damping), damping / 4)
        done |= (better & (expected_gain < _CONVERGED)) | (damping[:, 0] < 1e-3)
        if done.all():
            break
    n_parameters = np.trace(np.linalg.solve(information + penalty, information), axis1=1, axis2=2)
    return logits_of(coefficients), likelihood, n_parameters


def _bin_chances(logits: Floats) -> tuple[Floats, Floats]:
    """The chance of each bin of p, and its derivatives by the two logits."""
    share, shape = (parameter[..., None] for parameter in _parameters(logits))
    powers = np.exp(shape * _LOG_EDGES)
    null = np.diff(P_EDGES, prepend=0, append=1)
    excess = np.diff(powers, prepend=0, append=1) - null
    by_shape = np.diff(powers * _LOG_EDGES, prepend=0, append=0) * (share * shape * (1 - shape / _LARGEST_SHAPE))
    return null + share * excess, np.stack((share * (1 - share) * excess, by_shape), axis=1)

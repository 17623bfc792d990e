"""Pounds and Morris's beta-uniform mixture: f(p) = w + (1 - w)·a·p^(a - 1)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from fdr_core.arrays import Floats
from fdr_core.mixture import fit_notes
from fdr_core.mixture.options import FitOptions
from fdr_core.mixture.p_scale import PModel
from fdr_core.mixture.result import Fitted
from fdr_core.notes import Note

_EDGE = 1e-4
_SMALLEST_P = 1e-300


@dataclass(frozen=True)
class BetaUniform:
    a: float
    w: float
    converged: bool = True

    @property
    def pi0(self) -> float:
        return self.w + (1 - self.w) * self.a

    def pdf(self, p: Floats) -> Floats:
        return self.w + (1 - self.w) * self.a * np.maximum(p, _SMALLEST_P) ** (self.a - 1)

    def cdf(self, p: Floats) -> Floats:
        return self.w * p + (1 - self.w) * p**self.a

    def scores(self, log_p: Floats) -> tuple[float, Floats]:
        """The mean log-likelihood, and each test's derivatives of it by a and by w."""
        power = np.exp((self.a - 1) * log_p)
        density = self.w + (1 - self.w) * self.a * power
        by_a = (1 - self.w) * (power / density) * (1 + self.a * log_p)
        return float(np.log(density).mean()), np.stack((by_a, (1 - self.a * power) / density))


def fit_beta_uniform(p: Floats) -> BetaUniform:
    log_p = np.log(np.maximum(p, _SMALLEST_P))

    def loss(parameters: Floats) -> tuple[float, Floats]:
        likelihood, scores = BetaUniform(float(parameters[0]), float(parameters[1])).scores(log_p)
        return -likelihood, -scores.mean(axis=1)

    limits = [(_EDGE, 1 - _EDGE)] * 2
    searches = [
        scipy.optimize.minimize(loss, start, jac=True, method="L-BFGS-B", bounds=limits, tol=1e-11)
        for start in (np.array([0.5, 0.5]), np.array([0.1, 0.95]))
    ]
    best = min(searches, key=lambda search: search.fun)
    converged = any(search.success and search.fun < best.fun + 1e-9 for search in searches)
    return BetaUniform(float(best.x[0]), float(best.x[1]), converged)


def fit_bum(p: Floats, options: FitOptions) -> Fitted:
    fit = fit_beta_uniform(p)
    model, notes = PModel(fit.pi0, fit.pdf, fit.cdf), tuple(_doubts(fit))
    return Fitted(
        pi0=fit.pi0,
        pi0_se=None if notes else _standard_error(fit, p),
        rates=model.rates(p.copy()),
        draw=lambda: model.curves_of_p(p),
        notes=notes,
    )


def _standard_error(fit: BetaUniform, p: Floats) -> float:
    scores = fit.scores(np.log(np.maximum(p, _SMALLEST_P)))[1]
    gradient = np.array([1 - fit.w, 1 - fit.a])
    return float(np.sqrt(abs(gradient @ np.linalg.pinv(scores @ scores.T) @ gradient)))


def _doubts(fit: BetaUniform) -> Iterator[Note]:
    if not fit.converged:
        yield fit_notes.no_convergence()
    for name, value in (("beta shape a", fit.a), ("uniform weight w", fit.w)):
        if not 2 * _EDGE < value < 1 - 2 * _EDGE:
            yield fit_notes.at_limit(name, value)
            return

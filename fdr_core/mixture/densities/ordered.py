"""A variant of the stochastic-order model of Liao and others.

The range of p is split into pieces. In each, the p-values of real effects have a hazard that is θ > 1 times that of the
uniform distribution.
"""

from dataclasses import replace

import numpy as np
import scipy

from fdr_core.arrays import Floats
from fdr_core.mixture import fit_notes
from fdr_core.mixture.options import FitOptions
from fdr_core.mixture.p_scale import from_local_fdr
from fdr_core.mixture.result import Fitted
from fdr_core.sorting import sort_with_order

_EDGES = np.concatenate(([0], np.geomspace(1e-8, 0.1, 22), np.arange(3, 20, 2) / 20))
"""Where each piece starts."""
_UNIFORM_HAZARD = np.diff(-np.log1p(-_EDGES))
_STEP_SD = 0.5
_LAST_MEAN, _LAST_SD = 1.0, 1.0
_NULL_BONUS = 2.0


def fit_ordered(x: Floats, options: FitOptions) -> Fitted:
    p, order = sort_with_order(x)
    piece = np.searchsorted(_EDGES, p, side="right") - 1
    counts, widths = np.bincount(piece, minlength=_EDGES.size), np.diff(_EDGES, append=1)

    def loss(parameters: Floats) -> tuple[float, Floats]:
        """Minus the log posterior and its gradient, by the logit of π0 and each piece's ln(θ - 1) but the last's."""
        pi0, excess = scipy.special.expit(parameters[0]), np.exp(parameters[1:])
        surviving = np.append(np.exp(-np.cumsum(np.append(0, (1 + excess) * _UNIFORM_HAZARD))), 0)
        real = -np.diff(surviving)
        chances = pi0 * widths + (1 - pi0) * real
        pull, steps, last = (
            counts / chances,
            np.diff(parameters[1:]) / _STEP_SD,
            (parameters[-1] - _LAST_MEAN) / _LAST_SD,
        )
        by_survival = (1 - pi0) * np.diff(pull) * surviving[1:-1]
        by_excess = -np.cumsum(by_survival[::-1])[::-1] * _UNIFORM_HAZARD * excess
        by_prior = np.diff(steps / _STEP_SD, prepend=0, append=-last / _LAST_SD)
        by_pi0 = (pull @ (widths - real) * pi0 + _NULL_BONUS) * (1 - pi0)
        value = counts @ np.log(chances) + _NULL_BONUS * np.log(pi0) - (steps @ steps + last**2) / 2
        return -value, -np.append(by_pi0, by_excess + by_prior)

    start, limits = np.append(2.0, np.linspace(6, _LAST_MEAN, _UNIFORM_HAZARD.size)), [(-20, 20)] * _EDGES.size
    best = scipy.optimize.minimize(loss, start, jac=True, method="L-BFGS-B", bounds=limits, options={"ftol": 1e-12})
    pi0, theta = float(scipy.special.expit(best.x[0])), 1 + np.exp(np.append(best.x[1:], best.x[-1]))
    hazard_at_start = np.cumsum(np.append(0, theta[:-1] * _UNIFORM_HAZARD))
    below_one = np.minimum(p, 1 - 1e-12)
    hazard = hazard_at_start[piece] + theta[piece] * (np.log1p(-_EDGES)[piece] - np.log1p(-below_one))
    real = (1 - pi0) * theta[piece] * np.exp(-hazard) / (1 - below_one)
    fit = from_local_fdr(p, order, pi0, pi0 / (pi0 + real))
    return fit if best.status != 1 else replace(fit, notes=(fit_notes.no_convergence(),))

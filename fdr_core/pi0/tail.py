"""Storey's estimators, built on π̂(λ) = #{p ≥ λ}/(m(1 - λ))."""

from functools import cache
from typing import Any

import numpy as np
import scipy

from fdr_core.arrays import Floats
from fdr_core.pi0.sample import Curve, RawEstimate, Sample, Tuning

_DEGREES_OF_FREEDOM = 3


def _grid(first_twentieth: int, last_twentieth: int = 19) -> Floats:
    return np.arange(first_twentieth, last_twentieth + 1) / 20


def tail_estimates(sample: Sample, lambdas: Floats) -> Floats:
    return sample.at_least(lambdas) / (sample.size * (1 - lambdas))


@cache
def _spline_weights(first_twentieth: int, last_twentieth: int = 19) -> tuple[Floats, Floats]:
    """The smoother matrix on the grid, and the weights that give the spline's slope at the last point.

    A smoothing spline is linear in its data, so one fit to the identity matrix serves every list.
    """
    grid = _grid(first_twentieth, last_twentieth)

    def fit(log_penalty: float) -> Any:
        return scipy.interpolate.make_smoothing_spline(grid, np.eye(grid.size), lam=np.exp(log_penalty))

    spline = fit(scipy.optimize.brentq(lambda x: np.trace(fit(x)(grid)) - _DEGREES_OF_FREEDOM, -8, 0))
    return spline(grid), spline(grid[-1], nu=1)


def _smoothed_curve(sample: Sample, first_twentieth: int) -> tuple[Curve, float]:
    grid = _grid(first_twentieth)
    estimates = tail_estimates(sample, grid)
    smoothed = _spline_weights(first_twentieth)[0] @ estimates
    return Curve(grid, estimates, smoothed), float(smoothed[-1])


def storey(sample: Sample, tuning: Tuning) -> RawEstimate:
    curve, last = _smoothed_curve(sample, 0)
    slope = float(_spline_weights(0)[1] @ curve.estimates)
    return last + slope * (1 - curve.lambdas[-1]), curve


def smoother(sample: Sample, tuning: Tuning) -> RawEstimate:
    curve, last = _smoothed_curve(sample, 1)
    return last, curve


def smoother_from_zero(sample: Sample) -> float:
    """Estimate π0 as kerfdr does: by the spline of `smoother`, but fitted at λ = 0, 0.05, ..., 0.9."""
    return float(_spline_weights(0, 18)[0][-1] @ tail_estimates(sample, _grid(0, 18)))


def smoother_standard_error(sample: Sample) -> float:
    """The standard error of `smoother`, which is a mean over the tests of one step function of p."""
    grid = _grid(1)
    steps = np.cumsum(_spline_weights(1)[0][-1] / (1 - grid))
    shares = -np.diff(sample.at_least(grid), append=0) / sample.size
    return float(np.sqrt(max(0.0, shares @ steps**2 - (shares @ steps) ** 2) / sample.size))


def bootstrap(sample: Sample, tuning: Tuning) -> RawEstimate:
    grid, m = _grid(1), sample.size
    above, estimates = sample.at_least(grid), tail_estimates(sample, grid)
    error = above * (1 - above / m) / (m * (1 - grid)) ** 2 + (estimates - np.quantile(estimates, 0.1)) ** 2
    return float(estimates[error == error.min()].min()), Curve(grid, estimates)


def fixed_lambda(sample: Sample, tuning: Tuning) -> RawEstimate:
    value = float(tail_estimates(sample, np.array([tuning.lambda_]))[0])
    return value, Curve(_grid(1), tail_estimates(sample, _grid(1)))

"""Fits π0 and the null's parameter to the least extreme statistics, which are mostly null (Strimmer 2008)."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy

from fdr_core.arrays import Floats, sorted_quantile
from fdr_core.nulls.distributions import NORMAL_IQR, Null

CUTOFF_RULES = {"fndr": "Least FNDR", "pct0": "Fixed share", "locfdr": "Efron's rule"}


@dataclass(frozen=True)
class NullFit:
    cutoff: float
    n_inside: int
    pi0: float
    pi0_se: float | None
    theta: float
    theta_se: float | None = None
    at_limit: bool = False
    converged: bool = True


@dataclass(frozen=True, eq=False)
class Spread:
    """The absolute statistics `y` (1 - p for p-values), ascending, with the interquartile range of the signed ones."""

    y: Floats
    quartile_range: float = 0.0
    normal_quartile_range: float = 0.0
    """The interquartile range after transforming the statistics so that their null is nearly normal."""
    stride: int = 1
    """How many tests each of `y` stands for."""

    @property
    def n_tests(self) -> int:
        return self.y.size * self.stride

    def thinned(self, most: int) -> "Spread":
        stride = -(-self.y.size // most)
        return replace(self, y=self.y[stride // 2 :: stride], stride=stride)

    @classmethod
    def of(cls, x: Floats, y: Floats, null: Null) -> "Spread":
        ranks = np.array([0.25, 0.75]) * (x.size - 1)
        around = np.append(np.floor(ranks), np.ceil(ranks)).astype(np.intp)
        neighbours = np.partition(x, around)[around]

        def between_quartiles(values: Floats) -> float:
            lower, upper = values[:2] + (ranks % 1) * (values[2:] - values[:2])
            return float(upper - lower)

        return cls(y, between_quartiles(neighbours), between_quartiles(null.to_normal_scale(neighbours)))


def fit_null(spread: Spread, null: Null, rule: str, pct0: float = 0.75) -> NullFit:
    """Fit π0 and θ to the tests inside the cutoff that `rule` sets."""
    y = spread.y
    if rule == "pct0":
        cutoff = sorted_quantile(y, pct0)
    elif rule == "locfdr":
        cutoff = null.from_normal_scale(efron_multiple(spread.n_tests) * spread.normal_quartile_range / NORMAL_IQR)
    else:
        cutoff = _fndr_cutoff(spread, null)
    inside = y[: np.searchsorted(y, cutoff, side="right")]
    if not inside.size or cutoff <= 0:
        return NullFit(cutoff, 0, 1.0, None, 1.0, converged=False)
    theta, theta_se, at_limit, converged = _truncated_likelihood(inside, cutoff, null)
    share, null_mass = inside.size / y.size, max(null.cdf(cutoff, theta), 1e-300)
    pi0_se = float(np.sqrt(share * (1 - share) / y.size) / null_mass)
    return NullFit(cutoff, inside.size, min(1.0, share / null_mass), pi0_se, theta, theta_se, at_limit, converged)


def efron_multiple(m: int) -> float:
    """How many standard deviations around the centre count as null."""
    return 1.0 if m > 500_000 else float(4.3 * m**-0.112917)


def _fndr_cutoff(spread: Spread, null: Null) -> float:
    y, theta = spread.y, 1.0
    if null.parameter:
        half_range = spread.quartile_range / 2
        if half_range <= 0:
            return 0.0
        theta = null.match_median(half_range)
    lambdas = np.arange(19) / 20
    rough_pi0 = float(np.quantile(np.minimum(1, _share_above(y, lambdas, null, theta) / (1 - lambdas)), 0.1))

    def fndr(cutoff: float) -> float:
        below = int(np.searchsorted(y, cutoff)) / y.size
        return max(0.0, 1 - rough_pi0 * null.cdf(cutoff, theta) / below) if below else 0.0

    cutoff = sorted_quantile(y, min(0.99, rough_pi0))
    while fndr(0.9 * cutoff) < fndr(cutoff):
        cutoff *= 0.9
    return cutoff


def _share_above(y: Floats, lambdas: Floats, null: Null, theta: float) -> Floats:
    """The share of p-values at or above each λ, by bisection: p-values of t and r are costly."""
    low, high = np.zeros(lambdas.size, dtype=np.int64), np.full(lambdas.size, y.size)
    while (open_ := low < high).any():
        middle = np.minimum((low + high) // 2, y.size - 1)
        # The slack undoes the rounding of 1 - (1 - p), for a p-value that equals λ.
        above = null.sf(y[middle], theta) >= lambdas - 1e-15
        low, high = np.where(open_ & above, middle + 1, low), np.where(open_ & ~above, middle, high)
    return low / y.size


def truncated_loss(inside: Floats, cutoff: float, null: Null) -> Callable[[float], float]:
    """Minus the log-likelihood of log θ, for the sizes up to a cutoff."""
    untruncated = null.log_likelihood(inside)

    def loss(log_theta: float) -> float:
        theta = float(np.exp(log_theta))
        return inside.size * float(np.log(max(null.cdf(cutoff, theta), 1e-300))) - untruncated(theta)

    return loss


def _truncated_likelihood(inside: Floats, cutoff: float, null: Null) -> tuple[float, float | None, bool, bool]:
    if not null.parameter:
        return 1.0, None, False, True
    loss = truncated_loss(inside, cutoff, null)
    low, high = np.log(null.limits(cutoff))
    best = scipy.optimize.minimize_scalar(loss, bounds=(low, high), options={"xatol": 1e-8})
    theta = float(np.exp(best.x))
    # Towards a limit the likelihood can be so flat that the search stops short of it.
    if min(loss(low), loss(high)) <= best.fun + 1e-6:
        return theta, None, True, bool(best.success)
    curvature = _second_derivative(loss, best.x)
    if not (best.success and curvature > 0):
        return theta, None, False, False
    return theta, theta / float(np.sqrt(curvature)), False, True


def _second_derivative(function: Callable[[float], float], at: float, step: float = 1e-3) -> float:
    return (function(at + step) - 2 * function(at) + function(at - step)) / step**2

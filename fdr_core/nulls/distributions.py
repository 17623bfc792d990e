"""The null distributions of y = 1 - p, |z|, |t| and |r|, each with at most one parameter θ."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy

from fdr_core.arrays import Floats

NORMAL_IQR = 1.3489795003921634


class Null(ABC):
    """The distribution of a statistic's size y when there is no effect."""

    parameter: str | None = None
    """The name of θ in messages; None if this null has no parameter."""

    @abstractmethod
    def sf(self, y: Any, theta: float) -> Floats:
        """The p-value of y, exact in the far tail."""

    @abstractmethod
    def log_pdf(self, y: Floats, theta: float) -> Floats: ...

    def cdf(self, y: float, theta: float) -> float:
        return 1 - float(self.sf(y, theta))

    def limits(self, spread: float) -> tuple[float, float]:
        """The range of θ, for statistics whose typical size is `spread`."""
        return 1.0, 1.0

    def log_likelihood(self, y: Floats) -> Callable[[float], float]:
        return lambda theta: float(self.log_pdf(y, theta).sum())

    def match_median(self, median: float) -> float:
        """The θ under which y has this median, which is half the signed statistic's interquartile range."""
        low, high = self.limits(median)

        def excess(log_theta: float) -> float:
            return self.cdf(median, np.exp(log_theta)) - 0.5

        at_low, at_high = excess(np.log(low)), excess(np.log(high))
        if at_low * at_high >= 0:
            return low if abs(at_low) < abs(at_high) else high
        return float(np.exp(scipy.optimize.brentq(excess, np.log(low), np.log(high))))

    def to_normal_scale(self, x: Floats) -> Floats:
        return x

    def from_normal_scale(self, x: float) -> float:
        return x


class Uniform(Null):
    def sf(self, y: Any, theta: float) -> Floats:
        return 1 - np.asarray(y, dtype=float)

    def cdf(self, y: float, theta: float) -> float:
        return y

    def log_pdf(self, y: Floats, theta: float) -> Floats:
        return np.zeros_like(y)


class Normal(Null):
    parameter = "standard deviation"

    def sf(self, y: Any, theta: float) -> Floats:
        return np.asarray(scipy.special.erfc(y / (theta * np.sqrt(2))))

    def log_pdf(self, y: Floats, theta: float) -> Floats:
        return float(np.log(np.sqrt(2 / np.pi) / theta)) - (y / theta) ** 2 / 2

    def limits(self, spread: float) -> tuple[float, float]:
        return spread / 100, spread * 100

    def log_likelihood(self, y: Floats) -> Callable[[float], float]:
        root_mean_square = np.sqrt(np.mean(y * y, keepdims=True))
        return lambda theta: y.size * float(self.log_pdf(root_mean_square, theta)[0])


class StudentT(Null):
    parameter = "degrees of freedom"

    def sf(self, y: Any, theta: float) -> Floats:
        return np.asarray(2 * scipy.special.stdtr(theta, -y))

    def log_pdf(self, y: Floats, theta: float) -> Floats:
        constant = float(np.log(2 / np.sqrt(theta)) - scipy.special.betaln(0.5, theta / 2))
        return constant - (theta + 1) / 2 * np.log1p(y * y / theta)

    def limits(self, spread: float) -> tuple[float, float]:
        return 1.0, 1000.0


class Correlation(Null):
    """The null of a correlation: (r + 1)/2 ~ Beta((θ - 1)/2, (θ - 1)/2), so r² ~ Beta(1/2, (θ - 1)/2)."""

    parameter = "degrees of freedom κ"

    def sf(self, y: Any, theta: float) -> Floats:
        return np.asarray(scipy.special.betainc((theta - 1) / 2, 0.5, (1 - y) * (1 + y)))

    def log_pdf(self, y: Floats, theta: float) -> Floats:
        constant = float(np.log(2) - scipy.special.betaln(0.5, (theta - 1) / 2))
        return constant + (theta - 3) / 2 * np.log1p(-np.minimum(y * y, 1 - 1e-16))

    def limits(self, spread: float) -> tuple[float, float]:
        return 3.0, 1e8

    def to_normal_scale(self, x: Floats) -> Floats:
        return np.arctanh(np.clip(x, -1 + 1e-16, 1 - 1e-16))

    def from_normal_scale(self, x: float) -> float:
        return float(np.tanh(x))


UNIFORM = Uniform()
NULLS: dict[str, Null] = {"p": UNIFORM, "z": Normal(), "t": StudentT(), "r": Correlation()}

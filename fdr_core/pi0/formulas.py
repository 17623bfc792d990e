"""The estimators of π0 that are one formula in the p-values, with no histogram, curve or search."""

import numpy as np
import scipy

from fdr_core.pi0.sample import RawEstimate, Sample, Tuning

_STANDARD_ERROR = 0.05


def lbe(sample: Sample, tuning: Tuning) -> RawEstimate:
    def excess_variance(power: float) -> float:
        under_null = np.expm1(scipy.special.gammaln(2 * power + 1) - 2 * scipy.special.gammaln(power + 1))
        return float(under_null / sample.size - _STANDARD_ERROR**2)

    power = scipy.optimize.brentq(excess_variance, 1, 50) if excess_variance(1) < 0 else 1.0
    with np.errstate(divide="ignore"):
        return float(np.mean((-np.log1p(-sample.ascending)) ** power) / scipy.special.gamma(power + 1)), None


_ALPHA = 0.05


def meinshausen(sample: Sample, tuning: Tuning) -> RawEstimate:
    m = sample.size
    loglog = np.log(np.log(m))
    gumbel_quantile = -np.log(-np.log1p(-_ALPHA) / 2)
    beta = (gumbel_quantile + 2 * loglog + np.log(loglog) / 2 - np.log(4 * np.pi) / 2) / np.sqrt(2 * loglog * m)
    s = np.maximum(sample.ascending, _ALPHA / m)
    explained_by_nulls = np.floor(m * (s + beta * np.sqrt(s * (1 - s))))
    effects = np.floor((np.arange(1, m + 1) - explained_by_nulls) / np.maximum(0.2, 1 - s))
    return 1 - max(0.0, float(effects.max())) / m, None

"""Meinshausen and Rice's lower confidence bound on the number of real effects."""

import numpy as np

from fdr_core.pi0.sample import RawEstimate, Sample, Tuning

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

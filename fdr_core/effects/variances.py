"""The standard errors of t-tests, moderated by what the other tests say about the variance (Smyth 2004)."""

from functools import partial

import numpy as np
import scipy

from fdr_core.arrays import Floats

_FEWEST = 50
_SMALLEST_COUNTED = 25
_LEAST_VARIANCE = 1e-5
"""The floor under the variances, as a share of their median, so that a few near 0 do not decide the fit."""


def moderated(errors: Floats, df: float) -> tuple[Floats, float]:
    """The errors and their degrees of freedom after limma's moderation; unchanged if they are moderated already.

    A short list is left unchanged too, since it does not show whether it is.
    """
    if np.isinf(df) or errors.size < _FEWEST or are_moderated(errors, df):
        return errors, df
    variances = errors**2
    prior_variance, prior_df = fit_variance_prior(variances, df)
    own_share = df / (df + prior_df)
    # All tests together have no more degrees of freedom than their sum.
    return np.sqrt(own_share * variances + (1 - own_share) * prior_variance), min(df + prior_df, df * errors.size)


def fit_variance_prior(variances: Floats, df: float) -> tuple[float, float]:
    """The scale and degrees of freedom of the true variances' inverse χ², from the moments of the logarithms."""
    digamma, trigamma = scipy.special.digamma, partial(scipy.special.polygamma, 1)
    logs = np.log(np.maximum(variances, _LEAST_VARIANCE * np.median(variances)))
    excess = logs.var(ddof=1) - trigamma(df / 2)
    if excess < 1e-9:
        return float(variances.mean()), np.inf
    half = scipy.optimize.brentq(lambda x: trigamma(x) - excess, 1e-4, 2 / excess + 1)
    return float(np.exp(logs.mean() - digamma(df / 2) + digamma(half) + np.log(df / 2 / half))), 2 * half


def are_moderated(errors: Floats, df: float) -> bool:
    """Whether these errors cannot be those of ordinary t-tests with `df` degrees of freedom.

    An ordinary test has whole degrees of freedom, and its variance is now and then very small by chance.
    """
    return not float(df).is_integer() or lack_small_values(errors, df)


def lack_small_values(errors: Floats, df: float) -> bool:
    """Whether far fewer errors are very small than chance gives with `df` degrees of freedom.

    Differences between the true variances only add to the spread of a χ², so equal ones give the least count.
    """
    if errors.size < _FEWEST:
        return False
    share = min(0.1, _SMALLEST_COUNTED / errors.size)
    small, usual = scipy.special.gammaincinv(df / 2, [share, 0.25])
    return bool(np.mean(errors < np.quantile(errors, 0.25) * np.sqrt(small / usual)) < share / 3)

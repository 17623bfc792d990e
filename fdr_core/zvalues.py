"""Converts between p-values and z-values, and computes the lower bound on the FDR that a z-value implies."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fdr_core.arrays import Floats, as_floats, number_in, one_of

SCALES = {
    "p": "p-values",
    "neg_log10": "−log10 p-values",
    "z": "z-values",
    "ln": "natural logarithms of p-values",
    "signed_p": "signed p-values",
}
ALTERNATIVES = {"two-sided": "Two-sided", "greater": "One-sided: greater", "less": "One-sided: less"}
LN10 = float(np.log(10))


def z_from_p(p: Floats, alternative: str) -> Floats:
    """The z-value of each p-value; positive if two-sided. Φ⁻¹ of the small tail keeps tiny ones exact."""
    lower: Floats = scipy.special.ndtri(p / 2 if alternative == "two-sided" else p)
    return lower if alternative == "less" else 0.0 - lower


def z_from_log10_p(log10_p: Floats, alternative: str) -> Floats:
    lower: Floats = scipy.special.ndtri_exp(log10_p * LN10 - (np.log(2) if alternative == "two-sided" else 0))
    return lower if alternative == "less" else 0.0 - lower


def _in_lower_tail(z: Floats, alternative: str) -> tuple[Floats, int]:
    if alternative == "two-sided":
        return -np.abs(z), 2
    return (z if alternative == "less" else -z), 1


def p_from_z(z: Floats, alternative: str) -> Floats:
    lower, tails = _in_lower_tail(z, alternative)
    return tails * scipy.special.ndtr(lower)


def log10_p_from_z(z: Floats, alternative: str) -> Floats:
    lower, tails = _in_lower_tail(z, alternative)
    log_p: Floats = scipy.special.log_ndtr(lower) + np.log(tails)
    return log_p / LN10


def lower_bound(z: ArrayLike, odds: float = 1.0, *, alternative: str = "two-sided") -> Floats:
    """The least FDR that a z-value can have: 1/(1 + odds·exp(z²/2)), Murray and Blume's equation 7.

    Parameters
    ----------
    z
        z-values. The bound of each depends on no other.
    odds
        The prior odds of a real effect, π1/π0.
    alternative
        In a ``"greater"`` or ``"less"`` test, a z in the wrong direction counts as 0.

    Returns
    -------
    The bound for each z-value; NaN where that is missing.

    References
    ----------
    Murray and Blume (2021), F1000Research 10, 441.

    Examples
    --------
    Feature 4 of their Table 1, with p = 0.051:

    >>> lower_bound([1.951]).round(2)
    array([0.13])
    """
    against = np.exp(-_log_odds_of_effect(z, odds, alternative))
    return against / (1 + against)


def log10_lower_bound(z: Floats, odds: float, alternative: str) -> Floats:
    with np.errstate(invalid="ignore"):
        return -np.logaddexp(0, _log_odds_of_effect(z, odds, alternative)) / LN10


def check_odds(odds: float) -> float:
    return number_in("odds", odds, 1e-300, np.inf)


def _log_odds_of_effect(z: ArrayLike, odds: float, alternative: str) -> Floats:
    values = as_floats(z, "z-values")
    alternative = one_of("alternative", alternative, ALTERNATIVES)
    if alternative != "two-sided":
        values = np.maximum(values, 0) if alternative == "greater" else np.minimum(values, 0)
    with np.errstate(over="ignore"):
        return values * values / 2 + float(np.log(check_odds(odds)))

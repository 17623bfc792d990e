"""The null distribution of a test statistic, normal or t, and the search for the one that gave a file's p-values."""

from dataclasses import dataclass

import numpy as np
import scipy

from fdr_core.arrays import TINY, Floats
from fdr_core.checks.association import rank_correlation
from fdr_core.checks.precision import rounding_of

_EXAMINED = 400
_FEWEST_FOR_DF = 3
_FEWEST_TO_PROVE = 8
_MOST_DF = 1e6
_ALLOWED = 0.005
_AGREEING = 0.9
_FARTHEST_TAIL = 1e-12


@dataclass(frozen=True)
class Noise:
    """Student's t, or the normal if the degrees of freedom are infinite."""

    df: float = np.inf

    def log_tail(self, x: Floats) -> Floats:
        """ln P(T > x), also where that underflows."""
        df = self.df
        if np.isinf(df):
            return scipy.special.log_ndtr(-x)
        tail = scipy.special.stdtr(df, -x)
        far = tail < TINY
        logs, y = np.log(np.where(far, 1.0, tail)), np.minimum(x[far], 1e150)
        log_density = -(df + 1) / 2 * np.log1p(y * y / df) - scipy.special.betaln(0.5, df / 2) - np.log(df) / 2
        logs[far] = log_density + np.log(y / df + 1 / y)
        return logs

    def beyond(self, tail: Floats) -> Floats:
        """The x with P(T > x) = tail."""
        lower = scipy.special.ndtri(tail) if np.isinf(self.df) else scipy.special.stdtrit(self.df, tail)
        return -np.asarray(lower, dtype=np.float64)

    def as_normals(self) -> tuple[Floats, Floats]:
        """The variances and log weights of centred normals whose mixture is this distribution.

        A t is a normal over the root of a χ². Even steps in the logarithm of that χ² follow the t far into its
        tails, which as many quantiles of it would cut off, making the most extreme nulls look real.
        """
        if self.df > _MOST_DF:
            return np.ones(1), np.zeros(1)
        half = self.df / 2
        low, high = scipy.special.gammaincinv(half, _FARTHEST_TAIL), scipy.special.gammainccinv(half, 1e-5)
        log_precisions = np.arange(np.log(high / half), np.log(low / half), -1.2 / np.sqrt(half + 1))
        return np.exp(-log_precisions), scipy.special.log_softmax(half * (log_precisions - np.exp(log_precisions)))


def t_tests(df: float) -> str:
    """The phrase "t-tests with … degrees of freedom", for use in a message."""
    return f"t-tests with {round(df, 2):g} {'degree' if df == 1 else 'degrees'} of freedom"


def find_noise(tails: Floats, sizes: Floats, errors: Floats) -> Noise | None:
    """Find the normal or t distribution under which sizes/errors have these tail probabilities, to within rounding.

    The result is None if none fits.
    """
    usable = np.flatnonzero(
        (tails > 1e-100) & (tails < 0.45) & (sizes > 0) & (errors > 0) & np.isfinite(sizes + errors)
    )
    if not usable.size:
        return None
    # The tails ascend, and the smallest say most about the degrees of freedom.
    at = usable[np.unique(np.geomspace(1, usable.size, _EXAMINED).astype(np.intp)) - 1]
    tails, statistics = tails[at], sizes[at] / errors[at]
    own_rounding = rounding_of(sizes[at]) / sizes[at] + rounding_of(errors[at]) / errors[at]
    lowest_tails = np.maximum(tails - rounding_of(2 * tails) / 2, tails / 10)

    def noise_at(inverse_df: float) -> Noise:
        return Noise(1 / inverse_df if inverse_df > 1 / _MOST_DF else np.inf)

    def misfit(noise: Noise) -> Floats:
        return np.log(noise.beyond(tails) / statistics)

    def rounding(noise: Noise) -> Floats:
        return own_rounding + np.log(noise.beyond(lowest_tails) / noise.beyond(tails))

    def excess(inverse_df: float) -> float:
        return float(np.median(misfit(noise_at(inverse_df))[: max(_FEWEST_FOR_DF, at.size // 2)]))

    noise = Noise()
    if at.size >= _FEWEST_FOR_DF and excess(0) < -np.median(rounding(noise)) / 2 - 1e-9 and excess(1.1) > 0:
        df = noise_at(scipy.optimize.brentq(excess, 0, 1.1, xtol=1e-12)).df
        is_whole = np.isfinite(df) and abs(excess(1 / round(df))) <= np.median(rounding(Noise(df))) / 2 + 1e-9
        noise = Noise(float(round(df)) if is_whole else df)
    return noise if np.mean(np.abs(misfit(noise)) <= _ALLOWED + rounding(noise)) >= _AGREEING else None


@np.errstate(all="ignore")
def reproduces(p: Floats, effects: Floats, errors: Floats | None) -> bool:
    """Whether these two-sided p-values are those of effects/errors, under a normal or some t distribution.

    Without errors, the effects are the test statistics.
    """
    # An error of exactly 1 would be taken for a coarsely rounded one.
    errors = np.full(p.size, 1 + np.pi * 1e-5) if errors is None else errors
    usable = (p > 1e-100) & (p < 0.9) & (np.abs(effects) > 0) & (errors > 0)
    order = np.flatnonzero(usable)[np.argsort(p[usable])]
    p, sizes, errors = p[order], np.abs(effects[order]), errors[order]
    # The search costs far more than this test of the order, and a few values would fit some distribution by chance.
    if np.unique(p).size < _FEWEST_TO_PROVE or (rank_correlation(p, sizes / errors) or 0) > -0.99:
        return False
    return find_noise(p / 2, sizes, errors) is not None

"""Computes adjusted p-values, by applying a method's formula and then making the results rise with p."""

from dataclasses import dataclass, replace

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fdr_core.adjustment.methods import METHODS, Context, Method, check_takes_weights
from fdr_core.adjustment.simes import largest_kept_set
from fdr_core.arrays import Floats, as_p_values, blocks, number_in, total_tests
from fdr_core.pi0 import Tuning, check_pi0, resolve_pi0
from fdr_core.pi0.sample import SortedSample
from fdr_core.sorting import sort_with_order, unsort

# No method multiplies by more than 1e20, so p-values further apart than that cannot affect each other.
_REACH_DECADES = 20
_BAND_DECADES = 200
_TINY_PROBE = 1e-200


def adjust(
    p: ArrayLike, method: str = "bh", *, n_tests: int | None = None, threshold: float = 0.05, pi0: float | str = 1.0
) -> Floats:
    """Adjust p-values for multiple testing.

    Parameters
    ----------
    p
        Raw p-values. A missing one stays missing and is not counted as a test.
    method
        A key such as ``"bh"`` or ``"holm"``; the spellings of R and statsmodels work too.
    n_tests
        The total number of tests, when `p` is only the best part of a longer list.
    threshold
        The error rate that you accept among the significant tests. Only ``"two_stage"`` depends on it.
    pi0
        The share of true nulls, as a number or an estimator's key. Only ``"q_value"`` depends on it.

    Returns
    -------
    The adjusted p-values, in the order of `p`.

    References
    ----------
    Benjamini and Hochberg (1995), Journal of the Royal Statistical Society B 57, 289-300.
    docs/methods.md defines the other methods.

    Examples
    --------
    Table 1 of Murray and Blume. The fourth p-value gives 0.051 · 5/4 = 0.06375, and the step up
    hands that to the two before it.

    >>> adjust([0.005, 0.049, 0.05, 0.051, 0.7]).round(5)
    array([0.025  , 0.06375, 0.06375, 0.06375, 0.7    ])
    """
    values = as_p_values(p)
    ascending, order = sort_with_order(values)
    share = resolve_pi0(SortedSample(ascending), check_pi0(pi0), Tuning(), n_tests).value
    procedure = Procedure.fit(METHODS[method], ascending, n_tests, threshold, share)
    return unsort(procedure.adjusted(ascending, out=ascending), order, values.size)


@dataclass(frozen=True)
class Procedure:
    """An adjustment method, set up for the ascending p-values of one family of tests."""

    method: Method
    context: Context

    @classmethod
    def fit(
        cls,
        method: Method,
        p: Floats,
        n_tests: int | None,
        threshold: float,
        pi0: float = 1.0,
        weights: Floats | None = None,
    ) -> "Procedure":
        threshold = number_in("threshold", threshold, 0, 1, "(]")
        if weights is not None:
            check_takes_weights(method)
        context = Context(total_tests(p.size, n_tests), pi0 if method.uses_pi0 else 1.0, weights=weights)
        return cls(method, method.adapt(p, context, threshold) if method.adapt and p.size else context)

    def raw(self, p: Floats, rank: Floats) -> Floats:
        return self.method.raw(p, rank, self.context)

    def multiplier(self, rank: Floats) -> Floats:
        """The factor by which the method's formula multiplies a very small p-value at each rank."""
        return self.raw(np.full(rank.size, _TINY_PROBE), rank) / _TINY_PROBE

    def adjusted(self, p: Floats, out: Floats | None = None) -> Floats:
        """The adjusted values of ascending `p`, written to `out`, which may be `p` itself."""
        r = np.empty(p.size) if out is None else out
        if not p.size:
            return r
        first_rank = self.context.skipped + 1.0
        for part in [slice(0, p.size)] if self.method.needs_whole_list else blocks(p.size):
            r[part] = self.raw(p[part], np.arange(first_rank + part.start, first_rank + part.stop))
        cap = 1.0
        if self.method.step == "up":
            np.minimum.accumulate(r[::-1], out=r[::-1])
            if p.size < self.context.n_tests:
                # Tests missing from a partial list count as p = 1. With π0 under 1, their adjusted value can be under
                # 1, and it then caps all others.
                cap = min(cap, float(self.raw(np.ones(1), np.array([float(self.context.n_tests)]))[0]))
        elif self.method.step == "down":
            np.maximum.accumulate(r, out=r)
        return np.minimum(r, cap, out=r)

    def log10_adjusted(self, log10_p: Floats, count: int) -> Floats:
        """Adjust p-values that are too small for a float.

        It takes ascending log10 values and returns the first `count`.

        Every method is linear in p down there, so each band of them is scaled into range, adjusted
        and scaled back.
        """
        adjusted = np.full(count, -np.inf)
        start = int(np.searchsorted(log10_p, -np.inf, side="right"))
        while start < count:
            base = log10_p[start]
            edges = base + np.array([-_REACH_DECADES, _BAND_DECADES, _BAND_DECADES + _REACH_DECADES])
            first = int(np.searchsorted(log10_p, edges[0]))
            stop, last = np.searchsorted(log10_p, edges[1:], side="right")
            stop = min(stop, count)
            band = replace(self, context=replace(self.context, skipped=first))
            scaled = band.adjusted(scipy.special.exp10(log10_p[first:last] - base - 280))
            adjusted[start:stop] = np.log10(scaled[start - first : stop - first]) + 280 + base
            start = int(stop)
        return adjusted

    def critical_p(self, p: Floats, rank: Floats, threshold: float) -> Floats:
        """The rejection line: at each rank, the largest p-value for which the method's formula meets the threshold."""
        if self.method.needs_whole_list:
            return np.full(rank.size, threshold / max(1, largest_kept_set(p, self.context.n_tests, threshold)))
        # r rises with p and is nearly proportional to it, so bisection from the linear guess is quick.
        low = np.minimum(threshold / self.multiplier(rank), 1.0)
        high = np.minimum(40 * low, 1.0)
        for _ in range(60):
            middle = (low + high) / 2
            meets = self.raw(middle, rank) <= threshold
            low, high = np.where(meets, middle, low), np.where(meets, high, middle)
        return low

"""Computes q-values, and the estimated FDR at a p-value cutoff (Storey 2010)."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from fdr_core.adjustment.methods import METHODS, Context, at_least_one
from fdr_core.adjustment.procedure import Procedure
from fdr_core.arrays import NOTHING_TO_ANALYSE, Floats, as_p_values, number_in, total_tests
from fdr_core.errors import RefusalError
from fdr_core.pi0 import Tuning, check_pi0, resolve_pi0
from fdr_core.pi0.sample import SortedSample
from fdr_core.sorting import sort_with_order, unsort


def qvalues(
    p: ArrayLike, *, pi0: float | str = "smoother", positive: bool = False, n_tests: int | None = None
) -> Floats:
    """Compute each test's q-value: the lowest estimated FDR at which it would be significant.

    Parameters
    ----------
    p
        Raw p-values. A missing one stays missing.
    pi0
        A number, or an estimator's key. An estimator falls back to 1 where `estimate_pi0` does;
        call that to see its notes.
    positive
        Estimate the pFDR, which is conditional on at least one test being significant.
    n_tests
        The total number of tests, when `p` is only the best part of a longer list.

    Returns
    -------
    The q-values, in the order of `p`.

    References
    ----------
    Storey (2002), Journal of the Royal Statistical Society B 64, 479-498.
    Storey and Tibshirani (2003), Proceedings of the National Academy of Sciences 100, 9440-9445.

    Examples
    --------
    >>> qvalues([0.005, 0.049, 0.05, 0.051, 0.7], pi0=0.8).round(3)
    array([0.02 , 0.051, 0.051, 0.051, 0.56 ])
    """
    values = as_p_values(p)
    ascending, order = sort_with_order(values)
    q = _share_of_nulls(ascending, pi0, n_tests) * unscaled_qvalues(ascending, n_tests, positive)
    return unsort(q, order, values.size)


def unscaled_qvalues(ascending: Floats, n_tests: int | None, positive: bool = False) -> Floats:
    """The q-values at π0 = 1."""
    method = replace(METHODS["bh"], raw=_positive_raw) if positive else METHODS["bh"]
    return Procedure(method, Context(total_tests(ascending.size, n_tests))).adjusted(ascending)


def fdr_at_cut(
    p: ArrayLike, cut: float, *, pi0: float | str = "smoother", positive: bool = False, n_tests: int | None = None
) -> float:
    """Storey's estimate of the FDR among all tests with p ≤ `cut`: π0·m·cut / max(1, #{p ≤ cut}).

    Parameters
    ----------
    cut
        The p-value cutoff.
    p, pi0, positive, n_tests
        As for `qvalues`.

    Returns
    -------
    The estimate, capped at 1.

    References
    ----------
    Storey (2002), Journal of the Royal Statistical Society B 64, 479-498.

    Examples
    --------
    >>> fdr_at_cut([0.005, 0.049, 0.05, 0.051, 0.7], 0.06, pi0=1.0)
    0.075
    """
    values = as_p_values(p)
    ascending = np.sort(values[~np.isnan(values)])
    return estimate_at_cut(ascending, cut, _share_of_nulls(ascending, pi0, n_tests), n_tests, positive)[1]


def estimate_at_cut(
    ascending: Floats, cut: float, pi0: float, n_tests: int | None, positive: bool = False
) -> tuple[int, float]:
    """How many p-values are at most `cut`, and the estimated FDR among them."""
    cut = number_in("cut", cut, 0, 1, "(]")
    context = Context(total_tests(ascending.size, n_tests))
    if not context.n_tests:
        raise RefusalError(NOTHING_TO_ANALYSE)
    count = int(np.searchsorted(ascending, cut, side="right"))
    raw = _positive_raw if positive else METHODS["bh"].raw
    return count, min(1.0, pi0 * float(raw(np.array([cut]), np.array([max(1.0, count)]), context)[0]))


def _share_of_nulls(ascending: Floats, pi0: float | str, n_tests: int | None) -> float:
    return resolve_pi0(SortedSample(ascending), check_pi0(pi0), Tuning(), n_tests).value


def _positive_raw(p: Floats, rank: Floats, context: Context) -> Floats:
    m = float(context.n_tests)
    # m·p/(1 - (1 - p)^m) tends to 1 as p tends to 0.
    return np.divide(m * p, at_least_one(p, m), out=np.ones_like(p), where=p > 0) / rank

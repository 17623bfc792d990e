"""Estimates π0, the share of tests with no real effect (true nulls)."""

import numpy as np
from numpy.typing import ArrayLike

from fdr_core.arrays import as_p_values, number_in, total_tests
from fdr_core.notes import Note, counted
from fdr_core.pi0.estimators import ESTIMATORS
from fdr_core.pi0.sample import Curve, Histogram, Pi0Estimate, Sample, SortedSample, Tuning

FEWEST_TESTS = 20
FEW_TESTS = 200


def estimate_pi0(
    p: ArrayLike,
    method: str = "last_hist",
    *,
    bins: int | str = "scott",
    lambda_: float = 0.5,
    n_tests: int | None = None,
) -> Pi0Estimate:
    """Estimate the share of tests with no real effect.

    Parameters
    ----------
    p
        Raw p-values; missing ones are left out.
    method
        An estimator's key, such as ``"last_hist"``, ``"storey"`` or ``"fndr"``.
    bins
        For the histogram estimators: a number of bins, or ``"scott"``, ``"sturges"`` or ``"fd"``.
    lambda_
        The p-value cutoff of ``"fixed_lambda"``.
    n_tests
        The total number of tests, when `p` is only the best part of a longer list.

    Returns
    -------
    ``.value`` is above 0 and at most 1. Where the data cannot support an estimate it is 1, and
    ``.notes`` says why.

    References
    ----------
    Murray and Blume (2021), F1000Research 10, 441.
    Storey and Tibshirani (2003), Proceedings of the National Academy of Sciences 100, 9440-9445.
    docs/methods.md defines each estimator.

    Examples
    --------
    >>> p = [0.001] * 50 + [i / 200 for i in range(1, 201)]
    >>> estimate_pi0(p).value
    0.8
    """
    values = as_p_values(p)
    sample = SortedSample(np.sort(values[~np.isnan(values)]))
    return resolve_pi0(sample, ESTIMATORS[method].key, Tuning.checked(bins, lambda_), n_tests)


def check_pi0(pi0: object) -> float | str:
    """Check a choice of π0, and return a number or an estimator's key. A `Pi0Estimate` gives its value."""
    if isinstance(pi0, Pi0Estimate):
        return pi0.value
    return ESTIMATORS[pi0].key if isinstance(pi0, str) else number_in("pi0", pi0, 0, 1, "(]")


def resolve_pi0(
    sample: Sample, pi0: float | str, tuning: Tuning, n_tests: int | None = None, *, filtered: bool = False
) -> Pi0Estimate:
    """Return a fixed π0 as it is, or estimate π0 by the named estimator. If that fails it is 1, with a note."""
    if not isinstance(pi0, str):
        return Pi0Estimate(pi0, "fixed")
    notes: tuple[Note, ...] = ()
    if sample.size < FEW_TESTS:
        seen = f"With only {counted(sample.size, 'test')}, an estimate of π0 is rough."
        notes = (Note.of("few_tests", seen, "A fixed π0 of 1 is the safe choice."),)
    if obstacle := _obstacle(sample, n_tests, filtered):
        return Pi0Estimate(1.0, pi0, (_fallback(obstacle), *notes))
    value, evidence = ESTIMATORS[pi0].find(sample, tuning)
    if not value > 0:
        value, notes = 1.0, (_fallback("the estimate came out as 0 or less"), *notes)
    return Pi0Estimate(
        min(1.0, float(value)),
        pi0,
        notes,
        bins=evidence if isinstance(evidence, Histogram) else None,
        curve=evidence if isinstance(evidence, Curve) else None,
    )


def _obstacle(sample: Sample, n_tests: int | None, filtered: bool) -> str | None:
    if total_tests(sample.size, n_tests) > sample.size:
        return "the list holds only part of the tests"
    if filtered:
        return "the list looks filtered"
    if sample.size < FEWEST_TESTS:
        return f"there are fewer than {FEWEST_TESTS} tests"
    if sample.at_most(np.array([0.5]))[0] == sample.size:
        return "no p-value exceeds 0.5"
    return None


def _fallback(reason: str) -> Note:
    seen = f"π0 could not be estimated, because {reason}."
    return Note.of("pi0_fallback", seen, "π0 = 1 is used, which errs on the safe side.")

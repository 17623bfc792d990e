"""Partial conjunction, with a direction and with AdaFilter, against brute-force twins and by simulation."""

from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from benchmarks.simulated.conjunction import mostly_apart, study_conjunction
from fdr_core.adjustment.conjunction import adafilter, conjunction_direction, conjunction_p

RNG = np.random.default_rng(0)
# Rounding makes ties.
Z = (RNG.normal(size=(120, 4)) + RNG.choice([-3.5, 0, 3.5], (120, 1)) * RNG.choice([-1, 0, 1, 1, 1], (120, 4))).round(1)
Z[RNG.random(Z.shape) < 0.1] = np.nan
P, SIGNS = 2 * stats.norm.sf(np.abs(Z)), np.sign(np.nan_to_num(Z)).astype(int)


def by_bonferroni_on_every_subset(p, r):
    """The largest Bonferroni p-value of any n - r + 1 comparisons, which are all null if fewer than r are real."""
    return max(len(some) * min(some) for some in combinations(np.nan_to_num(p, nan=1), len(p) - r + 1))


def twin(r, same_direction, k=None):
    """Each feature's conjunction p-value; with k = r - 1, AdaFilter's filtering value."""
    n, k = Z.shape[1], k or r
    sides = (stats.norm.sf(Z), stats.norm.cdf(Z)) if same_direction else (P,)
    found = [[by_bonferroni_on_every_subset(row, k) * (n - r + 1) / (n - k + 1) for row in side] for side in sides]
    return np.where((~np.isnan(Z)).sum(axis=1) < k, np.nan, np.minimum(len(sides) * np.min(found, axis=0), 1))


@pytest.mark.parametrize("same_direction", [False, True])
@pytest.mark.parametrize("r", [1, 2, 3, 4])
def test_the_conjunction_p_value_is_that_of_the_weakest_subset(r, same_direction):
    assert_allclose(conjunction_p(P, r, SIGNS if same_direction else None), twin(r, same_direction))


@pytest.mark.parametrize("same_direction", [False, True])
@pytest.mark.parametrize("r", [2, 3, 4])
@pytest.mark.parametrize("threshold", [0.01, 0.05, 0.3])
def test_adafilter_selects_up_to_the_largest_cutoff_that_its_estimate_allows(r, same_direction, threshold):
    s, f = twin(r, same_direction), twin(r, same_direction, r - 1)
    s, f = (np.array([float(f"{value:.10g}") for value in values]) for values in (s, f))
    cutoff = max(t for t in s[~np.isnan(s)] if t * (f <= t).sum() / (s <= t).sum() <= threshold)
    assert_array_equal(adafilter(P, r, SIGNS if same_direction else None) <= threshold, s <= cutoff)


def test_a_missing_test_counts_as_1():
    p = np.array([[0.01, 0.3, 0.02], [0.01, np.nan, 0.04], [np.nan, np.nan, 0.001], [0.9, 0.8, 0.7]])
    assert_array_equal(conjunction_p(p, 2), [0.04, 0.08, np.nan, 1])


def test_opposite_or_unknown_directions_are_not_the_same():
    p, signs = np.full((4, 2), 1e-9), np.array([[1, 1], [-1, -1], [1, -1], [1, 0]])
    assert_allclose(conjunction_p(p, 2, signs), [1e-9, 1e-9, 1, 1])
    assert conjunction_direction(p, 2, signs)[:2].tolist() == [1, -1]


@pytest.mark.parametrize(("n", "at_least", "correlation"), [(2, 2, 0), (3, 2, 0.5), (5, 3, 0.5)])
def test_partial_conjunction_keeps_its_fdr_where_an_overlap_need_not(n, at_least, correlation):
    rates = study_conjunction(mostly_apart(2000, n), at_least, correlation, seed=0, repeats=100)
    assert rates["conjunction"].fdr < 0.05
    assert rates["conjunction"].power > 0.2
    assert rates["overlap"].fdr > 0.15 or at_least > 2


@pytest.mark.parametrize("same_direction", [False, True])
def test_adafilter_finds_more_on_separate_samples_and_too_much_with_a_shared_control(same_direction):
    truth = mostly_apart(3000, 2, in_one=0.02, opposed=0.005)
    apart, shared = (study_conjunction(truth, 2, rho, 0, 60, same_direction=same_direction) for rho in (0, 0.5))
    assert max(apart["adafilter"].fdr, shared["conjunction"].fdr) < 0.05 < 0.07 < shared["adafilter"].fdr
    assert apart["adafilter"].power > 1.5 * apart["conjunction"].power

import numpy as np
import pytest

from fdr_core import analyze
from fdr_core.adjustment.methods import METHODS
from fdr_core.analysis import diagnostics
from fdr_core.pi0 import ESTIMATORS, Tuning
from tests.samples import TABLE_1, reference_table

P = reference_table("pirinen_1000")["p"]


@pytest.mark.parametrize("method", METHODS.keys)
def test_discoveries_equal_a_fresh_analysis_at_each_threshold(method):
    thresholds = np.array([0.001, 0.05, 0.3])
    expected = [analyze(P, method=method, threshold=t).summary.n_selected for t in thresholds]
    assert analyze(P, method=method).result_of().sweep(thresholds).discoveries.tolist() == expected


def test_bootstrap_intervals_are_seeded_and_match_the_binomial_error():
    raw, quick = analyze(P).result_of().raw, ("fixed_lambda", "pounds")
    first = diagnostics.pi0_intervals(raw, ESTIMATORS.keys, Tuning(), 1)
    again, other = (diagnostics.pi0_intervals(raw, quick, Tuning(), seed) for seed in (1, 2))
    assert {key: first[key] for key in quick} == again != other
    low, high = first["fixed_lambda"]
    assert high - low == pytest.approx(2 * 1.96 * 2 * np.sqrt(0.438 * 0.562 / 1000), rel=0.2)


@pytest.mark.parametrize(
    ("method", "setters"), [("bh", [0, 3, 3, 3, 4]), ("holm", [0, 1, 1, 1, 4]), ("sidak", [0, 1, 2, 3, 4])]
)
def test_which_test_sets_an_adjusted_value(method, setters):
    result = analyze(TABLE_1, method=method).result_of()
    assert [diagnostics.place_that_sets(result, place) for place in range(5)] == setters


def test_expected_false_discoveries():
    assert diagnostics.expected_false(analyze(TABLE_1, pi0=0.8).result_of(), np.array([3])) == pytest.approx(
        0.8 * 5 * 0.051
    )

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from statsmodels.stats.multitest import multipletests

from fdr_core import adjust, analyze
from fdr_core.adjustment.methods import METHODS
from fdr_core.sorting import sort_with_order, unsort
from tests.core import textbook
from tests.samples import R_CASES, TABLE_1, reference_table

p_values = st.one_of(st.floats(0, 1), st.floats(0, 0.06), st.sampled_from([0, 0.01, 0.0125, 0.025, 0.05, 1]))
lists = st.lists(p_values, min_size=1, max_size=8)
every_method = pytest.mark.parametrize("method", METHODS.keys)


@every_method
@given(p=lists, level=st.sampled_from([0.01, 0.05, 0.2]))
def test_selections_equal_the_textbook_procedure(method, p, level):
    selected = analyze(p, method=method, threshold=level, pi0=0.5).to_frame()["selected"]
    assert selected.tolist() == textbook.rejections(method, p, level, pi0=0.5)


@every_method
@given(p=lists, data=st.data())
def test_row_order_is_irrelevant(method, p, data):
    order = data.draw(st.permutations(range(len(p))))
    whole = analyze(p, method=method).to_frame().iloc[order].reset_index(drop=True)
    pd.testing.assert_frame_equal(analyze(np.array(p)[order], method=method).to_frame(), whole)


@every_method
@given(p=lists)
def test_adjusted_values_are_monotone_and_at_least_raw(method, p):
    p = np.sort(p)
    adjusted = adjust(p, method)
    assert (np.diff(adjusted) >= 0).all()
    assert (adjusted <= 1).all()
    # An adaptive method multiplies by its estimate of π0, which can take it below the raw value.
    assert METHODS[method].adapt or (adjusted >= p).all()


@every_method
@given(p=lists, extra=st.integers(1, 30))
def test_unlisted_tests_count_as_one(method, p, extra):
    padded = adjust(p + [1.0] * extra, method)[: len(p)]
    assert_allclose(adjust(p, method, n_tests=len(p) + extra), padded, rtol=1e-12, atol=1e-300)


@every_method
def test_missing_values_keep_their_place_and_do_not_count(method):
    adjusted = adjust([0.01, None, 0.04, np.nan], method)
    assert_array_equal(adjusted[[0, 2]], adjust([0.01, 0.04], method))
    assert np.isnan(adjusted[[1, 3]]).all()


@every_method
def test_the_rejection_line_gives_the_selection(method):
    p = np.random.default_rng(3).random(300) ** 6
    result = analyze(p, method=method).result_of()
    under = result.raw.p <= result.critical_p(np.arange(1.0, 301))
    expected = under.argmin() if METHODS[method].step == "down" else np.flatnonzero(under)[-1] + 1
    assert result.n_selected == expected > 0


@pytest.mark.parametrize("name", ["murray_100", "pirinen_1000", "hedenfalk"])
@pytest.mark.parametrize("method", [key for key in METHODS.keys if key not in ("by_negative", "two_stage", "q_value")])
def test_agrees_with_r(name, method):
    table = reference_table(name)
    assert_allclose(adjust(table["p"], method), table[method], rtol=1e-9, atol=1e-11)


@pytest.mark.parametrize("case", ["shifted_p", "beta_p"])
def test_agrees_with_r_in_its_own_spellings_and_with_a_total(case):
    p = np.array(R_CASES[case]["x"])
    for method, expected in R_CASES[case]["adjusted"].items():
        assert_allclose(adjust(p, method), expected, rtol=1e-12)
    for method, expected in R_CASES[case]["adjusted_of_2000"].items():
        assert_allclose(adjust(np.sort(p)[:50], method, n_tests=2000), expected, rtol=1e-12)


@pytest.mark.parametrize("spelling", ["fdr_tsbky", "fdr_bh", "fdr_by", "holm-sidak", "simes-hochberg", "sidak"])
@pytest.mark.parametrize("level", [0.01, 0.1])
def test_agrees_with_statsmodels(spelling, level):
    p = reference_table("hedenfalk")["p"].to_numpy()
    assert_allclose(adjust(p, spelling, threshold=level), multipletests(p, level, spelling)[1], rtol=1e-9)


def test_is_right_where_fdrestimation_is_wrong():
    assert_allclose(adjust(TABLE_1, "Holm"), [0.025, 0.196, 0.196, 0.196, 0.7])
    assert adjust(TABLE_1, "BY")[0] == pytest.approx(0.0571, abs=5e-5)


def test_pirinens_examples():
    assert_allclose(adjust([0.014, 0.09, 0.05, 0.16]), [0.056, 0.12, 0.1, 0.16])
    assert_allclose(adjust([0.014, 0.09, 0.05, 0.16, 0.001]), [0.035, 0.1125, 0.25 / 3, 0.16, 0.005])
    assert_allclose(adjust([0.01, 0.02, 0.02, 0.03], "holm"), [0.04, 0.06, 0.06, 0.06])


def test_sidak_is_exact_for_tiny_p():
    assert_allclose(adjust([1e-20, 0.5], "sidak"), [2e-20, 0.75], rtol=1e-12)


def test_a_huge_total_needs_no_memory():
    assert_allclose(adjust([1e-15, 0.5], "hommel", n_tests=10**12), [1e-3, 1])


def test_empty_and_all_missing_lists_pass_through():
    assert adjust([]).size == 0
    assert np.isnan(adjust([np.nan, np.nan])).all()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"p": [0.1, 1.7]}, "between 0 and 1, but position 1 holds 1.7"),
        ({"p": [-0.1]}, "position 0 holds -0.1"),
        ({"p": [0.1, np.inf]}, "position 1 holds inf"),
        ({"p": [0.1, "x"]}, "position 1 holds 'x'"),
        ({"p": [True, False]}, "position 0 holds True"),
        ({"p": [[0.1], [0.2]]}, "flat list"),
        ({"p": [0.1], "method": "magic"}, "'magic'. Choose one of: bh, q_value, by"),
        ({"p": [0.1, 0.2], "n_tests": 1}, "holds 2 p-values"),
        ({"p": [0.1], "n_tests": 2.5}, "whole number"),
        ({"p": [0.1], "threshold": 5}, "threshold must be a number above 0 and at most 1, not 5"),
    ],
)
def test_bad_input_is_located(arguments, words):
    with pytest.raises(ValueError, match=words):
        adjust(**arguments)


@pytest.mark.parametrize("size", [10, 5_000, 600_000])
def test_the_packed_sort_equals_a_stable_argsort(size):
    rng = np.random.default_rng(size)
    neighbours = 0.5 + rng.integers(0, 3 * size, size) * 2.0**-53
    special = rng.choice([0.0, -0.0, 1.0, 5e-324, np.nan, -np.nan, np.inf], size)
    values = np.choose(rng.integers(0, 3, size), [rng.random(size), neighbours, special])
    expected = np.argsort(values, kind="stable")[: np.count_nonzero(~np.isnan(values))]
    ascending, order = sort_with_order(values)
    assert_array_equal(order, expected)
    assert_array_equal(ascending, values[expected])
    assert_array_equal(unsort(ascending, order, size), values)


def test_a_strided_column_sorts_too():
    column = np.random.default_rng(0).random((3000, 2))[:, 1]
    assert_array_equal(adjust(column), adjust(column.copy()))

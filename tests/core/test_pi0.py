import numpy as np
import pytest
from numpy.testing import assert_allclose

from fdr_core import analyze, estimate_pi0, fdr_at_cut, qvalues
from fdr_core.pi0 import ESTIMATORS
from tests.samples import R_CASES, REFERENCE, TABLE_1, codes, reference_table, two_sided

every_estimator = pytest.mark.parametrize("key", ESTIMATORS.keys)


@pytest.mark.parametrize("name", ["murray_100", "pirinen_1000", "hedenfalk"])
def test_estimates_and_q_values_agree_with_r(name):
    table = reference_table(name)
    for key, expected in REFERENCE[name]["pi0"].items():
        assert estimate_pi0(table["p"], key).value == pytest.approx(expected, abs=1e-4), key
    assert_allclose(qvalues(table["p"]), table["q"], atol=1e-4)
    assert_allclose(qvalues(table["p"], positive=True), table["q_positive"], atol=1e-4)


@pytest.mark.parametrize("case", ["shifted_p", "beta_p"])
def test_agrees_with_the_regenerated_answers(case):
    answers = R_CASES[case]
    for key, expected in {**answers["pi0"], "fndr": answers["grenander"]["fndr"]["parameters"][1]}.items():
        assert estimate_pi0(answers["x"], key).value == pytest.approx(expected, abs=1e-4), key
    assert_allclose(qvalues(answers["x"]), answers["q"], atol=1e-4)
    assert_allclose(qvalues(answers["x"], positive=True), answers["q_positive"], atol=1e-4)


def test_the_papers_example_gives_what_its_output_says():
    estimate = estimate_pi0(reference_table("murray_100")["p"], "last.hist")
    assert estimate.value == pytest.approx(0.85)
    assert estimate.bins.counts.tolist()[-1] == 17
    assert codes(estimate) == ["few_tests"]


@pytest.mark.parametrize("pi0", [0.1, 0.3, 0.5])
@every_estimator
def test_finds_a_low_pi0_when_effects_are_clear(key, pi0):
    z = np.random.default_rng(0).normal(size=20_000) + 4 * (np.arange(20_000) >= pi0 * 20_000)
    assert estimate_pi0(two_sided(z), key).value == pytest.approx(pi0, abs=0.08)


def test_meinshausen_gives_the_null_share():
    assert estimate_pi0(np.random.default_rng(0).random(2000), "meinshausen").value > 0.97


def test_bins_are_closed_on_the_right_and_span_the_unit_interval():
    bins = estimate_pi0([0, 0.1, 0.3, 0.7] * 10, "nettleton", bins=10).bins
    assert bins.counts.tolist() == [20, 0, 10, 0, 0, 0, 10, 0, 0, 0]


@pytest.mark.parametrize(("rule", "expected"), [("scott", 10), ("sturges", 10), ("fd", 10), (7, 7)])
def test_bin_rules(rule, expected):
    assert estimate_pi0(np.linspace(0, 1, 1000), bins=rule).bins.counts.size == expected


def test_a_p_value_on_lambda_counts_as_above():
    assert estimate_pi0([0.001] * 90 + [0.6] * 10, "fixed_lambda", lambda_=0.6).value == pytest.approx(0.25)


@every_estimator
@pytest.mark.parametrize(
    ("p", "n_tests"), [(TABLE_1, None), (np.linspace(0, 0.5, 300), None), (np.linspace(0, 1, 300), 301), ([], None)]
)
def test_falls_back_where_it_cannot_estimate(key, p, n_tests):
    estimate = estimate_pi0(p, key, n_tests=n_tests)
    assert estimate.value == 1
    assert "pi0_fallback" in codes(estimate)


def test_an_estimate_of_zero_falls_back():
    estimate = estimate_pi0(np.linspace(0, 0.6, 300))
    assert (estimate.value, codes(estimate)) == (1, ["pi0_fallback"])


def test_analyze_falls_back_on_a_filtered_list():
    result = analyze(np.linspace(0.001, 0.7, 1000), pi0="pounds")
    assert (result.summary.pi0, codes(result)) == (1, ["filtered", "pi0_fallback"])


@every_estimator
def test_always_gives_a_share(key):
    rng = np.random.default_rng(1)
    awkward = [np.ones(50), np.full(50, 0.7), np.repeat([0.0, 1.0], 25), 0.9 + rng.random(50) * 1e-12]
    for p in [*awkward, *rng.random((100, 20))]:
        assert 0 < estimate_pi0(p, key).value <= 1


def test_fdr_at_a_cut():
    assert fdr_at_cut(TABLE_1, 0.05, pi0=0.8) == pytest.approx(0.8 * 5 * 0.05 / 3)
    assert fdr_at_cut(TABLE_1, 0.001, pi0=1.0) == pytest.approx(0.005)
    assert fdr_at_cut(TABLE_1, 0.05, pi0=1.0, positive=True) == pytest.approx(0.25 / 3 / (1 - 0.95**5))


def test_the_pfdr_of_a_zero_is_its_limit():
    assert_allclose(qvalues([0, 0, 0.9, np.nan], pi0=1.0, positive=True), [0.5, 0.5, 0.9 / 0.999, np.nan])

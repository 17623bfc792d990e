"""Sentences in the cases in which they could be false."""

from dataclasses import replace

import numpy as np
import pytest

from fdr_core import adjust, fit_mixture
from fdr_core.analysis.shortlist import assess
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.local_fdr import sound_p_fit
from fdr_explorer.wording import answer, feature_words
from fdr_explorer.wording.fit_words import about_the_null
from fdr_explorer.wording.methods_text import methods_text
from fdr_explorer.wording.verdict import verdict
from tests.samples import TABLE_1, mixed, results_of, two_sided

Z = mixed(np.random.default_rng(0), 3000)[0]


def test_the_verdict_claims_only_what_was_checked():
    assert "too few to tell" in verdict(results_of(np.linspace(0.001, 0.045, 12)).group_results[0])[0]
    assert "could hide one" in verdict(results_of(np.linspace(0.01, 0.99, 12)).group_results[0])[0]
    wide = results_of(two_sided(1.3 * np.random.default_rng(0).normal(size=3000))).group_results[0]
    assert verdict(wide) == ("The p-values are inflated as a whole.", False)
    assert verdict(results_of(two_sided(Z)).group_results[0]) == ("These p-values look sound.", True)
    assert not verdict(results_of(two_sided(Z).round(3)).group_results[0])[1]


def test_the_two_stage_method_reports_its_own_pi0():
    computed = results_of(two_sided(Z), method="two_stage")
    own = 1 - np.mean(adjust(two_sided(Z)) <= 0.05 / 1.05)
    for text in (" ".join(answer.explanation(computed.comparisons[0])), methods_text(computed).paragraph):
        assert (f"{own:.3g}" in text, "fixed" in text) == (True, False)


@pytest.mark.parametrize(("method", "has_step"), [("bh", True), ("holm", True), ("hommel", False), ("sidak", False)])
def test_only_a_method_with_a_step_is_said_to_have_one(method, has_step):
    study = replace(results_of(TABLE_1, method=method).study, reports_estimates=True)
    assert ("monotonicity step" in methods_text(ComputedStudy(study)).paragraph) == has_step


def test_a_shifted_null_is_not_in_keeping_with_theory():
    words = about_the_null(fit_mixture(np.random.default_rng(0).normal(0.6, 1, 9000), statistic="z", density="spline"))
    assert ("shifted" in words, "in keeping" in words) == (True, False)


def test_tied_tests_do_not_carry_each_other():
    (comparison,) = results_of([0.04, 0.04, 0.04]).comparisons
    assert feature_words.reasons(comparison, 0) == [
        "It ties for ranks 1 to 3 of 3. At that rank, Benjamini-Hochberg requires p ≤ 0.05, and it has 0.04.",
        "Its adjusted value comes from its own p-value and rank.",
    ]


def test_an_estimate_under_its_bound_is_no_caution():
    assert answer.cautions(results_of([0.005, 0.04], threshold=0.05).comparisons[0]) == []


def test_the_expected_number_of_false_findings_never_contradicts_the_bound():
    p = two_sided(np.append(10 + np.arange(11.0), np.random.default_rng(1).normal(size=10_000)))
    (comparison,) = results_of(p).comparisons
    found = assess(comparison.result, np.arange(11), 0.95, sound_p_fit(comparison))
    assert (found.fewest_true, found.expected_false) == (11, pytest.approx(0, abs=0.01))

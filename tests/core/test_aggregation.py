"""Genes from transcripts, against the two steps written out as in Benjamini and Bogomolov (2014)."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from fdr_core import adjust, analyze
from fdr_core.adjustment.methods import METHODS
from fdr_core.analysis import diagnostics
from fdr_core.analysis.aggregation import can_aggregate_by
from tests.core.textbook import two_steps

SUITED = [key for key in METHODS.keys if can_aggregate_by(key)]


def transcripts(seed, size=150, digits=None):
    rng = np.random.default_rng(seed)
    gene = rng.integers(0, size // 3 + 1, size)
    p = 2 * stats.norm.sf(np.abs(rng.normal(size=size) + 3.5 * ((gene % 3 == 0) & (rng.random(size) < 0.6))))
    return (p if digits is None else p.round(digits)), gene


@pytest.mark.parametrize("method", SUITED)
@pytest.mark.parametrize(("size", "digits"), [(1, None), (2, None), (9, None), (150, None), (150, 3)])
def test_the_two_steps_agree_with_their_twin(method, size, digits):
    for seed, threshold in enumerate((0.01, 0.05, 0.3, 0.9)):
        p, gene = transcripts(seed, size, digits)
        result = analyze(p, aggregate=gene, method=method, threshold=threshold)
        frame, (simes, by_gene, selected) = result.to_frame(), two_steps(p, gene, method, threshold)
        of_genes = pd.Series(simes).groupby(gene).first()
        adjusted = pd.Series(adjust(of_genes, method), of_genes.index)
        assert_allclose(frame["aggregate_p"], simes, rtol=1e-12)
        assert_allclose(frame["aggregate_adjusted_p"], adjusted[gene], rtol=1e-12)
        assert_array_equal(frame["aggregate_selected"], by_gene)
        assert_array_equal(frame["selected"], selected)
        summary = result.summary
        assert (summary.n_aggregates, summary.n_selected) == (len(set(gene)), selected.sum())
        assert summary.n_aggregates_selected == len(set(gene[frame["aggregate_selected"]]))


@pytest.mark.parametrize("method", ["bh", "by", "holm"])
def test_a_tests_adjusted_value_is_the_lowest_threshold_at_which_it_is_significant(method):
    p, gene = transcripts(5, 45)
    adjusted = analyze(p, aggregate=gene, method=method).to_frame()["adjusted_p"]
    assert (adjusted < 1).sum() > 5
    for row, value in adjusted[adjusted < 1].items():
        assert two_steps(p, gene, method, value)[2][row]
        assert not two_steps(p, gene, method, value * (1 - 1e-6))[2][row]


def test_one_test_to_a_gene_is_the_plain_analysis():
    p, _ = transcripts(0)
    plain, frame = analyze(p).to_frame(), analyze(p, aggregate=np.arange(p.size)).to_frame()
    pd.testing.assert_frame_equal(frame[plain.columns], plain, rtol=1e-12)
    assert list(frame.columns[plain.shape[1] :]) == ["aggregate_p", "aggregate_adjusted_p", "aggregate_selected"]


def test_the_estimates_and_ranks_stay_those_of_the_single_tests():
    p, gene = transcripts(0)
    plain, by_gene = (analyze(p, pi0=0.7, aggregate=labels) for labels in (None, gene))
    same = ["raw_p", "z", "rank", "fdr", "fdr_lower_bound", "q_value"]
    pd.testing.assert_frame_equal(by_gene.to_frame()[same], plain.to_frame()[same], check_exact=True)
    assert by_gene.summary.n_selected_by_q == plain.summary.n_selected_by_q
    assert (plain.summary.n_aggregates, plain.summary.n_aggregates_selected) == (None, None)


def test_a_test_without_a_label_stands_alone_and_a_row_without_a_p_value_is_in_no_gene():
    p = [0.01, 0.02, 0.03, 0.04, np.nan, np.nan, 0.5, 0.6]
    result = analyze(p, aggregate=["a", None, np.nan, " ", "a", "b", "a ", ""])
    frame = result.to_frame()
    assert_allclose(frame["aggregate_p"], [0.02, 0.02, 0.03, 0.04, np.nan, np.nan, 0.02, 0.6])
    assert frame["aggregate_selected"].tolist() == [True] * 4 + [False, False, True, False]
    assert result.summary.n_aggregates == 5
    assert next(note.seen for note in result.notes if note.code == "missing_label").startswith("4 tests have")


def test_labels_in_another_order_are_refused():
    p, gene = map(pd.Series, transcripts(1))
    with pytest.raises(ValueError, match="different indexes"):
        analyze(p, aggregate=gene[::-1])


def test_p_values_under_the_smallest_float_keep_their_size():
    # Every step is linear in p down there, so the same values scaled into range give the answer.
    powers, gene = np.array([400, 399.9, 420, 380, 399, 0.3, 0.1]), [*"aabbcc", "d"]
    frame = analyze(powers, scale="neg_log10", aggregate=gene).to_frame()
    scaled = analyze(np.where(powers > 1, powers - 300, powers), scale="neg_log10", aggregate=gene).to_frame()
    assert_allclose(frame["neg_log10_adjusted_p"], scaled["neg_log10_adjusted_p"] + 300 * (powers > 1), rtol=1e-12)
    for name in ("aggregate_p", "aggregate_adjusted_p"):
        assert_allclose(frame[f"neg_log10_{name}"][:6], 300 - np.log10(scaled[name][:6]), rtol=1e-12)


def test_each_group_has_its_own_genes():
    (p, gene), group = transcripts(2), np.arange(150) % 3
    p[group == 2] = np.nan
    result = analyze(p, aggregate=gene, groups=group)
    for own in (group == 0, group == 1):
        assert_array_equal(result.to_frame()["selected"][own], two_steps(p[own], gene[own], "bh", 0.05)[2])
    assert result.summary.n_aggregates == len(set(gene[group == 0])) + len(set(gene[group == 1]))
    assert result.to_frame()["aggregate_selected"].dtype == bool


def test_a_minimum_effect_enters_before_the_genes():
    (p, gene), se = transcripts(3), np.linspace(0.1, 0.6, 150)
    frame = analyze(p, aggregate=gene, effect=se * stats.norm.isf(p / 2), se=se, min_effect=0.2).to_frame()
    simes, _, selected = two_steps(frame["tested_p"].to_numpy(), gene, "bh", 0.05)
    assert_allclose(frame["aggregate_p"], simes, rtol=1e-12)
    assert_array_equal(frame["selected"], selected)
    assert 0 < selected.sum() < two_steps(p, gene, "bh", 0.05)[2].sum()


def test_the_comparison_of_methods_counts_by_gene_too():
    p, gene = transcripts(4)
    outcomes = diagnostics.every_method(analyze(p, aggregate=gene, pi0=0.5).result_of())
    assert list(outcomes) == SUITED
    for method in ("bh", "holm"):
        found = outcomes[method]
        expected = [len(set(gene[two_steps(p, gene, method, threshold)[1]])) for threshold in found.thresholds[::16]]
        assert found.n_selected == two_steps(p, gene, method, 0.05)[2].sum()
        assert found.discoveries[::16].tolist() == expected


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"n_tests": 1000}, "needs the whole list"),
        ({"method": "q_value"}, "estimates π0"),
        ({"method": "two_stage"}, "estimates π0"),
        ({"weights": np.ones(150)}, "with weights"),
        ({"covariate": np.arange(150) % 7}, "with weights"),
        ({"min_effect": 1, "effect_rule": "filtered", "effect": np.ones(150)}, "a filter"),
        ({"intervals": True, "effect": np.ones(150)}, "with intervals"),
        ({"aggregate": [None] * 150}, "Every label in aggregate is missing"),
        ({"aggregate": ["a", "b"]}, "150, not 2"),
        ({"aggregate": [["a"]] * 150}, "flat list"),
        ({"aggregate": "gene"}, "one label per value"),
    ],
)
def test_what_has_no_known_error_rate_is_refused(more, words):
    p, gene = transcripts(0)
    with pytest.raises(ValueError, match=words):
        analyze(p, **{"aggregate": gene} | more)


def test_the_fdr_over_genes_holds_where_counting_genes_with_a_significant_test_fails():
    rng, gene, rates = np.random.default_rng(0), np.repeat(np.arange(200), 10), []
    for _ in range(60):
        p = 2 * stats.norm.sf(np.abs(rng.normal(size=gene.size) + 4 * (gene < 20)))
        ours, counted = gene[analyze(p, aggregate=gene).to_frame()["aggregate_selected"]], gene[adjust(p) <= 0.05]
        rates.append([np.mean(np.unique(found) >= 20) for found in (ours, counted)])
    ours, counted = np.mean(rates, axis=0)
    assert (ours < 0.06, counted > 0.2) == (True, True)


def test_the_result_can_be_pickled():
    p, gene = transcripts(0)
    result = analyze(p, aggregate=gene, effect=stats.norm.isf(p / 2), min_effect=0.1, shrink=True, pi0="smoother")
    assert pickle.loads(pickle.dumps(result)).to_frame().equals(result.to_frame())

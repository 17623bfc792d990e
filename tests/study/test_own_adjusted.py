"""What a file's own adjusted column reveals, and what is said about it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from fdr_core import Settings, adjust, analyze
from fdr_explorer.library import run_study, table_input
from fdr_explorer.study.choices import LocalFdrChoices
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Study
from fdr_explorer.study.local_fdr import fit_of
from fdr_explorer.tables import TableError, read_table
from tests.samples import codes, csv_of, mixed, two_sided

RNG = np.random.default_rng(2)
P = np.sort(two_sided(mixed(RNG, 1200, 0.2)[0]))
RANKS = np.arange(1, P.size + 1)
SETS = RNG.choice(list("abc"), P.size)


def note_of(code, data, settings=None, **choices):
    return next((note for note in read_table(data, **choices).analyze(settings).notes if note.code == code), None)


def digits(values, count=3):
    return [float(f"{value:.{count}g}") for value in values]


@pytest.mark.parametrize(
    ("theirs", "words"),
    [
        (adjust(P), None),
        (adjust(P).round(3), None),
        (adjust(P, "bonferroni"), "Bonferroni over the same tests"),
        (adjust(P, "by"), "Benjamini-Yekutieli over the same tests"),
        (np.minimum(1, P * P.size / RANKS), "without its step"),
        (0.7 * adjust(P), "times 0.7, as q-values are"),
        (adjust(np.where(RANKS % 3, P, np.nan)), "empty for 400 tests, and is Benjamini-Hochberg over the other 800"),
        (np.where(RANKS % 3, 1 - (1 - P) ** 40, np.nan), "No usual method"),
        (adjust(np.minimum(1, P / RNG.uniform(0.2, 1.8, P.size))), "No usual method"),
        (P, "only repeats the p-values"),
    ],
)
def test_a_reason_is_named_only_if_it_reproduces_the_column(theirs, words):
    data = csv_of(p=P, padj=theirs)
    computed = ComputedStudy(Study.of_file("in.csv", data))
    note = computed.sorted_tests(computed.study.inputs[0]).difference(computed.group_results[0])
    is_same = np.array_equal(theirs <= 0.05, adjust(P) <= 0.05)
    assert note_of("differs_from_input", data) == (None if is_same else note)
    assert note_of("filtered", data) is None
    assert (note is None) if words is None else (words in note.advice)
    counts = f"makes {np.sum(theirs <= 0.05)} significant, and this analysis {np.sum(adjust(P) <= 0.05)}"
    assert words is None or counts in note.seen


@pytest.mark.parametrize("method", ["bh", "bonferroni", "holm", "sidak"])
@pytest.mark.parametrize("n_rows", [4, 10, 700])
def test_a_partial_list_is_given_away_and_then_counted_as_the_file_does(method, n_rows):
    data = csv_of(p=digits(P[:n_rows]), padj=digits(adjust(P, method)[:n_rows]))
    assert "over about 1," in note_of("filtered", data).seen
    matched = read_table(data, match_file=True).analyze()
    assert (matched.summary.trusted, matched.summary.n_tests) == (True, pytest.approx(1200, rel=0.01))
    given = read_table(data).analyze(Settings(n_tests=1200))
    assert given.summary.trusted
    assert "filtered" not in codes(given)
    assert note_of("filtered", data).advice not in [note.advice for note in given.notes]


def test_a_list_filtered_by_its_effects_is_given_away_without_a_total(rng):
    kept = rng.random(P.size) < np.where(P < 0.01, 0.7, 0.1)
    data = csv_of(p=P[kept], padj=adjust(P)[kept])
    assert "needs at least" in note_of("filtered", data).seen
    with pytest.raises(TableError, match="no usual method reproduces"):
        read_table(data, match_file=True).analyze()


def test_rows_that_the_file_counted_without_a_p_value_do_not_make_it_partial():
    p = np.append(P, np.full(600, np.nan))
    assert note_of("filtered", csv_of(id=range(1800), p=p, padj=adjust(p, n_tests=1800))) is None


def test_matching_leaves_the_rows_that_the_file_left_out_in_the_table():
    theirs = adjust(np.where(RANKS % 3, P, np.nan))
    analysis = read_table(csv_of(p=P, padj=theirs), match_file=True).analyze()
    assert_allclose(analysis.to_frame()["adjusted_p"], theirs)
    assert codes(analysis) == ["left_out"]


def test_groups_that_the_file_pooled_or_split_are_recognised():
    genes = pd.Series(SETS).groupby(SETS).cumcount().map("g{}".format)
    apart = analyze(P, groups=SETS).to_frame()["adjusted_p"]
    split, pooled = (csv_of(gene=genes, cluster=SETS, p=P, padj=theirs) for theirs in (apart, adjust(P, "bonferroni")))
    assert "within each “cluster”" in note_of("differs_from_input", split).advice
    assert note_of("differs_from_input", split, group="cluster") is None
    assert note_of("filtered", pooled, group="cluster") is None
    assert "over all groups together" in note_of("differs_from_input", pooled, group="cluster").advice


def test_each_group_gets_its_own_total():
    totals = pd.Series(SETS).map({"a": 5000, "b": 9000, "c": 20_000})
    analysis = read_table(csv_of(set=SETS, p=P, padj=np.minimum(1, P * totals)), group="set", match_file=True).analyze()
    assert {summary.group: summary.n_tests for summary in analysis.group_summaries} == {
        "a": 5000,
        "b": 9000,
        "c": 20_000,
    }


def test_another_comparisons_column_is_not_held_against_these_p_values(rng):
    other = rng.permutation(P)
    data = csv_of(p_A=P, p_B=other, padj_B=adjust(other), first=adjust(P))
    assert note_of("differs_from_input", data, column="p_A") is None


@pytest.fixture(scope="module")
def counts():
    """Like DESeq2's table: the genes with next to no reads have p-values near 1, and no adjusted value."""
    rng = np.random.default_rng(1)
    mean = 10 ** rng.uniform(-1.5, 4, 8000)
    p = two_sided(np.where(mean < 1, 0.25 * rng.normal(size=mean.size), mixed(rng, mean.size)[0]))
    return {"baseMean": mean, "pvalue": p, "padj": adjust(np.where(mean < 1, np.nan, p))}


def test_low_counts_are_named_as_the_cause_of_a_bent_histogram(counts):
    analysis = read_table(csv_of(**counts)).analyze()
    assert codes(analysis) == ["low_information", "differs_from_input"]
    assert "“baseMean” under 1 " in analysis.notes[0].seen
    kept = read_table(csv_of(**counts), keep=["baseMean>=1"]).analyze()
    assert [note.code for note in kept.notes if note.severity != "info"] == []


def test_a_column_that_does_not_straighten_the_histogram_is_not_blamed(counts, rng):
    found = codes(read_table(csv_of(baseMean=rng.permutation(counts["baseMean"]), pvalue=counts["pvalue"])).analyze())
    assert found in (["u_shaped"], ["conservative"])


def test_a_fit_inherits_the_doubts_about_its_rows(counts, rng):
    data = csv_of(**counts, stat=stats.norm.isf(counts["pvalue"] / 2) * rng.choice([-1, 1], 8000))
    study = replace(Study.of_file("a.csv", data), local_fdr=LocalFdrChoices(statistic="z"))
    assert "low_information" in codes(fit_of(ComputedStudy(study).comparisons[0]))
    kept = ComputedStudy(study.with_input(study.inputs[0], study.inputs[0].with_roles(keep="baseMean>=1")))
    fit = fit_of(kept.comparisons[0])
    assert (fit.trusted, fit.n_tests) == (True, np.sum(counts["baseMean"] >= 1))
    assert "filtered" in codes(fit_of(ComputedStudy(replace(study, settings=Settings(n_tests=20_000))).comparisons[0]))


def test_a_floor_under_the_adjusted_values_implies_no_further_tests():
    theirs = np.maximum(adjust(P), 1e-3)
    assert np.sum(theirs == 1e-3) > 5
    assert codes(read_table(csv_of(p=P, FDR=theirs)).analyze()) == codes(read_table(csv_of(p=P)).analyze())


def test_a_difference_is_not_told_again_after_filtered():
    found = codes(read_table(csv_of(p=P[:300], padj=adjust(P)[:300])).analyze())
    assert ("filtered" in found, "differs_from_input" in found) == (True, False)


def test_adjusted_values_under_the_raw_ones_are_pointed_out():
    assert "swapped" in note_of("adjusted_under_raw", csv_of(pvalue=adjust(P), padj=P)).advice
    assert "under the raw p-values" in note_of("differs_from_input", csv_of(p=P, qvalue=0.3 * adjust(P))).advice


@pytest.mark.parametrize(
    "other",
    [{"call_rate": 1.0}, {"CALLRATE": RNG.choice([0.99, 1], P.size)}, {"Q_df": 1}, {"p_normality": RNG.random(P.size)}],
)
def test_other_columns_are_not_the_files_adjustment(other):
    with pytest.raises(TableError, match="no adjusted values of its own"):
        read_table(csv_of(pvalue=np.maximum(P, 0.01), **other), match_file=True).analyze()


def test_a_group_too_vague_to_show_its_total_takes_that_of_the_others():
    p = np.r_[P[:20], P[:20], np.zeros(20)]
    data = csv_of(cluster=np.repeat(list("abc"), 20), p_val=p, p_val_adj=np.minimum(1, 15_000 * p))
    matched = read_table(data, group="cluster", match_file=True).analyze()
    assert [summary.n_tests for summary in matched.group_summaries] == [15_000] * 3


def test_a_comparison_without_a_matching_column_does_not_block_the_others():
    files = {"whole": csv_of(p=P), "top": csv_of(p=P[:100], padj=adjust(P)[:100])}
    study = run_study([table_input(data, name=name, match_file=True) for name, data in files.items()])
    assert [summary.n_tests for summary in study.summaries] == [1200, 1200]
    assert [note.group for note in study.notes if note.code == "unmatched"] == ["whole"]


def test_the_hits_of_another_test_in_the_same_rows_give_a_list_away():
    rng = np.random.default_rng(0)
    z = np.abs(rng.normal(4.5, 0.5, 300))
    # Without noise, one column would be an exact function of the other, and so pass for its adjustment.
    mine = np.r_[two_sided(rng.normal(z[:-10] * 2 - 4, 0.4)), np.linspace(0.05, 0.99, 10)]
    assert "“p_lrt”" in note_of("filtered", csv_of(p_score=mine, p_lrt=two_sided(z)), column="p_score").seen
    assert note_of("filtered", csv_of(p_score=mine, p_lrt=rng.permutation(two_sided(z))), column="p_score") is None


def test_a_partial_column_named_yekutieli_gives_its_own_total():
    data = csv_of(p=P[:100], **{"FDR B&Y": adjust(P, "by")[:100]})
    assert read_table(data, match_file=True).analyze().summary.n_tests == pytest.approx(1200, abs=2)


def test_the_strongest_rows_show_the_total_of_a_list_that_something_else_has_thinned():
    kept = (RANKS <= 40) | (RANKS % 4 > 0)
    assert "needs at least 1,200" in note_of("filtered", csv_of(p=P[kept], padj=adjust(P)[kept])).seen


def test_no_column_of_a_grid_is_the_adjustment_of_another(rng):
    data = csv_of(**{"B cell": P, "T cell (Mac)": adjust(P), "NK cell": rng.random(P.size)})
    assert note_of("differs_from_input", data, Settings(method="holm"), column="B cell") is None
    with pytest.raises(TableError, match=r"Several columns.*\(Mac\)"):
        read_table(data)

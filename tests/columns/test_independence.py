"""Columns that depend on the null p-values are never suggested, and cannot weight or filter the tests unnoticed."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fdr_core import analyze
from fdr_explorer.study.definition import Study
from fdr_explorer.study.saved import save_study
from fdr_explorer.tables import TableError, read_table
from tests.command import assert_refused, fdr_explorer
from tests.samples import codes, csv_of, expression_table
from tests.ui.app import open_page, press, text


def t_tests(prior_df):
    """Three samples against three, moderated as limma's tests are unless `prior_df` is 0; and measures of spread."""
    rng, size = np.random.default_rng(0), 2000
    values = 0.3 * np.sqrt(4 / rng.chisquare(4, (size, 1))) * rng.normal(size=(size, 6)) + rng.uniform(4, 14, (size, 1))
    values[:100, :3] += rng.normal(0, 1.5, (100, 1))
    effect, residual = values[:, :3].mean(1) - values[:, 3:].mean(1), 3 * (values[:, :3].var(1) + values[:, 3:].var(1))
    t = effect / np.sqrt((residual + prior_df * 0.09) / (4 + prior_df) * 2 / 3)
    spreads = {
        "variance": values.var(1),
        "SD": values.std(1, ddof=1),
        "IQR": stats.iqr(values, 1),
        "CV": values.std(1) / values.mean(1),
        "pooled_sd": np.sqrt(residual / 4),
        "AveExpr": values.mean(1),
    }
    return {"logFC": effect, "t": t, "P.Value": 2 * stats.t.sf(abs(t), 4 + prior_df)}, spreads


def enrichment():
    rng = np.random.default_rng(0)
    size = np.exp(rng.uniform(np.log(10), np.log(500), 3000)).astype(int)
    count = rng.binomial(size, np.where(rng.random(size.size) < 0.05, 5, 1) / 180)
    return pd.DataFrame({"pvalue": stats.hypergeom.sf(count - 1, 18_000, size, 100), "Count": count, "setSize": size})


MODERATED, SPREADS = t_tests(4)
ORDINARY, _ = t_tests(0)
SETS = enrichment()


def uses_of(name, values):
    return {"covariate": name}, {"keep": [f"{name}>={np.median(values)}"]}


@pytest.mark.parametrize("is_named", [True, False])
@pytest.mark.parametrize("kind", SPREADS)
@pytest.mark.parametrize("tests", [MODERATED, ORDINARY], ids=["moderated", "ordinary"])
def test_only_the_overall_variance_of_ordinary_t_tests_is_a_spread_that_may_be_used(tests, kind, is_named):
    name, is_safe = kind if is_named else "x", kind == "AveExpr" or (tests is ORDINARY and kind in ("variance", "SD"))
    for use in uses_of(name, SPREADS[kind]):
        analysis = read_table(csv_of(**tests, **{name: SPREADS[kind]}), **use).analyze()
        assert ("dependent_spread" not in codes(analysis), analysis.summary.trusted) == (is_safe, is_safe)


def test_a_spread_is_doubted_by_its_name_where_there_are_no_effects_to_check_it_by():
    data = csv_of(pvalue=MODERATED["P.Value"], rowSds=SPREADS["SD"])
    assert "dependent_spread" in codes(read_table(data, covariate="rowSds").analyze())


@pytest.mark.parametrize(("rule", "is_noted"), [("SE<0.25", True), ("SE<50", False), ("variance>0", False)])
def test_a_rule_on_the_spread_is_harmless_if_it_keeps_nearly_all(rule, is_noted):
    data = csv_of(**MODERATED, SE=MODERATED["logFC"] / MODERATED["t"], variance=SPREADS["variance"])
    assert ("dependent_spread" in codes(read_table(data, keep=[rule]).analyze())) == is_noted


def test_a_rule_on_the_errors_of_wald_tests_is_doubted_too():
    assert "dependent_spread" in codes(read_table(csv_of(**expression_table()), keep=["lfcSE<0.3"]).analyze())


@pytest.mark.parametrize("tests", [MODERATED, ORDINARY])
def test_the_variance_is_never_suggested(tests):
    assert "--covariate" not in fdr_explorer("run", "-", stdin=csv_of(**tests, variance=SPREADS["variance"])).stderr


HITS = {
    "the count": {"x": SETS.Count, "n": SETS.setSize},
    "the count alone": {"x": SETS.Count},
    "a share of the list": {"x": SETS.Count / 100, "Count": SETS.Count},
    "a share of the set": {"x": SETS.Count / SETS.setSize, "k": SETS.Count, "n": SETS.setSize},
    "a fraction": {"x": SETS.Count.astype(str) + "/" + SETS.setSize.astype(str)},
}


@pytest.mark.parametrize("use", [{"covariate": "x"}, {"weights": "x"}, {"keep": ["x!=1"]}], ids=str)
@pytest.mark.parametrize("kind", HITS)
def test_an_enrichments_hits_are_refused_whatever_they_are_called(kind, use):
    with pytest.raises(TableError, match="enrichment's hits"):
        read_table(csv_of(pvalue=SETS.pvalue, **HITS[kind]), **use).analyze()


def test_a_short_table_of_terms_gives_its_count_away_by_name():
    data = csv_of(Term=list("abcd"), Count=[9, 4, 2, 3], pvalue=[1e-5, 0.02, 0.3, 0.8])
    with pytest.raises(TableError, match="enrichment's hits"):
        read_table(data, keep=["Count>=3"])


def test_a_count_of_reads_is_accepted():
    genes = expression_table()
    data = csv_of(**genes.drop(columns="baseMean"), Count=genes["baseMean"].round())
    assert all(read_table(data, **use).analyze().summary.trusted for use in uses_of("Count", 100))


@pytest.mark.parametrize("rows", [SETS, SETS[SETS.Count > 0]], ids=["all sets", "sets with a hit"])
def test_the_size_of_the_set_is_accepted(rows):
    for use in uses_of("n", rows.setSize):
        analysis = read_table(csv_of(**rows.rename(columns={"setSize": "n"})), **use).analyze()
        # Without the sets that have no hit, small sets seem strong, and weights would favour them.
        doubted = {"uneven_nulls", "dependent_spread"} & {n.code for n in analysis.notes if n.severity != "info"}
        assert doubted == ({"uneven_nulls"} if rows is not SETS and "covariate" in use else set())


def test_the_size_is_suggested_and_the_count_is_not():
    said = fdr_explorer("run", "-", stdin=csv_of(**SETS)).stderr
    assert ("--covariate setSize" in said, "Count" in said) == (True, False)


@pytest.mark.parametrize("tests", [MODERATED, ORDINARY], ids=["moderated", "ordinary"])
@pytest.mark.parametrize("kind", ["variance", "AveExpr"])
def test_analyze_recognises_a_spread_if_it_is_given_the_effects(tests, kind):
    analysis = analyze(tests["P.Value"], covariate=SPREADS[kind], effect=tests["logFC"])
    assert analysis.summary.trusted == (tests is ORDINARY or kind == "AveExpr")


def test_bare_arrays_of_sizes_and_hits_are_told_apart():
    assert analyze(SETS.pvalue, covariate=SETS.setSize).summary.trusted
    with pytest.raises(ValueError, match="count of hits"):
        analyze(SETS.pvalue, covariate=SETS.Count)


def saved_with(columns, **roles):
    study = Study.of_file("old.csv", csv_of(**columns))
    return "old.fdrx", save_study(replace(study, inputs=(study.inputs[0].with_roles(**roles),)))


@pytest.mark.parametrize(
    ("roles", "way_back", "flags", "rules_left"),
    [
        ({"covariate": "Count"}, "Go on without weights", ("--covariate", "0"), ()),
        ({"keep": ("setSize>=20", "Count>=3")}, "Go on without the rule", ("--keep", ""), ("setSize>=20",)),
    ],
)
def test_a_saved_analysis_that_uses_the_hits_opens_with_a_way_back(roles, way_back, flags, rules_left):
    file = saved_with(SETS, **roles)
    app = open_page(file=file)
    assert "enrichment's hits" in text(app)
    assert "enrichment's hits" not in text(press(app, way_back))
    assert app.session_state["data_sets"]["Your upload"].study.inputs[0].roles.keep == rules_left
    assert_refused(fdr_explorer("run", "-", stdin=file[1]), "enrichment's hits", f"give {flags[0]} ")
    assert fdr_explorer("run", "-", *flags, stdin=file[1]).status == 0


@pytest.mark.parametrize(
    ("name", "values", "rule"),
    [
        ("variance", np.round(1000 * SPREADS["variance"]).astype(int), "variance>100"),
        ("var_rank", stats.rankdata(SPREADS["variance"]).astype(int), "var_rank>1500"),
        ("highly_variable", SPREADS["variance"] > np.quantile(SPREADS["variance"], 0.8), "highly_variable=true"),
    ],
)
def test_a_spread_is_noticed_as_whole_numbers_ranks_or_a_flag(name, values, rule):
    for use in ({"covariate": name}, {"keep": [rule]}):
        assert "dependent_spread" in codes(read_table(csv_of(**MODERATED, **{name: values}), **use).analyze())


def test_a_number_of_variants_is_no_variance():
    data = csv_of(**MODERATED, num_var=np.random.default_rng(1).integers(100, 9000, 2000))
    assert "dependent_spread" not in codes(read_table(data, covariate="num_var").analyze())


@pytest.mark.parametrize("use", [{"covariate": "x"}, {"keep": ["x>0.1"]}, {"covariate": "AveExpr", "blocks": "x"}])
def test_a_second_effect_is_refused_whatever_its_name(use):
    noisy = MODERATED["t"] * np.random.default_rng(1).lognormal(0, 0.8, 2000)
    with pytest.raises(TableError, match="results"):
        read_table(csv_of(**MODERATED, x=noisy, AveExpr=SPREADS["AveExpr"]), **use).analyze()

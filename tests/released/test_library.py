import inspect
import pickle
import pkgutil

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import fdr_core
import fdr_explorer as fdr
from fdr_explorer import figures
from fdr_explorer.library import run_study, table_input
from fdr_explorer.tables import AmbiguousTableError, TableError, read_table
from tests.released import RELEASED, recorded

SIGNATURES = recorded("signatures")
STUDY = pd.read_csv(RELEASED / "study.csv")
TERMS = RELEASED / "8d6efa1" / "terms.csv"
COLUMNS = ["raw_p", "z", "rank", "adjusted_p", "fdr", "fdr_lower_bound", "q_value", "selected"]


@pytest.mark.parametrize("name", SIGNATURES)
def test_every_argument_keeps_its_name_position_and_default(name):
    now = inspect.signature(pkgutil.resolve_name(name)).parameters
    for position, (argument, kind, *default) in enumerate(SIGNATURES[name]):
        # A canvas is not public, and may gain fields.
        assert [repr(now[argument].default)] == default or not default or argument == "canvas"
        assert kind in ("KEYWORD_ONLY", "VAR_KEYWORD") or (list(now)[position], now[argument].kind.name) == (
            argument,
            kind,
        )
    added = now.keys() - {argument for argument, *_ in SIGNATURES[name]}
    assert all(now[argument].default is not inspect.Parameter.empty for argument in added)


def test_an_analysis_and_its_summaries():
    analysis = fdr_core.analyze(STUDY["pvalue"], groups=STUDY["tissue"], pi0=0.8, threshold=0.1)
    assert isinstance(analysis, fdr_core.Analysis)
    assert list(analysis.to_frame()) == COLUMNS
    assert analysis.settings == fdr_core.Settings(pi0=0.8, threshold=0.1)
    frame = analysis.to_frame()[STUDY["tissue"] == "brain"]
    chosen = frame[frame["selected"]]
    expected = {
        "group": "brain",
        "n_listed": 249,
        "n_tests": 249,
        "n_selected": len(chosen),
        "n_selected_by_q": (frame["q_value"] <= 0.1).sum(),
        "n_fdr_above_threshold": (chosen["fdr"] > 0.1).sum(),
        "n_under_bound": (chosen["fdr"] < chosen["fdr_lower_bound"]).sum(),
        "p_cut": chosen["raw_p"].max(),
        "pi0": 0.8,
        "trusted": True,
    }
    assert {name: getattr(analysis.group_summaries[1], name) for name in expected} == expected
    assert isinstance(analysis.summary, fdr_core.Summary)
    assert (analysis.summary.n_tests, analysis.summary.p_cut, analysis.summary.pi0) == (498, None, None)


def test_logarithms_add_their_columns():
    frame = fdr_core.analyze([400, 1], scale="neg_log10").to_frame()
    assert list(frame) == [*COLUMNS, "neg_log10_p", "neg_log10_adjusted_p"]


def test_a_note():
    (note,) = fdr_core.analyze(np.linspace(0.001, 0.05, 100), groups=["a"] * 100).notes
    assert isinstance(note, fdr_core.Note)
    assert (note.code, note.severity, note.group) == ("filtered", "critical", "a")
    assert note.seen in note.text
    assert note.advice in note.text


def test_an_estimate_of_pi0():
    by_bins, by_curve = (fdr_core.estimate_pi0(STUDY["pvalue"], method) for method in ("last.hist", "smoother"))
    assert isinstance(by_bins, fdr_core.Pi0Estimate)
    assert (by_bins.method, by_bins.notes, by_bins.curve, by_curve.bins) == ("last_hist", (), None, None)
    assert by_bins.value == pytest.approx(by_bins.bins.counts[-1] / 498 / np.diff(by_bins.bins.edges)[-1])
    assert by_curve.value == by_curve.curve.smoothed[-1]
    assert by_curve.curve.lambdas.shape == by_curve.curve.estimates.shape


def test_a_mixture_fit():
    fit = fdr_core.fit_mixture(np.loadtxt(RELEASED / "scores.txt", skiprows=1), statistic="z", cutoff="pct0")
    assert isinstance(fit, fdr_core.MixtureFit)
    assert all(getattr(fit, name) > 0 for name in ("pi0", "pi0_se", "scale", "scale_se", "cutoff"))
    assert (fit.center, fit.trusted) == (0, all(note.severity == "info" for note in fit.notes))
    assert list(fit.to_frame()) == ["recalibrated_p", "local_fdr", "tail_fdr", "fndr"]
    assert all(np.array_equal(column, getattr(fit, name)) for name, column in fit.to_frame().items())
    assert fit.count_below(0.2) == (fit.local_fdr < 0.2).sum()
    assert fit.curves.x.shape == fit.curves.mixture_density.shape == fit.curves.local_fdr.shape


def test_a_table_is_read_analysed_drawn_and_written(tmp_path):
    with (RELEASED / "study.csv").open("rb") as file:
        table = read_table(file, group="tissue", identifier="probe", effect=0)
    assert (table.scale, table.column_name, table.notes) == ("p", "pvalue", ())
    assert_allclose(table.values, STUDY["pvalue"])
    analysis = table.analyze(fdr_core.Settings(method="holm"))
    assert [summary.group for summary in analysis.group_summaries] == ["liver", "brain"]
    assert table.analyze().settings == fdr_core.Settings()
    table.write(analysis, tmp_path / "out.parquet")
    assert list(pd.read_parquet(tmp_path / "out.parquet")) == [*STUDY, *COLUMNS]
    options = {"names": STUDY["probe"], "group": "brain"}
    hide = ["raw_p", "fdr", "fdr_lower_bound", "threshold", "rejection_line", "marks"]
    for plot in (figures.rank_plot, figures.z_plot):
        (trace,) = plot(analysis, ranks=(1, 9), log=True, hide=hide, **options).data
        assert (trace.name, len(trace.y)) == ("Adjusted p", 9)
    assert figures.qq_plot(analysis, **options).data
    assert figures.p_histogram(analysis, group="liver").data


@pytest.mark.parametrize("panel", ["density", "distribution", "fdr"])
def test_each_panel_of_a_fit(panel):
    assert figures.mixture_plot(
        fdr_core.fit_mixture(STUDY["t"], statistic="t"), panel, threshold=0.1, design_df=20
    ).data


def test_shrunken_effects():
    shrunken = fdr_core.shrink_effects(STUDY["logFC"], STUDY["logFC"] / STUDY["t"])
    assert list(shrunken.to_frame()) == ["shrunken_effect", "false_sign_rate", "s_value"]
    parts = (shrunken.estimate, shrunken.false_sign_rate, shrunken.s_value)
    assert_allclose(np.column_stack(parts), shrunken.to_frame())
    assert all(isinstance(note, fdr_core.Note) for note in shrunken.notes)


def test_a_study_is_run_and_written(tmp_path):
    inputs = [table_input(RELEASED / "b29dbe9" / f"{name}.csv", column="pvalue") for name in ("genes", "other")]
    study = run_study(inputs, fdr_core.Settings(threshold=0.1), family="all", local_fdr={"statistic": "p"})
    assert [(summary.group, summary.n_listed) for summary in study.summaries] == [("genes", 1200), ("other", 300)]
    study.write(tmp_path / "wide.csv", wide=True)
    notes = (*study.notes, *study.write_local_fdr(tmp_path / "fit.csv"))
    assert all(isinstance(note, fdr_core.Note) for note in notes)
    assert [len(pd.read_csv(tmp_path / name)) for name in ("wide.csv", "fit.csv")] == [1200, 1500]


def test_the_result_of_run(tmp_path):
    frame = pd.read_csv(RELEASED / "b29dbe9" / "genes.csv", index_col=0)
    found = fdr.run(frame, threshold=0.1)
    assert isinstance(found, fdr.Result)
    assert list(found.to_frame()) == [*frame, *COLUMNS]
    assert found.selected == list(frame.index[found.to_frame()["selected"]])
    assert (found.summaries, found.summary.n_selected) == ([found.summary], len(found.selected))
    assert (found.trusted, found.summary.n_aggregates, found.summary.n_aggregates_selected) == (True, None, None)
    assert all(isinstance(note, fdr_core.Note) for note in found.notes)
    assert found.methods(references=True).startswith(found.methods())
    assert fdr.__version__ in found.methods()
    assert pickle.loads(pickle.dumps(found)).selected == found.selected
    for ending in ("csv", "tsv", "xlsx", "parquet", "html", "txt", "bib", "json", "py", "sh", "R", "fdrx"):
        found.write(tmp_path / f"out.{ending}")
    assert fdr.run(tmp_path / "out.fdrx").selected == found.selected
    assert (tmp_path / "table.parquet").exists()


def test_run_with_several_comparisons_and_with_genes():
    both = fdr.run({name: RELEASED / "b29dbe9" / f"{name}.csv" for name in ("genes", "other")}, at_least=2)
    assert {name: len(names) for name, names in both.selected.items()} == {
        summary.group: summary.n_selected for summary in both.summaries
    }
    assert list(both.to_frame()["comparison"].unique()) == ["genes", "other"]
    assert {"conjunction_selected", "other_adjusted_p"} <= set(both.to_frame(wide=True))
    assert both.plot("volcano", "other").layout.title.text == "other"
    summary = fdr.run(RELEASED / "8d6efa1" / "genes.fdrx").summary
    assert (summary.n_aggregates_selected, summary.n_aggregates, summary.n_selected) == (32, 191, 78)


def test_each_figure_of_a_result_takes_its_keywords():
    genes = fdr.run(RELEASED / "b29dbe9" / "genes.csv")
    variants, terms = fdr.run(RELEASED / "8d6efa1" / "variants.csv"), fdr.run(TERMS, n_tests=500)
    assert all(genes.plot(name).data for name in ("rank", "z", "histogram", "qq", "volcano", "ma"))
    assert (genes.plot("volcano").layout.annotations, genes.plot().layout.yaxis.title.text) == ((), "Probability")
    volcano = genes.plot("volcano", n_labelled=10, p="adjusted")
    assert (len(volcano.layout.annotations), "adjusted" in volcano.layout.yaxis.title.text) == (10, True)
    assert "log" in genes.plot("rank", log=True).layout.yaxis.title.text
    assert len(variants.plot("manhattan", n_labelled=2).layout.annotations) == 2
    assert len(terms.plot("terms", n_terms=20).layout.yaxis.tickvals) == 20


def test_a_critical_note_is_also_a_warning():
    with pytest.warns(fdr.UnreliableResultWarning, match="filtered"):
        assert not fdr.run(TERMS).trusted


def test_the_package_has_the_names_of_the_core_and_the_reader():
    statistics = "adjust analyze estimate_pi0 lower_bound qvalues fdr_at_cut fit_mixture false_discovery_bound"
    for name in (*statistics.split(), "shrink_effects", "empirical_p_values", "Settings"):
        assert getattr(fdr, name) is getattr(fdr_core, name)
    assert (fdr.read_table, fdr.TableError, fdr.AmbiguousTableError) == (read_table, TableError, AmbiguousTableError)


def test_refusals_are_value_errors():
    with pytest.raises(ValueError, match=r"position 1 holds 2\.0"):
        fdr_core.adjust([0.1, 2])
    with pytest.raises(AmbiguousTableError):
        read_table(RELEASED / "study.xlsx")
    with pytest.raises(TableError):
        read_table(b"")
    assert issubclass(AmbiguousTableError, TableError)
    assert issubclass(TableError, ValueError)

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from fdr_core import analyze, fit_mixture
from fdr_core.simulation import Scenario, simulate
from fdr_explorer.figures import mixture_plot, p_histogram, qq_plot, rank_plot, z_plot
from fdr_explorer.figures.canvas import SCREEN
from tests.samples import R_CASES, TABLE_1, reference_table

both_plots = pytest.mark.parametrize("plot", [rank_plot, z_plot])


def traces(figure):
    return {trace.name: trace for trace in reversed(figure.data)}


@pytest.fixture(scope="module")
def million():
    draws = simulate(Scenario(n_tests=1_000_000, pi0=0.98, size=4), seed=0)
    return analyze(draws.p[0], sign=draws.z[0])


def test_the_rank_plot_draws_table_1_and_marks_the_papers_point():
    analysis = analyze(TABLE_1, threshold=0.07)
    drawn = traces(rank_plot(analysis))
    for name, column in {
        "Raw p": "raw_p",
        "Adjusted p": "adjusted_p",
        "FDR estimate": "fdr",
        "Lower bound": "fdr_lower_bound",
    }.items():
        assert_allclose(drawn[name].y, analysis.to_frame()[column])
    assert_allclose(drawn["Rejection line"].y, 0.07 * np.arange(1, 6) / 5)
    assert rank_plot(analysis).layout.shapes[-1].y0 == 0.07
    assert drawn["Significant, but FDR above threshold"].x.tolist() == [2, 3]
    assert drawn["Above this range"].x.tolist() == [5]
    assert drawn["FDR under its lower bound"].x.tolist() == [2, 3, 4]


@both_plots
def test_layers_can_be_hidden(plot):
    figure = plot(analyze(TABLE_1), ranks="all", hide=["raw_p", "fdr", "threshold", "rejection_line"])
    assert [trace.name for trace in figure.data] == ["Adjusted p", "Lower bound"]
    assert "threshold" not in [shape.name for shape in figure.layout.shapes]


@both_plots
def test_a_series_names_its_features_as_text(plot):
    hover = plot(analyze(pd.Series([0.01], index=["<b>A & B</b>"]))).data[0].hovertext[0]
    assert hover.startswith("<b>&lt;b&gt;A &amp; B&lt;/b&gt;</b>")


@both_plots
def test_zeros_and_underflowing_values_stay_on_the_plot_in_order(plot):
    trace = plot(analyze([np.inf, 400, 350, 1], scale="neg_log10"), log=True).data[0]
    heights = np.sort(trace.y)
    assert heights[0] < -400
    assert heights[1:].tolist() == [-400, -350, -1]
    assert np.isfinite(trace.x).all()
    assert any("Raw p: 1e-400" in hover for hover in trace.hovertext)


@pytest.mark.parametrize("ranks", [None, "all"])
def test_thinning_keeps_the_cut_and_on_request_the_extremes(million, ranks):
    cut, drawn = million.summary.n_selected, set(rank_plot(million, ranks=ranks).data[0].x)
    assert len(drawn) < 500
    assert {*range(cut - 20, cut + 21)} <= drawn
    assert ({*range(1, 21), 1_000_000} <= drawn) == (ranks == "all")


@both_plots
def test_the_cut_of_a_long_list_lies_well_inside_the_view(million, plot):
    figure = plot(million, log=True)
    (left, right), region = figure.layout.xaxis.range, figure.layout.shapes[0]
    assert 0.3 < (min(right, region.x1) - max(left, region.x0)) / (right - left) < 0.85


@both_plots
@pytest.mark.parametrize("ranks", [None, "all"])
def test_a_zoom_shows_every_test_that_thinning_left_out(million, plot, ranks):
    places = np.arange(5000, 5100)
    result = million.result_of(None)
    x = places + 1 if plot is rank_plot else np.abs(result.at(places).z)
    assert not {*places} <= {*plot(million, ranks=ranks).data[0].customdata}
    zoomed = plot(million, ranks=ranks, canvas=replace(SCREEN, view=(x.min(), x.max(), 0, 1)))
    assert {*places} <= {*zoomed.data[0].customdata} <= {0, *range(4999, 5101)}


@both_plots
def test_with_weights_a_long_list_is_drawn_as_the_curves_that_decide(plot):
    draws = simulate(Scenario(n_tests=5000, pi0=0.9, size=4), seed=0)
    figure = plot(analyze(draws.p[0], weights=np.tile([0.1, 1.9], 2500)), log=True)
    drawn = traces(figure)
    assert [trace.name for trace in figure.data if trace.visible == "legendonly"] == ["Raw p", "Lower bound"]
    for name in ("Weighted p", "Adjusted p"):
        heights = np.diff(drawn[name].y[np.argsort(drawn[name].x)])
        assert (heights >= 0).all() if plot is rank_plot else (heights <= 0).all()


def test_the_z_plot_keeps_both_tails_extremes(million):
    z, drawn = million.to_frame()["z"], z_plot(million, ranks="all").data[0].x
    assert len(drawn) < 500
    assert (np.nanmin(drawn), np.nanmax(drawn)) == (z.min(), z.max())


def test_a_range_of_ranks_and_a_group():
    analysis = analyze(TABLE_1 + [0.5] * 3, groups=list("aaaaabbb"))
    assert rank_plot(analysis, ranks=(2, 3)).data[0].y.tolist() == [0.049, 0.05]
    assert rank_plot(analysis, group="b").data[0].y.tolist() == [0.5] * 3
    with pytest.raises(ValueError, match="from 1 to 5"):
        rank_plot(analysis, ranks=(7, 9))


def test_the_histogram_marks_the_last_bin_at_the_height_that_it_implies():
    bars, last, null = p_histogram(analyze(reference_table("hedenfalk")["p"], pi0="last_hist")).data
    assert sum(bars.y) + last.y[0] == 3170
    assert null.y[0] == pytest.approx(last.y[0])


def test_the_qq_band_is_that_of_the_smallest_uniform():
    band = qq_plot(analyze(np.linspace(0.01, 1, 100))).data[0]
    assert_allclose([band.y[0], band.y[-1]], -np.log10(1 - np.array([0.025, 0.975]) ** 0.01))


@pytest.mark.parametrize(("case", "design_df"), [("wide_z", None), ("t", 30), ("r", 18)])
def test_the_theoretical_null_has_the_fitted_ones_mass(case, design_df):
    fit = fit_mixture(R_CASES[case]["x"], statistic=R_CASES[case]["statistic"])
    theory = mixture_plot(fit, design_df=design_df).data[-1]
    assert theory.name.startswith("Theoretical null")
    assert np.trapezoid(theory.y, theory.x) == pytest.approx(fit.pi0, abs=0.005)


def test_a_caller_can_restyle_a_figure_as_any_other():
    figure = rank_plot(analyze(TABLE_1)).update_layout(title="Mine", template="plotly_dark", xaxis_title="Rank")
    layout = figure.to_dict()["layout"]
    assert (layout["title"], layout["xaxis"]["title"]["text"]) == ({"text": "Mine"}, "Rank")
    assert layout["template"]["layout"]["paper_bgcolor"] == "rgb(17,17,17)"
    with pytest.raises(ValueError, match="Invalid value"):
        figure.update_traces(marker_color="no colour")


@pytest.mark.parametrize("plot", [rank_plot, z_plot])
@pytest.mark.parametrize("ranks", [None, "all"])
def test_a_marked_test_gets_a_ring_and_its_name_at_its_own_point(plot, ranks):
    p = np.r_[np.geomspace(1e-6, 0.01, 300), np.linspace(0.02, 1, 2700)]
    analysis = analyze(p)
    figure = plot(analysis, names=[f"g{row}" for row in range(p.size)], marked=[280], ranks=ranks, log=True)
    row, (label,) = analysis.to_frame().iloc[280], figure.layout.annotations
    (ring,) = (trace for trace in figure.data if trace.name == "Marked")
    assert label.text == "<b>g280</b>"
    assert (ring.x[0], 10 ** ring.y[0]) == pytest.approx((row["rank" if plot is rank_plot else "z"], row["adjusted_p"]))

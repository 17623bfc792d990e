"""Each kind of file gets the figures of its field, and no others."""

import html
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import scipy

import fdr_explorer as fdr
from fdr_core.analysis import null_medians, null_quantiles
from fdr_explorer.figures.canvas import SCREEN
from fdr_explorer.figures.catalog import FIGURES, figures_for
from fdr_explorer.figures.editing import edit, full_caption
from fdr_explorer.study.figure_choices import FigureChoices
from fdr_explorer.wording import significance
from tests.command import fdr_explorer
from tests.samples import CHROMOSOMES, COLUMN, enrichment, expression_table, gwas

EXPRESSION = expression_table(3000)


GWAS, ENRICHMENT = gwas(), enrichment()


def comparison_of(table, **options):
    return fdr.run(table, **options)._computed.comparisons[0]


def by_row(name, table, **options):
    comparison = comparison_of(table, **options)
    at = FIGURES[name].locate(comparison)
    return pd.DataFrame({"x": at.x, "y": at.y}, comparison.result.rows).sort_index()


def points(figure):
    traces = [trace for trace in figure.data if trace.customdata is not None]
    return {place: trace for trace in traces for place in trace.customdata.tolist()}


@pytest.mark.parametrize(
    ("table", "names"),
    [
        (EXPRESSION, ["volcano", "ma"]),
        (EXPRESSION.assign(chr="chr1", start=range(1, 3001)), ["volcano", "ma", "manhattan"]),
        (EXPRESSION.drop(columns="baseMean").assign(pathway=["a b", "c d"] * 1500), ["volcano"]),
        (EXPRESSION[["gene", "pvalue"]], []),
        (GWAS, ["manhattan", "qq", "volcano"]),
        (GWAS[["SNP", "CHR", "P"]], []),
        (GWAS[["P"]].assign(lipid=[f"{10 + i % 20}:{1 + i // 20}" for i in range(4000)]), []),
        (ENRICHMENT, ["terms"]),
        (ENRICHMENT[["ID", "pvalue"]], ["terms"]),
        (EXPRESSION.rename(columns={"gene": "term", "log2FoldChange": "estimate", "baseMean": "n"}), ["volcano"]),
    ],
)
def test_a_file_is_offered_the_figures_that_it_has_the_columns_for(table, names):
    comparison = comparison_of(table)
    assert figures_for(comparison) == names
    for name in names:
        figure = FIGURES[name].draw(comparison, marked=[0], n_labelled=3)
        # Plotly's own check of every property, which drawing skips for speed.
        assert type(figure)(figure.to_dict()).data
        assert "significant (Benjamini-Hochberg" in FIGURES[name].caption(comparison, figure)


@pytest.mark.parametrize(("name", "words"), [("ma", "mean counts"), ("manhattan", "chromosomes"), ("terms", "enrich")])
def test_a_refusal_names_what_the_table_lacks(name, words):
    with pytest.raises(ValueError, match=f"“{name}” needs .*{words}"):
        fdr.run(EXPRESSION.drop(columns="baseMean")).plot(name)


@pytest.mark.parametrize(
    ("column", "is_log"), [("baseMean", False), ("AveExpr", True), ("logCPM", True), ("mean_intensity", False)]
)
def test_the_mean_is_on_a_log_scale_just_once(column, is_log):
    means = np.log2(EXPRESSION.baseMean) if is_log else EXPRESSION.baseMean
    at = by_row("ma", EXPRESSION.drop(columns="baseMean").assign(**{column: means}))
    assert at.x.to_numpy() == pytest.approx((means if is_log else np.log10(means))[at.index].to_numpy())
    assert at.y.to_numpy() == pytest.approx(EXPRESSION.log2FoldChange[at.index].to_numpy())


def test_chromosomes_stand_in_their_natural_order_and_positions_within_them():
    figure = fdr.run(GWAS).plot("manhattan", canvas=replace(SCREEN, widths=(1400,)))
    assert list(figure.layout.xaxis.ticktext) == CHROMOSOMES
    in_order = GWAS.assign(order=GWAS.CHR.map(CHROMOSOMES.index)).sort_values(["order", "BP"]).index
    assert by_row("manhattan", GWAS).x[in_order].is_monotonic_increasing
    yeast = GWAS.assign(
        CHR=GWAS.CHR.map(dict(zip(CHROMOSOMES, ["X", "IX", "V", "I", "XI", "M", "II", "IV"], strict=True)))
    )
    assert fdr.run(yeast).plot("manhattan").layout.xaxis.ticktext == ("I", "II", "IV", "V", "IX", "X", "XI", "M")


@pytest.mark.parametrize("form", ["{}:{}:A:G", "chr{}_{}_A_G_b38", "chr{}:{}", "{}-{}-AT-A", "{}:{}_C/T"])
def test_names_that_hold_loci_give_the_same_plot_as_two_columns(form):
    table = GWAS[~GWAS.CHR.str.startswith("scaffold")].reset_index(drop=True)
    named = table[["P"]].assign(name=[form.format(*locus) for locus in zip(table.CHR, table.BP, strict=True)])
    assert by_row("manhattan", named).equals(by_row("manhattan", table))


def test_columns_can_be_chosen_and_change_no_blocks_and_no_count(tmp_path):
    table = GWAS.rename(columns={"CHR": "linkage", "BP": "where"}).assign(depth=np.arange(4000) % 50)
    roles = {"chromosome": "linkage", "position": "where"}
    assert by_row("manhattan", table, **roles).equals(by_row("manhattan", GWAS))
    assert comparison_of(table, covariate="depth", **roles).reading.columns["blocks"] is None
    assert "manhattan" not in figures_for(comparison_of(GWAS, position=0))
    table.to_csv(tmp_path / "in.csv", index=False)
    flags = ["--chromosome", "linkage", "--position", "where", "-o", tmp_path / "out.html", "-o", tmp_path / "out.sh"]
    assert fdr_explorer("report", tmp_path / "in.csv", *flags).status == 0
    assert "Manhattan plot" in (tmp_path / "out.html").read_text(encoding="utf-8").partition("<script>")[0]
    assert "--position where" in (tmp_path / "out.sh").read_text(encoding="utf-8")


def test_one_chromosome_has_its_positions_on_the_axis():
    table = GWAS.assign(CHR="chr7")
    assert fdr.run(table).plot("manhattan").layout.xaxis.title.text == "Position on chromosome 7 (Mb)"
    for at in (by_row("manhattan", table), by_row("manhattan", table.drop(columns="CHR"), position="BP")):
        assert at.x.to_numpy() == pytest.approx(table.BP.to_numpy() / 1e6)


def test_tests_without_a_position_are_counted_under_the_plot():
    table = GWAS.assign(BP=GWAS.BP.where(GWAS.index > 1, 0), CHR=GWAS.CHR.where(GWAS.index != 2, "NA"))
    assert by_row("manhattan", table).x.isna().tolist()[:4] == [True, True, True, False]
    remark = FIGURES["manhattan"].remark(comparison_of(table))
    assert remark.startswith("Linked variants are not separate findings")
    assert remark.endswith("3 tests have no position and are not shown.")


def test_only_variants_get_the_genome_wide_line_and_each_peak_gets_one_label():
    figure = fdr.run(GWAS).plot("manhattan", n_labelled=2)
    assert {shape.name: shape.y0 for shape in figure.layout.shapes}["genome-wide"] == pytest.approx(-np.log10(5e-8))
    assert [trace.name for trace in figure.data[-2:]] == ["p-value cutoff", "5×10<sup>−8</sup>"]
    assert {label.text for label in figure.layout.annotations} == set(GWAS.SNP[GWAS[:20].groupby("CHR").P.idxmin()])
    genes = comparison_of(EXPRESSION.assign(chr="chr1", start=range(1, 3001)))
    assert [shape.name for shape in FIGURES["manhattan"].draw(genes).layout.shapes] == ["cutoff"]
    assert not FIGURES["manhattan"].remark(genes)


@pytest.mark.parametrize("rule", ["tested", "filtered"])
def test_an_odds_ratio_is_never_called_a_fold_change(rule):
    result = fdr.run(GWAS, min_effect=1, effect_rule=rule)
    (comparison,), figure = result._computed.comparisons, result.plot("volcano")
    assert figure.layout.xaxis.title.text == "log<sub>2</sub> odds ratio"
    for text in (
        result.methods(),
        FIGURES["volcano"].caption(comparison, figure),
        significance.verdict(comparison.decision),
    ):
        assert "an odds ratio" in text
        assert "fold" not in text
    assert "fold" in fdr.run(EXPRESSION, min_effect=1, effect_rule=rule).methods()


def test_thinning_keeps_marked_tests_and_significant_ones_that_stand_alone():
    table = expression_table(30_000)
    comparison = comparison_of(table, min_effect=1, effect_rule="filtered")
    result, at = comparison.result, FIGURES["ma"].locate(comparison)
    figure = FIGURES["ma"].draw(comparison, marked=[int(result.rows[-1])])
    drawn = points(figure)
    assert len(drawn) <= 1500
    assert result.size - 1 in drawn
    spans = [np.ptp(axis.range) for axis in (figure.layout.xaxis, figure.layout.yaxis)]
    shares = np.column_stack((at.x, at.y)) / spans
    coloured = [place for place, trace in drawn.items() if trace.name in ("Up", "Down")]
    assert scipy.spatial.KDTree(shares[coloured]).query(shares[result.selected_places])[0].max() < 0.04


def test_the_dot_plot_has_the_strongest_terms_by_ratio_and_count():
    figure = fdr.run(ENRICHMENT).plot("terms", n_terms=20)
    dots, top = figure.data[1], ENRICHMENT[:20]
    assert dots.x.tolist() == pytest.approx((top.Count / 500).tolist())
    assert dots.marker.size**2 / top.Count.to_numpy() == pytest.approx(dots.marker.size.max() ** 2 / top.Count.max())
    assert [text.replace("<br>", " ") for text in figure.layout.yaxis.ticktext] == top.Description.tolist()


@pytest.mark.parametrize("canvas", [replace(SCREEN, widths=(520,), fixed_height=340), COLUMN])
def test_long_terms_are_wrapped_and_keep_the_ends_that_tell_them_apart(canvas):
    table = ENRICHMENT.assign(Term=ENRICHMENT.ID + "~<b>" + ENRICHMENT.Description).drop(columns=["ID", "Description"])
    axis = fdr.run(table).plot("terms", canvas=canvas).layout.yaxis
    lines = [text.split("<br>") for text in axis.ticktext]
    assert len(lines) >= 8
    # At half an em for a letter, the names leave 40% of the width to the dots.
    longest = max(len(html.unescape(line)) for name in lines for line in name)
    assert longest * axis.tickfont.size / 2 < 0.6 * canvas.widths[0]
    for name, description in zip(lines, ENRICHMENT.Description, strict=False):
        assert len(name) <= 2
        assert name[0].startswith("&lt;b&gt;positive")
        assert name[-1].endswith(description[-8:])


def exported(name, table, **choices):
    comparison, kind = comparison_of(table), FIGURES[name]

    def draw(canvas, **options):
        return kind.draw(comparison, canvas=canvas, **options)

    figure = edit(draw, FigureChoices(figure=name, **choices), comparison).figure
    return figure, full_caption(kind.caption(comparison, figure), figure)


def test_the_exported_dot_plot_does_not_call_its_top_terms_thinned_or_its_key_a_series():
    assert exported("terms", ENRICHMENT)[1].endswith("). Red circles: significant.")


def test_a_line_that_is_hidden_in_the_export_leaves_the_legend_and_the_caption():
    figure, caption = exported("manhattan", GWAS, hidden=("genome-wide",), n_named=2)
    assert [trace.name for trace in figure.data if trace.mode == "lines"] == ["p-value cutoff"]
    assert (caption.count("p-value cutoff"), caption.count("5×10")) == (1, 0)
    assert abs(np.subtract(*(label.x for label in figure.layout.annotations))) > 1e7


def test_the_quick_medians_of_the_qq_plot_are_the_exact_ones():
    assert null_medians(5000, 4000) == pytest.approx(null_quantiles(5000, np.arange(4000))[1], rel=1e-7)


def test_the_report_has_the_figures_that_fit_and_the_local_fdr_only_on_request(tmp_path):
    def report(table, *flags):
        table.to_csv(tmp_path / "in.csv", index=False)
        assert fdr_explorer("report", tmp_path / "in.csv", *flags, "-o", tmp_path / "out.html").status == 0
        page = (tmp_path / "out.html").read_text(encoding="utf-8").partition("<script>")[0]
        return [part for part in ("MA plot", "Manhattan plot", "Top terms", "<h2>Local FDR") if part in page]

    assert report(EXPRESSION) == ["MA plot"]
    assert report(ENRICHMENT) == ["Top terms"]
    assert report(GWAS, "--local-fdr") == ["Manhattan plot", "<h2>Local FDR"]
    captions = (tmp_path / "out.html").read_text(encoding="utf-8").partition("<script>")[0]
    assert "Linked variants are not separate findings" in captions

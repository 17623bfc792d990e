"""Every document states the rule that really decided, and claims no more than that rule controls."""

import html
import re

import numpy as np
import pandas as pd
import pytest

import fdr_explorer as fdr
from fdr_core.adjustment import METHODS
from fdr_core.notes import NOTE_KINDS
from fdr_explorer.wording.about import FROM_THE_FILE
from fdr_explorer.wording.significance import promise
from tests.command import fdr_explorer
from tests.samples import csv_of, expression_table
from tests.ui.app import checked, go_to, open_page, set_to, text, upload

TABLE = expression_table()
SMALL = TABLE[TABLE.pvalue < 0.05]
BY_GENE = TABLE.assign(gene_id=[f"G{row // 4}" for row in TABLE.index])
FOLD = 2**TABLE.log2FoldChange
FILTER = {"min_effect": 1, "effect_rule": "filtered"}
KEPT = TABLE.pvalue[TABLE.baseMean > 20]
WITH_PADJ = TABLE.assign(padj=pd.Series(fdr.adjust(KEPT), KEPT.index))

pytestmark = pytest.mark.filterwarnings("ignore::fdr_explorer.UnreliableResultWarning")


def with_effects(name, values):
    return TABLE[["gene", "pvalue"]].assign(**{name: values})


def workbook(result, folder):
    result.write(folder / "out.xlsx")
    sheets = pd.read_excel(folder / "out.xlsx", sheet_name=None, engine="calamine")
    sheets.pop("Overview", None)
    assert len(sheets.pop("Significant")) == sum(
        sheet.selected.sum() for sheet in sheets.values() if "selected" in sheet
    )
    return dict(sheets.pop("About").to_numpy()), sheets


def report(result, folder):
    result.write(folder / "out.html")
    return html.unescape((folder / "out.html").read_text(encoding="utf-8").split("<script>")[0])


def follow(rule, sheet):
    """Which rows a reader would mark who has only the sheet and the words of the rule."""
    marked = sheet.adjusted_p <= float(re.search(r" adjusted_p ≤ ([\d.]*\d)", rule)[1])
    clauses = re.findall(r"its effect in (.+?) is above (\S+) or below (\S*\d)", rule.replace("−", "-"))
    for columns, high, low in clauses:
        for column in set(re.findall("“(.+?)”", columns)) & set(sheet):
            marked &= (sheet[column] > float(high)) | (sheet[column] < float(low))
    return marked


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (TABLE, {}),
        (TABLE, {"method": "holm", "threshold": 0.01}),
        (TABLE, {"method": "q_value", "pi0": "smooth"}),
        (TABLE, {"method": "two_stage", "keep": "baseMean>=10"}),
        (TABLE, {"covariate": "baseMean", "min_effect": 0.5}),
        (BY_GENE, {"aggregate": "gene_id"}),
        (BY_GENE, {"aggregate": "gene_id", "method": "holm", "min_effect": 0.5}),
        ({"KO": BY_GENE, "Drug": BY_GENE[:1000]}, {"aggregate": "gene_id"}),
        (TABLE, FILTER),
        (TABLE, FILTER | {"covariate": "baseMean", "min_effect": np.log2(1.5), "intervals": True, "shrink": True}),
        (WITH_PADJ, FILTER | {"match_file": True}),
        (SMALL, FILTER),
        (SMALL, FILTER | {"n_tests": 2000}),
        (with_effects("OR", FOLD), FILTER),
        (with_effects("Fold change", FOLD.where(FOLD > 1, -1 / FOLD)), FILTER),
        (with_effects("beta", TABLE.log2FoldChange), FILTER),
        ({"KO": TABLE, "Drug": expression_table(seed=1)}, FILTER | {"family": "all"}),
        ({"KO": TABLE, "Drug": with_effects("OR", FOLD), "Dose": with_effects("beta", TABLE.log2FoldChange)}, FILTER),
    ],
)
def test_the_stated_rule_reproduces_the_selected_column(source, options, tmp_path):
    result = fdr.run(source, **options)
    about, sheets = workbook(result, tmp_path)
    for sheet in sheets.values():
        assert 0 < sheet.selected.sum() < len(sheet)
        assert follow(about["Rule"], sheet).tolist() == sheet.selected.tolist()
        if level := re.search(r"aggregate_adjusted_p ≤ ([\d.]*\d)", about["Rule"]):
            assert (sheet.aggregate_adjusted_p <= float(level[1])).tolist() == sheet.aggregate_selected.tolist()
    assert about["Rule"] in report(result, tmp_path)


def test_the_table_of_read_table_states_its_rule_too(tmp_path):
    table = fdr.read_table(TABLE)
    table.write(table.analyze(fdr.Settings(**FILTER)), tmp_path / "out.xlsx")
    sheets = pd.read_excel(tmp_path / "out.xlsx", sheet_name=None, engine="calamine")
    assert follow(dict(sheets["About"].to_numpy())["Rule"], sheets["Results"]).equals(sheets["Results"].selected)


@pytest.mark.parametrize("rule", ["tested", "filtered"])
def test_a_minimum_effect_has_its_unit(rule, tmp_path):
    result = fdr.run(TABLE, min_effect=1, effect_rule=rule)
    stated = workbook(result, tmp_path)[0]["Minimum effect"]
    assert stated.startswith("2-fold, ")
    assert f"<th>Minimum effect</th><td>{stated}<" in report(result, tmp_path)
    mixed = fdr.run({"KO": TABLE, "Dose": with_effects("beta", TABLE.log2FoldChange)}, min_effect=1, effect_rule=rule)
    assert "more than 2-fold or 1 in “beta”" in mixed.methods()


def test_the_files_column_is_credited_with_what_it_decided(tmp_path):
    about = workbook(fdr.run(WITH_PADJ, match_file=True), tmp_path)[0]
    assert about["Column padj"] == FROM_THE_FILE
    assert f"{len(TABLE) - len(KEPT)} rows for which the input gave no adjusted value" in about["Tests counted"]
    best = WITH_PADJ[WITH_PADJ.padj < 0.05]
    assert "inferred from the input's own adjusted values" in fdr.run(best, match_file=True).methods()
    assert "inferred" not in fdr.run(best, n_tests=2000).methods()


def test_a_filtered_list_is_bounded_both_for_any_effect_and_for_a_large_one():
    paragraph = fdr.run(TABLE, **FILTER).methods()
    found = re.search(
        r"At least (\d+) of them have a non-zero effect, and at least (\d+) truly exceed 2-fold", paragraph
    )
    assert int(found[1]) > int(found[2]) > 0
    assert "none is shown to truly exceed 8-fold" in fdr.run(TABLE, **FILTER | {"min_effect": 3}).methods()


@pytest.mark.parametrize("source", [TABLE, {"KO": TABLE, "Drug": expression_table(seed=1)}], ids=["one", "several"])
def test_a_filter_voids_the_fdr_but_not_the_family_wise_error_rate(source, tmp_path):
    for method, kept in (("bh", False), ("holm", True)):
        result = fdr.run(source, method=method, **FILTER)
        documents = result.methods(), workbook(result, tmp_path)[0]["Meaning"], report(result, tmp_path)
        for document in (*documents, result._repr_html_()):
            assert ("FDR is not controlled" in document, "still holds" in document) == (not kept, kept)
            assert promise(METHODS["bh"], 0.05) not in document


def test_nothing_is_claimed_under_a_critical_note(tmp_path):
    result = fdr.run(SMALL, shrink=True, intervals=True, **FILTER)
    said = fdr_explorer("run", "-", "--shrink", "--intervals", stdin=csv_of(**SMALL)).stderr
    sound = report(fdr.run(TABLE, shrink=True, intervals=True, **FILTER), tmp_path)
    documents = said + report(result, tmp_path) + " ".join(workbook(result, tmp_path)[0].values())
    claims = "In a repeat,", "have an s-value", "of them miss", "confidence, at", "to control the false", "controls the"
    assert [(claim in sound, claim in documents) for claim in claims] == [(True, False)] * len(claims)
    assert "s-values cannot be relied on" in said


def test_in_one_family_a_faulty_list_voids_the_guarantee_of_the_others(tmp_path):
    tables = {"KO": TABLE, "Drug": SMALL}
    for family, is_trusted in (("each", True), ("all", False)):
        result = fdr.run(tables, family=family)
        assert [summary.trusted for summary in result.summaries] == [is_trusted, False]
        assert (promise(METHODS["bh"], 0.05) in report(result, tmp_path)) == is_trusted
        result.write(tmp_path / "out.xlsx")
        sheets = pd.read_excel(tmp_path / "out.xlsx", sheet_name=None, engine="calamine")
        assert sheets["Significant"].query("Comparison == 'KO'")["Warning"].isna().all() == is_trusted
        assert sheets["Overview"]["Verdict"].str.startswith("Unreliable").tolist() == [not is_trusted, True]


@pytest.mark.parametrize("question", ["Does the method matter?", "Why not my gene?", "What do I follow up?"])
def test_decide_doubts_a_sound_list_whenever_its_family_is_doubted(question):
    app = upload(open_page("decide"), ("KO.csv", csv_of(**TABLE)), ("Drug.csv", csv_of(**SMALL)))
    for family, is_trusted in (("each", True), ("all", False)):
        set_to(app, family=family, question=question)
        headline = next(one.value for one in (*app.header, *app.subheader))
        assert ("KO" in headline, NOTE_KINDS["filtered"].reason in headline) == (True, not is_trusted)
        if question == "Why not my gene?":
            assert ("significant" in headline) == is_trusted


@pytest.mark.parametrize(("page", "figure"), [("diagnose", "discoveries"), ("decide", "methods"), ("compare", "upset")])
def test_a_caption_about_counts_is_doubted_with_its_family(page, figure):
    files = ("KO.csv", csv_of(**TABLE)), ("Drug.csv", csv_of(**SMALL)), ("Sham.csv", csv_of(**expression_table(seed=1)))
    for second, is_trusted in ((files[2], True), (files[1], False)):
        app = go_to(set_to(upload(open_page(), files[0], second), family="all"), page)
        assert (NOTE_KINDS["filtered"].reason in text(app)) != is_trusted
        assert app.button(key=f"export_{figure}").click().run().text[0].value.startswith("[Do not") != is_trusted


def test_our_own_methods_are_not_passed_off_as_the_cited_ones():
    assert "FDR Explorer's own estimator" in fdr.run(TABLE, pi0="smooth").methods()
    assert "FDR Explorer's variant" in fdr.run(TABLE, covariate="baseMean").methods()
    fitted = fdr_explorer("report", "-", "--density", "smooth", stdin=csv_of(**TABLE)).stdout
    assert "FDR Explorer's own density" in fitted


def test_the_paragraph_states_sidedness_and_an_assumed_scale():
    z = TABLE.log2FoldChange / TABLE.lfcSE
    assert "one-sided, for a decrease" in fdr.run(z, scale="z", alternative="less").methods()
    assert "two-sided" in fdr.run(z, scale="z").methods()
    assert "taken to be log2" in fdr.run(with_effects("logFC", TABLE.log2FoldChange), min_effect=1).methods()
    assert "taken to be" not in fdr.run(TABLE, min_effect=1).methods()


def guarantees(app):
    table = go_to(app, "decide").table[0].value
    return {re.sub(r"\*| :.*", "", method): said for method, said in zip(table.Method, table.Guarantee, strict=True)}


def test_decide_gives_each_method_the_guarantee_that_is_left_after_a_filter():
    file = ("genes.csv", csv_of(**TABLE))
    assert guarantees(open_page(file=file))["Benjamini-Hochberg"] == "At most 5% false on average"
    app = set_to(open_page(file=file), **FILTER)
    said = guarantees(app)
    assert said["Benjamini-Hochberg"] == "None after the filter"
    assert said["Holm"] == "At most a 5% chance that any true effect is zero"
    assert "Real means only that the true effect is not zero" in text(set_to(app, question="What do I follow up?"))


def test_decide_guarantees_nothing_for_a_filtered_list():
    app = open_page(file=("genes.csv", csv_of(**SMALL)))
    assert set(guarantees(app).values()) == {"None for this list"}
    # A bound on a shortlist comes with its confidence level.
    sound = open_page("decide", file=("genes.csv", csv_of(**TABLE)))
    assert ["95%" in text(set_to(one, question="What do I follow up?")) for one in (app, sound)] == [False, True]


def test_in_one_family_only_the_fdr_fails_within_a_comparison():
    tables = {"KO": TABLE, "Drug": expression_table(seed=1)}
    assert "together, and not within each" in fdr.run(tables, family="all")._repr_html_()
    assert "over all comparisons together:" in fdr.run(tables, family="all", method="holm")._repr_html_()


def test_the_report_lists_every_setting_that_was_changed(tmp_path):
    shown = report(fdr.run(TABLE, pi0="storey", ties="min", seed=7, shrink=True), tmp_path)
    rows = dict(re.findall("<tr><th>([^<]+)</th><td>([^<]+)<", shown))
    assert (rows["Seed"], rows["Shrunken effects"], rows["Share with no effect (π0)"]) == ("7", "yes", "Storey")
    assert ("Ties" in rows, "Lambda" in rows) == (True, False)


def test_the_adjusted_p_value_is_not_said_to_decide_alone_beside_a_filter(tmp_path):
    app = checked(open_page(file=("genes.csv", csv_of(**TABLE))).number_input(key="least_effect").set_value(2.0).run())
    assert "Adjusted p (decides)" in app.dataframe[0].value
    assert "Adjusted p" in set_to(app, effect_rule="filtered").dataframe[0].value
    assert "(decides)" not in report(fdr.run(TABLE, **FILTER), tmp_path)


def test_genes_are_not_counted_twice_for_two_comparisons():
    paragraph = fdr.run({"KO": BY_GENE, "Drug": BY_GENE}, aggregate="gene_id").methods()
    assert ("The 1,000 combined p-values" in paragraph, "1,000 genes" in paragraph) == (True, False)

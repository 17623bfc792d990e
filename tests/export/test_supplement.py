"""The workbook as a paper's supplement: its sheet of significant rows, and how its sheets look."""

import io
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest

import fdr_explorer as fdr
from fdr_explorer.export import xlsx
from fdr_explorer.export.tables import study_table
from fdr_explorer.export.writing import to_bytes
from tests.command import fdr_explorer
from tests.samples import expression_table

TABLE, OTHER = expression_table(), expression_table(seed=1)
BY_GENE = TABLE.assign(transcript=TABLE.gene, gene_id=[f"G{row % 500}" for row in TABLE.index]).drop(columns="gene")
MAIN = ["Name", "Direction", "log₂ fold change", "p-value", "Adjusted p-value"]

pytestmark = pytest.mark.filterwarnings("ignore::fdr_explorer.UnreliableResultWarning")


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def sheets(path="out.xlsx"):
    return pd.read_excel(path, sheet_name=None, engine="calamine")


def written(source, **options):
    fdr.run(source, **options).write("out.xlsx")
    return sheets()


def test_the_significant_rows_come_strongest_first_under_plain_headings():
    book = written(TABLE)
    expected = book["Results"].query("selected").sort_values("pvalue")
    assert list(book) == ["Results", "About", "Significant"]
    assert book["Significant"].to_dict("list") == {
        "Name": expected.gene.tolist(),
        "Direction": np.where(expected.log2FoldChange > 0, "Up", "Down").tolist(),
        "log₂ fold change": expected.log2FoldChange.tolist(),
        "p-value": expected.pvalue.tolist(),
        "Adjusted p-value": expected.adjusted_p.tolist(),
    }


@pytest.mark.parametrize(
    ("options", "added"),
    [
        ({"covariate": "baseMean"}, ["Weight"]),
        ({"min_effect": 0.5}, ["p beyond the minimum"]),
        ({"min_effect": 1, "effect_rule": "filtered"}, []),
        ({"intervals": True, "shrink": True}, ["Interval from", "Interval to", "Shrunken effect"]),
    ],
)
def test_it_holds_what_decided_and_follows_that_order(options, added):
    book = written(TABLE, **options)
    listed = book["Significant"]
    assert [name for name in listed if name not in MAIN] == added
    assert listed.Name.tolist() == book["Results"].query("selected").sort_values("rank").gene.tolist()
    assert listed["Adjusted p-value"].is_monotonic_increasing


@pytest.mark.parametrize("options", [{}, {"family": "all"}, {"wide": True}])
def test_comparisons_follow_each_other_and_share_their_headings(options):
    tables = {"KO": TABLE, "Drug": OTHER.rename(columns={"gene": "symbol", "log2FoldChange": "log2FC"})}
    listed = written(tables, **options)["Significant"]
    found = fdr.run(tables, family=options.get("family", "each")).selected
    assert list(listed) == ["Comparison", *MAIN]
    assert listed.Comparison.tolist() == [name for name in tables for _ in found[name]]
    for name, own in listed.groupby("Comparison"):
        assert (set(own.Name), own["p-value"].is_monotonic_increasing) == (set(found[name]), True)


def test_the_overview_keeps_its_released_headers():
    overview = written({"KO": TABLE, "Drug": OTHER})["Overview"]
    assert list(overview) == ["Comparison", "Tests", "Selected", "Up", "Down", "Verdict", "p-value cut", "π0"]


def test_a_long_name_wraps_in_a_row_that_is_high_enough():
    written(pd.DataFrame({"term": ["regulation of " * 8, "growth"], "pvalue": [0.001, 0.002]}))
    sheet = openpyxl.load_workbook("out.xlsx")["Significant"]
    assert sheet["A2"].alignment.wrap_text
    assert sheet.row_dimensions[2].height > 2 * sheet.row_dimensions[3].height


def test_interleaved_groups_are_sorted_apart():
    book = written(TABLE.assign(tissue=["liver", "lung"] * 1000), group="tissue")
    expected = book["Results"].query("selected").sort_values(["tissue", "pvalue"])
    assert (
        book["Significant"][["Group", "Name"]].to_numpy().tolist() == expected[["tissue", "gene"]].to_numpy().tolist()
    )


def test_the_tests_of_a_gene_stay_together():
    book = written(BY_GENE, aggregate="gene_id")
    expected, listed = book["Results"].query("selected").sort_values(["aggregate_p", "pvalue"]), book["Significant"]
    assert listed.Gene.duplicated().any()
    assert (listed.Gene.tolist(), listed.Name.tolist()) == (expected.gene_id.tolist(), expected.transcript.tolist())
    assert listed["Gene's adjusted p-value"].tolist() == expected.aggregate_adjusted_p.tolist()


def test_a_ratio_is_headed_as_one_and_a_second_name_comes_along():
    table = TABLE[["gene", "pvalue"]].assign(OR=2**TABLE.log2FoldChange, symbol="S" + TABLE.gene)
    listed = written(table, identifier="gene")["Significant"]
    assert listed.symbol.tolist() == ("S" + listed.Name).tolist()
    assert ((listed["Odds ratio"] > 1) == (listed.Direction == "Up")).all()


def test_local_fdrs_are_listed_by_their_own_rule():
    TABLE.to_csv("in.csv", index=False)
    assert fdr_explorer("local-fdr", "in.csv", "-o", "out.xlsx").status == 0
    book = sheets()
    expected = book["Results"].query("selected")
    assert len(expected) > 0
    assert book["Significant"]["Local FDR"].tolist() == sorted(expected.local_fdr)
    assert set(book["Significant"].Name) == set(expected.gene)


def test_an_empty_list_says_so():
    listed = written([0.5, 0.7])["Significant"]
    assert (list(listed), len(listed)) == (["No row is significant."], 0)


def test_rows_under_a_critical_note_carry_a_warning():
    tables = {"Whole": TABLE, "Best": OTHER[OTHER.pvalue < 0.05]}
    for family, warned in (("each", {"Best"}), ("all", {"Whole", "Best"})):
        listed = written(tables, family=family)["Significant"]
        assert set(listed.dropna(subset="Warning").Comparison) == warned


def test_a_table_of_some_rows_lists_no_others():
    result = fdr.run(TABLE)
    some = replace(study_table(result._computed), rows=np.arange(1999, 0, -2))
    listed = sheets(io.BytesIO(to_bytes(some, "xlsx")))["Significant"]
    assert set(listed.Name) == set(result.selected) & set(TABLE.gene[1::2])


def test_more_significant_rows_than_a_sheet_holds_go_on_in_the_next(monkeypatch):
    monkeypatch.setattr(xlsx, "SHEET_ROWS", 4)
    table = pd.DataFrame({"gene": list("abc"), "pvalue": [0.003, 0.002, 0.001]})
    book = written({"Significant": table, "Drug": table[1:]})
    assert [sheet.Name.tolist() for sheet in book.values() if "Name" in sheet] == [list("cba"), list("cb")]
    assert book["Significant"].gene.tolist() == list("abc")
    assert fdr.run("out.xlsx", all=True).summary.n_tests == 5


@pytest.mark.parametrize("source", [TABLE, {"KO": TABLE, "Drug": OTHER}], ids=["one", "several"])
def test_our_own_reader_takes_the_whole_lists_and_not_the_extract(source):
    result = fdr.run(source)
    result.write("out.xlsx")
    again = fdr.run("out.xlsx", all=isinstance(source, dict))
    assert (again.summary.n_tests, again.summary.n_selected) == (result.summary.n_tests, result.summary.n_selected)


def test_a_sheet_has_a_filter_frozen_names_and_every_digit():
    written(TABLE)
    book = openpyxl.load_workbook("out.xlsx")
    for sheet in (book["Results"], book["Significant"]):
        assert (sheet.auto_filter.ref, sheet.freeze_panes) == (sheet.dimensions, "B2")
        assert (sheet.print_title_rows, sheet.print_title_cols) == ("$1:$1", "$A:$A")
    column = list(TABLE).index("pvalue")
    assert [row[column] for row in book["Results"].values][1:] == TABLE.pvalue.tolist()


def test_users_text_is_no_formula_on_any_sheet():
    table = pd.DataFrame({"gene": ["=1+1", "@a", "+b"], "symbol": ["=A1", "-c", "d"], "pvalue": [1e-4, 1e-3, 0.9]})
    written({"=KO": table, "R&D <1>": table}, identifier="gene")
    book = openpyxl.load_workbook("out.xlsx")
    assert [cell.value for cell in book["Significant"][2]][:3] == ["=KO", "=1+1", "=A1"]
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


def converted(tmp_path, to):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", to, "out.xlsx"], check=True)


@pytest.mark.skipif(not shutil.which("soffice"), reason="Needs LibreOffice.")
def test_libreoffice_shows_no_tiny_p_value_as_zero(tmp_path):
    (tmp_path / "in.csv").write_text("gene,pvalue\na,3.1e-412\nb,2.5e-30\nc,0.0123456\nd,0.9\n")
    fdr_explorer("run", "in.csv", "-o", "out.xlsx")
    converted(tmp_path, "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,true,false,false,-1")
    shown = {name: pd.read_csv(f"out-{name}.csv", dtype=str) for name in ("Results", "Significant")}
    assert shown["Results"].raw_p.tolist() == ["<1E-307", "2.50E-30", "0.0123", "0.9000"]
    assert shown["Significant"]["p-value"].tolist() == ["3.1e-412", "2.50E-30", "0.0123"]


def test_about_fits_a_page_and_each_row_is_high_enough_for_its_text():
    written(TABLE, covariate="baseMean", min_effect=0.5, intervals=True, shrink=True)
    about = openpyxl.load_workbook("out.xlsx")["About"]
    assert (about.sheet_properties.pageSetUpPr.fitToPage, about.page_setup.fitToWidth) == (True, 1)
    width = about.column_dimensions["B"].width
    assert max(len(cell.value) for cell in about["B"]) > 5 * width
    for cell in about["B"][1:]:
        assert cell.alignment.wrap_text
        assert 15 * len(cell.value) / width <= about.row_dimensions[cell.row].height < 409

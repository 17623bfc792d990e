import csv
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from fdr_core import Settings
from fdr_explorer.export import delimited, results_table, xlsx
from fdr_explorer.export.clipboard import adjusted_values
from fdr_explorer.export.tables import analysis_table, study_table
from fdr_explorer.export.writing import FORMATS, to_bytes
from fdr_explorer.tables import TableError, read_table
from tests.samples import TABLES, results_of

TYPED = ["007", "SEPT2", "1E5", "NA", " x ", 'say "hi"', "two\nlines", "a\tb", "<r>b</r>", "http://example.org", "é"]
TYPED += ["dose_x1_a"]
LIVE = ["=1+2", "+A1", "-cmd", "@sum", "\t=1", "\r=1", "-2+3"]
HARMLESS = ["-", "+-?+", "-1.5", "-1,5", "+3e-5", "-Inf"]


def exported(cells, kind, header="name", **settings):
    out = io.StringIO()
    csv.writer(out, quoting=csv.QUOTE_ALL).writerows([[header, "p"], *([cell, 0.5] for cell in cells)])
    found = read_table(out.getvalue().encode(), column="p")
    return to_bytes(analysis_table(found.reading, found.analyze(Settings(**settings))), kind)


def rows_of(data, kind):
    if kind == "xlsx":
        return [list(row) for row in openpyxl.load_workbook(io.BytesIO(data)).active.values]
    if kind == "parquet":
        frame = pd.read_parquet(io.BytesIO(data))
        return [list(frame), *frame.to_numpy().tolist()]
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=",\t"[kind == "tsv"]))


@pytest.mark.parametrize("kind", FORMATS)
def test_the_users_cells_come_back_as_typed(kind):
    assert [row[0] for row in rows_of(exported(TYPED, kind), kind)] == ["name", *TYPED]


@pytest.mark.parametrize("kind", FORMATS)
def test_numbers_keep_every_bit(kind, monkeypatch):
    monkeypatch.setattr(results_table, "_BATCH_CELLS", 1000)
    for writer in (delimited, xlsx):
        monkeypatch.setattr(writer, "BLOCK_CELLS", 1000)
    found = read_table(TABLES / "deseq2.csv")
    analysis = found.analyze(Settings(pi0="storey"))
    header, *rows = rows_of(to_bytes(analysis_table(found.reading, analysis), kind), kind)
    for name, expected in analysis.to_frame().drop(columns="selected").items():
        assert_array_equal(
            [np.nan if (c := row[header.index(name)]) in ("", None) else float(c) for row in rows], expected
        )


@pytest.mark.parametrize("kind", ["csv", "tsv"])
def test_formulas_are_disarmed_in_text_files(kind):
    cells = [row[0] for row in rows_of(exported(LIVE + HARMLESS, kind, header="-log"), kind)]
    assert cells == ["'-log", *(f"'{cell}" for cell in LIVE), *HARMLESS]


def test_a_workbook_stores_text_as_text_and_plain_numbers_as_numbers():
    sheet = openpyxl.load_workbook(io.BytesIO(exported(["=1+2", "12"], "xlsx", header="=A1"))).active
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [("=A1", "s"), ("=1+2", "s"), ("12", "s")]
    assert (sheet["B2"].value, sheet["J2"].value) == (0.5, False)


def test_ranks_flags_and_missing_results():
    found = read_table(b"rank,rank_input,p\nx,y,0.01\nx,y,0.01\nx,y,NA\nx,y,0\n")
    rows = rows_of(to_bytes(analysis_table(found.reading, found.analyze(Settings(ties="average"))), "csv"), "csv")
    assert rows[0][:6] == ["rank_input_input", "rank_input", "p", "raw_p", "z", "rank"]
    assert [(row[5], row[-1]) for row in rows[1:]] == [("2.5", "TRUE"), ("2.5", "TRUE"), ("", "FALSE"), ("1", "TRUE")]
    assert rows[3][2:-1] == ["NA", *[""] * 7]


def test_a_download_is_marked_as_utf8_only_where_excel_needs_it():
    assert [exported([cell], "csv").startswith(b"\xef\xbb\xbf") for cell in ("a", "é")] == [False, True]


def test_too_much_for_a_sheet_is_refused_and_leaves_no_file(monkeypatch, tmp_path):
    with pytest.raises(TableError, match="32,767 characters"):
        exported(["x" * 40_000], "xlsx")
    monkeypatch.setattr(xlsx, "SHEET_ROWS", 300)
    found = read_table(TABLES / "deseq2.csv")
    with pytest.raises(TableError, match="300 rows, and a sheet holds 299"):
        found.write(found.analyze(), tmp_path / "out.xlsx")
    assert list(tmp_path.iterdir()) == []


def test_codes_that_only_look_like_the_same_number_stay_apart():
    found = read_table(b"gene,code,size,p\na,1.10,1.50,0.1\nb,1.1,2.25,0.2\n")
    rows = rows_of(to_bytes(analysis_table(found.reading, found.analyze()), "xlsx"), "xlsx")
    assert [row[1:3] for row in rows[1:]] == [["1.10", 1.5], ["1.1", 2.25]]


def test_what_xml_cannot_hold_comes_back_from_a_workbook():
    cells = ["a\x01b", "_x0041_", "_x005F_x000D_", "_x0041\x01", "a & <b>", "cr\rlf"]
    table = read_table(exported(cells, "xlsx"), column="p").reading.table
    assert table.text(0).to_pylist() == cells


def test_a_workbook_of_selected_rows_says_what_they_are():
    table = study_table(results_of([0.9, 0.002, 0.001], method="holm", threshold=0.01)).only_selected()
    book = openpyxl.load_workbook(io.BytesIO(to_bytes(table, "xlsx")))
    about = dict(book["About"].values)
    assert [row[0] for row in book["Results"].values] == ["p", 0.001, 0.002]
    assert (about["Method"], about["Threshold"]) == ("Holm", "0.01")
    assert about["Result"] == "2 of 3 tests are significant at a family-wise error rate of 1%."
    assert about["Rows"].startswith("Only the significant rows")
    assert [topic for topic, meaning in about.items() if "Decides" in meaning] == ["Column adjusted_p"]
    assert {f"Column {name}" for name in table.names[1:]} <= set(about)


def test_copied_values_keep_their_order_and_their_gaps():
    (comparison,) = results_of([0.04, "NA", 0.01]).comparisons
    assert adjusted_values(comparison).split("\n") == ["0.04", "", "0.02"]

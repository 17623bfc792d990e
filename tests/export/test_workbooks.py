"""Workbooks from the command, as openpyxl and LibreOffice read them."""

import csv
import shutil
import subprocess

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fdr_explorer.export.sheet_names import excel_length, sheet_names
from tests.command import assert_refused, fdr_explorer

LONG = [f"Treatment_versus_control_in_{organ}_of_mice_day_{day}" for organ in ("liver", "lung") for day in (1, 10)]


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Writes out.xlsx from some rows."""
    monkeypatch.chdir(tmp_path)

    def written(rows, *flags):
        with (tmp_path / "in.csv").open("w", encoding="utf-8", newline="") as out:
            csv.writer(out).writerows(rows)
        return fdr_explorer("run", "in.csv", "-o", "out.xlsx", *flags)

    return written


def test_long_names_keep_what_tells_them_apart_and_are_spelled_out(run):
    run([["gene", "set", "p"], *([gene, name, 0.01] for name in LONG for gene in "ab")], "--group", "set", "--all")
    book = openpyxl.load_workbook("out.xlsx")
    about = dict(book["About"].values)
    for name, title in zip(book.sheetnames[1:-2], LONG, strict=True):
        *_, organ, _, _, _, day = title.split("_")
        assert (organ in name, name.endswith(day), book[name]["B2"].value) == (True, True, title)
        assert title in about[f"Sheet {name}"]


@pytest.mark.parametrize(
    "pattern", ["{}" + "a" * 50, "a" * 25 + "{}" + "a" * 25, "TreatedVersusControlInTheLiverOnDay{}"]
)
def test_a_difference_is_kept_wherever_it_stands(pattern):
    names = sheet_names(pattern.format(number) for number in (17, 28))
    assert ("17" in names[0], "28" in names[1]) == (True, True)


@given(st.lists(st.text("aA1_ /'😀", max_size=50), min_size=1, max_size=12))
def test_excel_accepts_every_name(titles):
    names = sheet_names([*titles, "History"])
    assert len({"history", *map(str.lower, names)}) == len(titles) + 2
    assert all(0 < excel_length(name) <= 31 and not set(name) & set("/'") for name in names)


def test_an_extreme_value_does_not_turn_its_column_into_text(run):
    run([["gene", "p"], *zip("abcde", ["0.5", "3.1e-305", "1e-400", "NA", "4.9e-324"], strict=True)])
    cells = [cell.value for cell in openpyxl.load_workbook("out.xlsx").active["B"]]
    assert cells == ["p", 0.5, 3.1e-305, "1e-400", "NA", "4.9e-324"]


def test_a_cell_is_measured_as_excel_measures_it(run):
    assert run([["gene", "p"], ["é" * 32_767, 0.5]]).status == 0
    assert_refused(run([["gene", "p"], ["😀" * 20_000, 0.5]]), "32,767 characters")


@pytest.mark.skipif(not shutil.which("soffice"), reason="Needs LibreOffice.")
def test_libreoffice_reads_names_and_cells_as_they_were_typed(run, tmp_path):
    cells = ["_x005F_x000D_", "_x0041_x0042_", "dose_x1_a", "a & <b>", "=1+2"]
    sets = ["a_x0041_b", "R&D <1>"]
    run(
        [["gene", "set", "p"], *([cell, name, "3.1e-305"] for name in sets for cell in cells)],
        "--group",
        "set",
        "--all",
    )
    every_sheet = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,true,true,false,false,false,-1"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", every_sheet, "out.xlsx"], check=True)
    (sheet,) = tmp_path.glob("out-a_x0041_b.csv")
    # Text is quoted, and numbers are not.
    assert [line.split(",")[:3] for line in sheet.read_text(encoding="utf-8").splitlines()[1:]] == [
        [f'"{cell}"', '"a_x0041_b"', "3.1E-305"] for cell in cells
    ]

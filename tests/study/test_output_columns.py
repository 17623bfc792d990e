"""Every output column is declared, and the grid, the report and the workbook follow the one declaration."""

import re

import pandas as pd
import pytest

import fdr_explorer as fdr
from fdr_explorer.library import run_study, table_input
from fdr_explorer.study.output_columns import OUTPUT_COLUMNS
from tests.samples import csv_of, expression_table, gwas
from tests.ui.app import open_page

TABLE = expression_table(400)
EVERYTHING = {"covariate": "baseMean", "min_effect": 0.5, "intervals": True, "shrink": True}


def test_the_declared_columns_are_those_that_are_written(tmp_path):
    logarithms = TABLE.assign(
        gene_id=TABLE.index // 2, pvalue=TABLE["pvalue"].astype(str).mask(TABLE.index < 1, "1e-400")
    )
    run_study([table_input(TABLE)]).write_local_fdr(tmp_path / "fit.csv")
    frames = (
        fdr.run(TABLE, **EVERYTHING).to_frame(),
        fdr.run(logarithms, aggregate="gene_id").to_frame(),
        fdr.run({"a": TABLE, "b": TABLE}, same_direction=True).to_frame(wide=True).filter(like="conjunction"),
        pd.read_csv(tmp_path / "fit.csv"),
    )
    # Only the lists on the Compare page have a direction.
    assert {name for frame in frames for name in frame} - set(logarithms) == OUTPUT_COLUMNS.keys() - {"direction"}


@pytest.mark.parametrize("name", ["tau_aggregate", "KO_conjunction", "mouse_tail"])
def test_a_comparisons_name_does_not_change_what_its_columns_mean(name, tmp_path):
    def workbook(name):
        fdr.run({"a": TABLE, name: expression_table(400, 1)}, wide=True).write(tmp_path / "wide.xlsx")
        sheets = pd.read_excel(tmp_path / "wide.xlsx", None, header=None, engine="calamine")
        described = [topic for topic in sheets["About"][0] if str(topic).startswith("Column ")]
        return len(sheets["Significant"]), described

    assert workbook(name) == workbook("b")


def test_the_grid_the_report_and_the_workbook_have_the_main_columns_in_one_order(tmp_path):
    result = fdr.run(csv_of(**TABLE), **EVERYTHING)
    keys = ["effect_low", "effect_high", "shrunken_effect", "raw_p", "tested_p", "weight", "adjusted_p"]
    for ending in ("xlsx", "fdrx"):
        result.write(tmp_path / f"out.{ending}")
    sheet = list(pd.read_excel(tmp_path / "out.xlsx", "Significant", engine="calamine"))
    assert sheet[3:] == [OUTPUT_COLUMNS[key].sheet_heading or OUTPUT_COLUMNS[key].label for key in keys]
    grid = list(open_page(file=tmp_path / "out.fdrx").dataframe[0].value)
    listing = re.findall("<th[^>]*>([^<]+)</th>", result._repr_html_())
    assert grid[2:10] == listing[2:]
    assert [label.removesuffix(" (decides)") for label in grid[2:9]] == [OUTPUT_COLUMNS[key].label for key in keys]


def test_logarithms_that_stand_beside_a_ratio_say_so(tmp_path):
    result = fdr.run(csv_of(**gwas(400)), intervals=True)
    result.write(tmp_path / "out.fdrx")
    labels = ["Interval from (log₂)", "Interval to (log₂)"]
    assert list(open_page(file=tmp_path / "out.fdrx").dataframe[0].value)[1:4] == ["OR", *labels]
    assert re.findall("<th[^>]*>([^<]+)</th>", result._repr_html_())[2:4] == labels

"""From values to what goes into a spreadsheet, a paper and a class."""

import io
import re

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect
from statsmodels.stats.multitest import multipletests

from fdr_explorer.ui.learn import LESSONS
from tests.samples import expression_table

pytestmark = pytest.mark.served

TABLE = expression_table(6000)
SELECTED = TABLE[multipletests(TABLE["pvalue"], method="fdr_bh")[0]].sort_values("pvalue")
CLIPBOARD = {"permissions": ["clipboard-read", "clipboard-write"]}
PLOTS = ("rank", "volcano")


def copied(tab, label):
    tab.page.get_by_role("button", name=label).click()
    tab.page.get_by_role("button", name="Copied").first.wait_for()
    return tab.page.evaluate("navigator.clipboard.readText()").split("\n")


def click_in_grid(tab, x, row):
    """Row 0 is the header."""
    grid = tab.main.get_by_test_id("stDataFrame").last
    grid.scroll_into_view_if_needed()
    box = grid.bounding_box()
    tab.page.mouse.move(box["x"] + x, box["y"] + 17 + 33 * row)
    tab.page.mouse.click(box["x"] + x, box["y"] + 17 + 33 * row, delay=80)


def cell(tab, column, row):
    return tab.main.get_by_test_id(f"glide-cell-{column}-{row}")


@pytest.fixture
def rna_seq(open_tab):
    tab = open_tab(viewport={"width": 1440, "height": 900}, color_scheme="dark", **CLIPBOARD)
    tab.upload(("de.csv", TABLE.to_csv(index=False).encode()))
    tab.sees(f"{len(SELECTED):,} of 6,000 tests")
    tab.plot("volcano")
    return tab


def test_five_values_from_a_spreadsheet_and_back(open_tab):
    p, tab = [0.014, 0.09, 0.05, 0.16, 0.001], open_tab(**CLIPBOARD)
    tab.paste("\n".join(map(str, p)))
    tab.sees("2 of 5 tests are significant")
    expect(tab.page.get_by_label("Values to analyse")).to_be_hidden()
    expect(tab.main.get_by_test_id("stDataFrame")).to_be_in_viewport(ratio=1)
    assert [float(cell(tab, 1, row).text_content()) for row in range(5)] == p
    adjusted = multipletests(p, method="fdr_bh")[1]
    assert_allclose(np.array(copied(tab, "Copy the adjusted p-values"), dtype=float), adjusted, rtol=1e-12)
    click_in_grid(tab, 230, 2)
    tab.plot("rank").locator(".annotation-text").wait_for()
    tab.settle()
    tab.page.keyboard.press("Control+C")
    tab.page.wait_for_function("navigator.clipboard.readText().then(text => !text.includes('\\n'))")
    assert float(tab.page.evaluate("navigator.clipboard.readText()")) == pytest.approx(adjusted[1])


@pytest.mark.journey
def test_an_rna_seq_table_to_a_gene_list_and_a_workbook(rna_seq):
    tab = rna_seq
    tab.main.get_by_role("button", name="Download or copy").click()
    assert copied(tab, "Up (") == SELECTED["gene"][SELECTED["log2FoldChange"] > 0].tolist()
    panel = tab.page.get_by_test_id("stPopoverBody")
    panel.get_by_text("Significant only").click()
    expect(panel.get_by_text("Only the")).to_be_visible()
    book = openpyxl.load_workbook(io.BytesIO(tab.download("Excel", panel).read_bytes()))
    assert [row[0] for row in book["Results"].values][1:] == SELECTED["gene"].tolist()
    assert dict(book["About"].values)["Method"] == "Benjamini-Hochberg"


def test_a_column_of_the_file_sorts_as_numbers_and_a_row_marks_its_gene_in_every_plot(rna_seq):
    tab, lowest = rna_seq, TABLE.nsmallest(3, "log2FoldChange")["gene"].tolist()
    click_in_grid(tab, 130, 0)
    for row, gene in enumerate(lowest):
        expect(cell(tab, 0, row)).to_have_text(gene)
    click_in_grid(tab, 40, 2)
    for key in PLOTS:
        expect(tab.plot(key).locator(".annotation-text")).to_have_text([re.compile(f"{lowest[1]}$")])


def test_a_point_marks_its_gene_and_brings_up_its_row(rna_seq):
    tab, gene = rna_seq, SELECTED["gene"][SELECTED["log2FoldChange"] > 0].iloc[0]
    tab.plot("volcano").locator(".trace").nth(1).locator(".point").first.click(force=True)
    for key in PLOTS:
        expect(tab.plot(key).locator(".annotation-text")).to_have_text([re.compile(f"{gene}$")])
    tab.sees("1 labelled, 1 significant")
    expect(cell(tab, 0, 0)).to_have_text(gene)


def test_choices_survive_a_page_change_and_back(rna_seq):
    tab = rna_seq
    tab.main.get_by_text("Significant only").click()
    tab.enter("Search", "Gene12")
    counter = f"{SELECTED['gene'].str.contains('Gene12').sum()} of 6,000 rows"
    tab.sees(counter)
    tab.go_to("Decide")
    tab.main.get_by_role("tab", name="Why not my gene?").click()
    tab.page.wait_for_url(re.compile("question="))
    tab.settle()
    tab.go_to("Explore")
    tab.sees(counter)
    tab.page.go_back()
    expect(tab.main.get_by_role("tab", name="Why not my gene?")).to_have_attribute("aria-selected", "true")


def test_an_hours_teaching_leaves_the_users_own_settings_alone(rna_seq):
    tab = rna_seq
    tab.choose("Adjustment method", "Holm")
    tab.enter("Threshold", 0.01)
    tab.uses("Holm", "1%")
    tab.go_to("Learn")
    for number, lesson in enumerate(LESSONS.values(), 1):
        tab.sees(lesson.question)
        expect(tab.main.get_by_role("heading", name=lesson.question)).to_be_in_viewport()
        if number < len(LESSONS):
            tab.main.get_by_role("button", name="Next:").click()
    tab.sidebar.get_by_role("button", name="Open in Explore").click()
    tab.uses("Benjamini-Hochberg", "5%")
    tab.choose("Showing", "Your upload")
    tab.uses("Holm", "1%")

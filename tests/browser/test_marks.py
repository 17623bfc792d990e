"""Marked genes belong to the study, and go wherever it goes."""

import shutil

import pytest
from playwright.sync_api import expect

from tests.command import fdr_explorer
from tests.samples import expression_table

pytestmark = pytest.mark.served

TABLE = expression_table()
FILE = ("genes.csv", TABLE.to_csv(index=False).encode())
# Too weak to be named unless it is marked.
GENE = TABLE.sort_values("pvalue")["gene"].iloc[60]


def shows_the_mark(tab):
    expect(tab.plot("volcano").locator(".annotation-text")).to_have_text([GENE], timeout=60_000)
    tab.settle()


@pytest.fixture
def tab(open_tab):
    tab = open_tab()
    tab.upload(FILE)
    tab.sees("of 2,000 tests")
    tab.main.get_by_role("button", name="Labels").click()
    tab.enter("Label by name", GENE)
    tab.main.get_by_role("heading").first.click()
    shows_the_mark(tab)
    return tab


def test_marks_outlast_other_data_and_an_added_file(tab):
    tab.choose("Showing", "Leukaemia (Golub)")
    tab.sees("of 3,051 tests")
    tab.choose("Showing", "Your upload")
    shows_the_mark(tab)
    tab.main.get_by_text("change", exact=True).click()
    tab.sees("Add files to compare with")
    tab.upload(("second.csv", FILE[1]), within=tab.main)
    tab.sees("All comparisons")
    shows_the_mark(tab)


def test_marks_outlast_other_data_that_is_refused(tab):
    tab.paste("0.1\n7")
    tab.sees("This cannot be analysed yet")
    tab.choose("Showing", "Your upload")
    shows_the_mark(tab)
    tab.enter("Threshold", 0.1)
    tab.sees("FDR of 10%")
    shows_the_mark(tab)


def test_marks_are_saved_and_reported(tab, open_tab, tmp_path):
    tab.go_to("Report")
    tab.sees("Save this analysis")
    saved = shutil.copy(tab.download("Saved analysis"), tmp_path / "saved.fdrx")
    reopened = open_tab()
    reopened.upload(saved)
    reopened.sees("of 2,000 tests")
    shows_the_mark(reopened)
    assert fdr_explorer("report", saved, "-o", tmp_path / "by_command.html").status == 0
    for report in (shutil.copy(tab.download("HTML report"), tmp_path / "by_app.html"), tmp_path / "by_command.html"):
        tab.page.goto(report.as_uri())
        for title in ("Volcano plot", "By rank", "By z-value"):
            figure = tab.page.locator("figure", has=tab.page.locator("figcaption", has_text=title))
            expect(figure.locator(".annotation-text", has_text=GENE)).to_have_count(1)
        expect(tab.page.locator("h3:text('The marked tests') + * td").first).to_have_text(GENE)

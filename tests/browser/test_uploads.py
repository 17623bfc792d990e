"""A second upload, and the list of the files that are loaded."""

import pytest
from playwright.sync_api import expect

from tests.hosting.servers import secret_table

pytestmark = pytest.mark.served


@pytest.fixture
def tab(open_tab):
    tab = open_tab()
    expect(tab.sidebar.get_by_role("button", name="Files")).to_have_count(0)
    tab.upload(secret_table("first", 50))
    tab.sees("of 50 tests")
    return tab


def still_shows(tab, text):
    expect(tab.page.get_by_role("dialog")).to_have_count(0, timeout=30_000)
    tab.enter("Threshold", 0.1)
    tab.uses("Benjamini-Hochberg", "10%")
    tab.sees(text)
    expect(tab.page.get_by_role("dialog")).to_have_count(0)


@pytest.mark.parametrize(("answer", "n_tests"), [("Add", 80), ("Replace", 30), ("Cancel", 50), ("Close", 50)])
def test_a_second_upload_asks_whether_to_add_or_replace(tab, answer, n_tests):
    tab.upload(secret_table("second", 30), answer=answer)
    still_shows(tab, f"of {n_tests} tests")


def test_a_file_that_cannot_be_read_is_named_before_it_replaces_anything(tab):
    tab.upload(("empty.csv", b"\n"), answer=None)
    dialog = tab.page.get_by_role("dialog")
    dialog.get_by_text("The file is empty").wait_for()
    dialog.get_by_role("button", name="Cancel").click()
    still_shows(tab, "of 50 tests")


def test_a_saved_analysis_can_only_replace(tab):
    tab.go_to("Report")
    saved = tab.download("Saved analysis").read_bytes()
    tab.upload(("saved.fdrx", saved), answer=None)
    dialog = tab.page.get_by_role("dialog")
    dialog.get_by_role("button", name="Replace").wait_for()
    expect(dialog.get_by_role("button", name="Add")).to_have_count(0)


def test_loaded_files_can_be_renamed_and_removed(tab):
    tab.upload(secret_table("second", 30), answer="Add")
    tab.sees("of 80 tests")
    tab.sidebar.get_by_role("button", name="Files").click()
    name = tab.page.get_by_role("textbox", name="first.csv")
    name.fill("Knockout")
    name.press("Enter")
    tab.sees("Knockout")
    remove = tab.page.get_by_role("button", name="Remove")
    remove.last.click()
    tab.sees("of 50 tests")
    remove.click()
    tab.sees("Example")
    expect(tab.sidebar.get_by_role("button", name="Files")).to_have_count(0)
    tab.upload(secret_table("third", 20))
    tab.sees("of 20 tests")

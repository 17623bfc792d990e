"""The browser's Back and Forward move between pages, and leave the analysis as it is."""

import math

import pytest
from playwright.sync_api import expect

from tests.browser.address import is_at
from tests.samples import expression_table

pytestmark = pytest.mark.served

GOLUB = "Leukaemia (Golub)"


def field(tab, label):
    return tab.page.locator(f'input[aria-label="{label}"]').first


def visit(tab, page, words):
    tab.go_to(page)
    tab.sees(words)


def test_a_new_threshold_and_its_methods_paragraph_outlast_back_and_forward(open_tab):
    tab = open_tab("report")
    visit(tab, "Explore", "By rank")
    tab.enter("Threshold", 0.01)
    tab.uses("Benjamini-Hochberg", "1%")
    tab.page.go_back()
    tab.sees("The whole report")
    expect(tab.main.get_by_test_id("stText").first).to_contain_text("0.01")
    expect(field(tab, "Threshold")).to_have_value("0.01")
    is_at(tab, "/report", threshold="0.01")
    tab.enter("Threshold", 0.05)
    is_at(tab, "/report")
    tab.page.go_forward()
    tab.uses("Benjamini-Hochberg", "5%")
    expect(field(tab, "Threshold")).to_have_value("0.05")
    is_at(tab, "/")


def test_a_setting_that_is_changed_just_before_back_is_kept(open_tab):
    """On a busy server, Back stops the run of the change before that has begun. Holding its message back does too."""
    tab = open_tab("report")
    visit(tab, "Explore", "By rank")
    tab.page.evaluate(
        """() => {
            const send = WebSocket.prototype.send;
            WebSocket.prototype.send = () => { WebSocket.prototype.send = send; window.heldBack = true; };
        }"""
    )
    tab.enter("Threshold", 0.01)
    tab.page.wait_for_function("window.heldBack")
    while "/report" not in tab.page.url:
        tab.page.go_back()
    tab.sees("The whole report")
    expect(tab.main.get_by_test_id("stText").first).to_contain_text("at 0.01", timeout=10_000)
    is_at(tab, "/report", threshold="0.01")


def test_a_links_settings_do_not_come_back_over_an_upload(open_tab):
    tab = open_tab("?data=Leukaemia+(Golub)&method=Holm&odds=2.5")
    tab.uses("Holm", "5%")
    tab.upload(("genes.csv", expression_table().to_csv(index=False).encode()))
    tab.sees("of 2,000 tests")
    tab.choose("Adjustment method", "Hochberg")
    tab.uses("Hochberg", "5%")
    tab.page.go_back()
    tab.page.get_by_text("Your data and settings stay as they are").wait_for()
    is_at(tab, "/", data="Your upload", method="Hochberg", odds="2.5")
    tab.enter("Threshold", 0.1)
    tab.uses("Hochberg", "10%")
    expect(tab.main.get_by_text("of 2,000 tests").first).to_be_visible()


def test_a_minimum_effect_stays_in_the_address_on_every_page_and_outlasts_a_reload(open_tab):
    file = ("genes.csv", expression_table().to_csv(index=False).encode())
    tab = open_tab()
    tab.upload(file)
    tab.sees("of 2,000 tests")
    fold_change = tab.main.locator(".st-key-least_effect input")
    fold_change.fill("1.5")
    fold_change.press("Enter")
    tab.sees("1.5-fold")
    answer = tab.main.get_by_text("of 2,000 tests").first.inner_text()
    visit(tab, "Report", "The whole report")
    is_at(tab, "/report", data="Your upload", min_effect=str(math.log2(1.5)))
    expect(field(tab, "min_effect")).to_be_hidden()
    tab.page.reload()
    tab.sees("no longer here")
    tab.upload(file)
    tab.sees("The whole report")
    visit(tab, "Explore", answer)
    expect(fold_change).to_have_value("1.5")


def test_a_pages_own_settings_are_there_on_coming_back_to_it(open_tab):
    tab = open_tab("local-fdr?local_threshold=0.3")
    visit(tab, "Explore", "By rank")
    visit(tab, "Local FDR", "Densities")
    tab.enter("Local FDR under", 0.1)
    tab.sees("local FDR under 0.1")
    visit(tab, "Report", "The whole report")
    tab.choose("Showing", GOLUB)
    tab.sees("3,051")
    tab.page.evaluate("history.go(2 - history.length)")
    tab.sees("Densities")
    tab.sees("local FDR under 0.1")
    expect(field(tab, "Local FDR under")).to_have_value("0.1")
    is_at(tab, "/local-fdr", data=GOLUB, local_threshold="0.1")


def test_back_leads_through_the_lessons_to_the_same_analysis(open_tab):
    tab = open_tab("?threshold=0.2")
    visit(tab, "Learn", "Exercise 1.")
    first = tab.main.get_by_role("heading").first.inner_text()
    tab.main.get_by_role("button", name="Next:").click()
    is_at(tab, "/learn", lesson="2 Reading a histogram")
    visit(tab, "Explore", "at an FDR of 20%")
    tab.enter("Threshold", 0.01)
    tab.uses("Benjamini-Hochberg", "1%")
    while "lesson=" not in tab.page.url:
        tab.page.go_back()
        tab.settle()
    tab.sees("Exercise 1.")
    tab.page.go_back()
    tab.sees(first)
    is_at(tab, "/learn")
    visit(tab, "Explore", "at an FDR of 1%")
    is_at(tab, "/", threshold="0.01")

"""Which data an address opens, and that the address then names it."""

import pytest
from playwright.sync_api import expect

from tests.browser.address import is_at
from tests.samples import HEDENFALK, OPENING_EXAMPLE, expression_table

pytestmark = pytest.mark.served


def test_the_opening_example_outlasts_a_new_setting_a_reload_and_back(open_tab):
    tab = open_tab(data=None)
    tab.sees("301 of 8,732")
    is_at(tab, "/", data=OPENING_EXAMPLE)
    tab.choose("Adjustment method", "Holm")
    is_at(tab, "/", data=OPENING_EXAMPLE, method="Holm")
    tab.page.reload()
    tab.sees("of 8,732 tests")
    tab.go_to("Learn")
    tab.sees("Exercise 1.")
    tab.go_to("Report")
    tab.sees("The whole report")
    is_at(tab, "/report", data=OPENING_EXAMPLE, method="Holm")
    open_tab(tab.page.url).sees("mll_leukaemia")
    while "/learn" in tab.page.url or "/report" in tab.page.url:
        tab.page.go_back()
        tab.settle()
    tab.sees("of 8,732 tests")
    is_at(tab, "/", data=OPENING_EXAMPLE, method="Holm")


def test_naming_the_data_does_not_keep_back_from_leaving_the_app(open_tab):
    tab = open_tab(data=None)
    is_at(tab, "/", data=OPENING_EXAMPLE)
    tab.page.go_back()
    assert tab.page.url == "about:blank"


def test_a_link_with_settings_and_no_data_opens_what_it_did(open_tab):
    tab = open_tab("?threshold=0.1", data=None)
    tab.sees("218 of 3,170")
    is_at(tab, "/", data=HEDENFALK, threshold="0.1")


def test_lost_data_is_still_lost_after_a_second_reload(open_tab):
    tab = open_tab("?data=Your+upload&min_effect=1")
    tab.page.reload()
    tab.sees("no longer here")
    is_at(tab, "/", data="Your upload", min_effect="1")
    tab.upload(("genes.csv", expression_table().to_csv(index=False).encode()))
    expect(tab.main.get_by_role("heading").first).to_contain_text("above 2-fold")

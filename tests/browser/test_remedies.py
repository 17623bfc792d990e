"""tests/ui/test_remedies.py holds every remedy to its word. This follows one on the real server."""

import pytest
from playwright.sync_api import expect

from tests.samples import expression_table

pytestmark = pytest.mark.served


def test_a_method_that_takes_no_weights_costs_only_the_weights(open_tab):
    tab = open_tab()
    tab.upload(("genes.csv", expression_table().to_csv(index=False).encode()))
    tab.sees("of 2,000 tests")
    tab.main.get_by_text("Weight by").click()
    tab.sees("without them")
    minimum = tab.page.locator(".st-key-least_effect input")
    minimum.fill("2")
    minimum.press("Enter")
    tab.sees("2-fold")
    tab.choose("Adjustment method", "q-value (Storey)")
    tab.sees("This cannot be analysed yet")
    remedies = tab.main.get_by_role("button", name="Go on without")
    expect(remedies).to_have_text(["Go on without weights"], use_inner_text=True)
    remedies.click()
    tab.sees("of 2,000 tests")
    expect(minimum).to_have_value("2")
    tab.enter("Threshold", 0.1)
    tab.sees("FDR of 10%")
    expect(tab.main.get_by_text("2-fold").first).to_be_visible()

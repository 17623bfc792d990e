"""What Explore shows before any scrolling."""

import numpy as np
import pytest
from playwright.sync_api import expect

from fdr_core import adjust
from tests.samples import csv_of, expression_table

pytestmark = pytest.mark.served

DESKTOP, PHONE = {"width": 1440, "height": 900}, {"width": 390, "height": 800}
TABLE = expression_table(4000).assign(gene=[f"ENSG{i:011}" for i in range(4000)])
TABLE["padj"] = adjust(np.where(TABLE["baseMean"] < TABLE["baseMean"].quantile(0.3), np.nan, TABLE["pvalue"]))
FILE = ("deseq2.csv", csv_of(**TABLE))
# Each piece of text that a user can see, in a component's shadow tree too, and what the fields hold.
WORDS = """() => {
    const pieces = [];
    const isSeen = (element, box) => {
        const style = {opacityProperty: true, visibilityProperty: true, contentVisibilityAuto: true};
        return element.checkVisibility(style) && box.width > 2 && box.height > 2 && box.top < innerHeight;
    };
    const visit = node => {
        if (node.nodeType === Node.TEXT_NODE) {
            const parent = node.parentElement;
            if (parent && isSeen(parent, parent.getBoundingClientRect())) pieces.push(node.data);
        } else if (node.matches?.("input[type=text], input[type=number]")) {
            if (isSeen(node, node.getBoundingClientRect())) pieces.push(node.value || node.placeholder);
        } else if (!node.matches?.(".figure, [data-testid=stDataFrame], [translate=no], style, script")) {
            [...(node.shadowRoot ?? node).childNodes].forEach(visit);
        }
    };
    visit(document.body);
    return pieces.join(" ").split(/\\s+/).filter(word => /[\\p{L}\\p{N}]/u.test(word));
}"""


def last_plot(tab):
    plot = tab.main.locator(".js-plotly-plot").nth(1)
    plot.locator(".main-svg").first.wait_for()
    return plot


def bottom_of(part):
    box = part.bounding_box()
    return box["y"] + box["height"]


def test_the_first_screen_has_few_words_and_leaves_room_for_the_plots(open_tab):
    tab = open_tab(viewport=DESKTOP)
    tab.upload(FILE)
    tab.sees("low-count genes")
    assert bottom_of(last_plot(tab)) < DESKTOP["height"] - 150
    tab.main.get_by_test_id("stDataFrame").wait_for()
    words = tab.page.evaluate(WORDS)
    assert {"Diagnose", "Benjamini-Hochberg", "significant", "low-count", "0.05"} <= set(words)
    assert len(words) <= 100, " ".join(words)
    assert bottom_of(tab.main.get_by_label("Minimum fold change", exact=True)) <= 270

    tab.enter("Minimum fold change", 2)
    tab.sees("the usual filter")
    assert bottom_of(tab.main.get_by_label("Minimum fold change", exact=True)) <= 300


def test_the_choice_between_the_two_meanings_outlasts_a_change_of_its_counts(open_tab):
    tab = open_tab(viewport=DESKTOP)
    tab.upload(FILE)
    tab.enter("Minimum fold change", 2)
    tab.main.get_by_text("the usual filter").click()
    tab.sees("The FDR is not controlled")
    tab.enter("Minimum fold change", 3)
    expect(tab.main.get_by_role("radio", name="estimated above 3-fold")).to_be_checked(timeout=60_000)


def test_several_comparisons_leave_the_plots_on_the_first_screen(open_tab):
    tab = open_tab(viewport=DESKTOP)
    tab.choose("Showing", "Three leukaemia subtypes (Chiaretti)")
    tab.sees("in 3 comparisons")
    assert bottom_of(last_plot(tab)) < DESKTOP["height"]
    tab.main.get_by_role("button", name="All comparisons").click()
    tab.page.get_by_text("Each comparison is its own family:").wait_for()


def test_upload_is_in_sight_once_on_a_phone_and_on_a_desktop(open_tab):
    desktop = open_tab(viewport=DESKTOP)
    expect(desktop.page.get_by_role("button", name="Upload", exact=True)).to_have_count(1)

    phone = open_tab(viewport=PHONE)
    expect(phone.main.get_by_role("button", name="Upload", exact=True)).to_be_in_viewport()
    phone.upload(FILE, within=phone.main)
    phone.sees("of 4,000 tests")

"""Explore's live parts: the dragged threshold, the box, and the zoom."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from statsmodels.stats.multitest import multipletests

from tests.samples import expression_table

pytestmark = pytest.mark.served

TABLE = expression_table(6000)
TABLE["adjusted"] = multipletests(TABLE["pvalue"], method="fdr_bh")[1]

# The name of each drawn point of the volcano plot, and whether it is now painted in a colour other than grey.
PAINTED = """plot => [...plot.querySelectorAll(".trace")].flatMap(group => {
    const trace = group.__data__[0].trace;
    return [...group.querySelectorAll(".point")].map(point => {
        const [red, , blue] = getComputedStyle(point).fill.match(/\\d+/g).map(Number);
        return [trace.hovertext[point.__data__.i].match(/<b>(.*?)</)[1], Math.abs(red - blue) > 50];
    });
})"""


@pytest.fixture
def tab(open_tab):
    tab = open_tab(viewport={"width": 1440, "height": 900})
    tab.upload(("de.csv", TABLE.drop(columns="adjusted").to_csv(index=False).encode()))
    tab.sees("of 6,000 tests")
    tab.plot("volcano")
    return tab


def hold_slider_at(tab, share):
    track = tab.main.get_by_role("slider", name="Threshold").bounding_box()
    tab.page.mouse.move(track["x"] + 0.45 * track["width"], track["y"] + track["height"] / 2)
    tab.page.mouse.down()
    tab.page.mouse.move(track["x"] + share * track["width"], track["y"] + track["height"] / 2, steps=4)
    return float(tab.main.get_by_label("Type a threshold").input_value())


def drag_on(tab, key, start, end):
    """Drag between two corners that are given as shares of the plot, and return the ranges that they span."""
    plot = tab.plot(key)
    area = plot.locator(".nsewdrag").bounding_box()
    ranges = plot.evaluate("plot => [plot.layout.xaxis.range, plot.layout.yaxis.range]")
    for (x, y), press in ((start, tab.page.mouse.down), (end, tab.page.mouse.up)):
        tab.page.mouse.move(area["x"] + x * area["width"], area["y"] + (1 - y) * area["height"], steps=4)
        press()
    return [sorted(np.interp([start[i], end[i]], [0, 1], ranges[i])) for i in (0, 1)]


def shape(tab, key, name):
    return tab.plot(key).evaluate("(plot, name) => plot.layout.shapes.find(shape => shape.name === name)", name)


def assert_stands_at(tab, key, name, axis, value):
    """Check a dragged line's height, or the right edge of dragged shading, to two pixels."""
    area = tab.plot(key).locator(".nsewdrag").bounding_box()
    moved = tab.page.locator(f".st-key-{key} .overlay [data-name='{name}']").bounding_box()
    low, high = tab.plot(key).evaluate(f"plot => plot.layout.{axis}axis.range")
    share = (value - low) / (high - low)
    assert 0 < share < 1
    if axis == "x":
        assert moved["x"] + moved["width"] == pytest.approx(area["x"] + share * area["width"], abs=2)
    else:
        assert moved["y"] == pytest.approx(area["y"] + (1 - share) * area["height"], abs=2)


def test_a_drag_moves_the_count_the_lines_and_the_colours_and_the_rest_follows_on_release(tab):
    threshold = hold_slider_at(tab, 0.7)
    found = TABLE[TABLE["adjusted"] <= threshold]
    assert threshold >= 0.1
    heading = tab.main.get_by_role("heading").first
    live = heading.get_attribute("data-preview")
    assert live.startswith(f"{len(found):,} of 6,000 tests")
    assert "FDR of 5%" in heading.text_content()
    assert_stands_at(tab, "rank", "threshold", "y", np.log10(threshold))
    assert_stands_at(tab, "rank", "significant to the left", "x", len(found))
    assert_stands_at(tab, "volcano", "cutoff", "y", -np.log10(found["pvalue"].max()))
    painted = dict(tab.plot("volcano").evaluate(PAINTED))
    assert {name for name, is_painted in painted.items() if is_painted} == set(found["gene"]) & set(painted)
    assert tab.plot("volcano").locator(".turned").count() > 5

    tab.page.mouse.up()
    tab.sees(live)
    assert heading.get_attribute("data-preview") is None
    expect(tab.plot("volcano").locator(".turned")).to_have_count(0)
    tab.main.get_by_text("Significant only").click()
    tab.sees(f"{len(found):,} of 6,000 rows")
    download = pd.read_csv(tab.download("CSV"))
    assert set(download["gene"][download["selected"]]) == set(found["gene"])


def test_keys_and_typing_set_the_threshold_and_learnt_weights_wait_for_the_release(tab):
    tab.main.get_by_role("slider", name="Threshold").press("ArrowRight")
    tab.sees("FDR of 5.5%")
    tab.enter("Type a threshold", "5e-8")
    tab.sees("FDR of 5e-8")
    tab.enter("Type a threshold", "7")
    assert "at most 1" in tab.main.get_by_label("Type a threshold").evaluate("field => field.validationMessage")
    tab.enter("Threshold", 0.0123)
    expect(tab.main.get_by_label("Type a threshold")).to_have_value("0.0123")
    tab.main.get_by_text("Weight by").click()
    tab.sees("Weights learnt")
    hold_slider_at(tab, 0.9)
    assert tab.main.get_by_role("heading").first.get_attribute("data-preview").startswith("Let go to count")
    assert tab.plot("volcano").locator(".turned").count() == 0


def test_a_box_takes_every_test_inside_it_to_the_table_and_the_download(tab):
    (left, right), (bottom, top) = drag_on(tab, "volcano", (0.52, 0.6), (0.95, 0.04))
    tab.sees("in the box")
    box = shape(tab, "volcano", "box")
    assert [box["x0"], box["x1"]] == pytest.approx([left, right], abs=(right - left) / 100)
    assert [box["y0"], box["y1"]] == pytest.approx([bottom, top], abs=(top - bottom) / 50)
    heights = -np.log10(TABLE["pvalue"])
    inside = TABLE[TABLE["log2FoldChange"].between(box["x0"], box["x1"]) & heights.between(box["y0"], box["y1"])]
    assert not set(inside["gene"]) <= set(dict(tab.plot("volcano").evaluate(PAINTED))), "None was thinned away."
    tab.sees(f"{len(inside):,} in the box, {(inside['adjusted'] <= 0.05).sum():,} significant")
    expect(tab.main.get_by_test_id("glide-cell-0-0")).to_have_text(inside.nsmallest(1, "pvalue")["gene"].item())
    assert set(pd.read_csv(tab.download("CSV"))["gene"]) == set(inside["gene"])

    tab.main.get_by_role("button", name="in the box").first.click()
    tab.sees("6,000 of 6,000 rows")
    drag_on(tab, "rank", (0.2, 0.5), (0.4, 0.5))
    tab.sees("in the box")
    box, ranks = shape(tab, "rank", "box"), pd.read_csv(tab.download("CSV"))["rank"]
    assert ranks.tolist() == list(range(int(np.ceil(box["x0"])), int(box["x1"]) + 1))
    expect(tab.plot("volcano").locator(".legendtext").last).to_have_text("In the box")


def test_a_zoom_shows_the_thinned_points_and_outlasts_a_changed_setting(tab):
    plot, ranges = tab.plot("volcano"), "plot => [plot.layout.xaxis.range, plot.layout.yaxis.range]"
    whole, before = plot.evaluate(ranges), tab.drawn("volcano")
    known = set(dict(plot.evaluate(PAINTED)))
    expect(tab.main.get_by_text("Thinned")).to_be_visible()
    plot.hover()
    plot.locator("[data-title=Zoom]").click()
    drag_on(tab, "volcano", (0.55, 0.2), (0.7, 0.04))
    tab.wait_for_redraw("volcano", before)
    x, y = zoomed = plot.evaluate(ranges)
    inside = set(TABLE["gene"][TABLE["log2FoldChange"].between(*x) & (-np.log10(TABLE["pvalue"])).between(*y)])
    assert inside - known
    assert inside <= set(dict(plot.evaluate(PAINTED)))
    expect(tab.main.get_by_text("Thinned")).to_have_count(0)
    tab.settle()
    before = tab.drawn("volcano")
    tab.enter("Threshold", 0.2)
    tab.wait_for_redraw("volcano", before)
    assert plot.evaluate(ranges) == zoomed
    tab.main.get_by_role("button", name="Reset zoom").click()
    assert plot.evaluate(ranges) == whole

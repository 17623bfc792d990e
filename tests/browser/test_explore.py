import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect
from statsmodels.stats.multitest import multipletests

from tests.samples import TABLES

pytestmark = pytest.mark.served


def test_upload_change_each_control_and_download(open_tab):
    tab = open_tab()
    tab.sees("94 of 3,170 tests are significant")
    example = {key: tab.drawn(key) for key in ("rank", "z")}
    tab.upload(TABLES / "deseq2.csv")
    tab.sees("23 of 284 tests are significant")
    tab.wait_for_redraw("rank", example["rank"])
    tab.main.get_by_text("By z-value").click()
    tab.wait_for_redraw("z", example["z"])
    for change in (
        lambda: tab.choose("Adjustment method", "Holm"),
        lambda: tab.choose("π0", "Pounds"),
        lambda: tab.enter("Threshold", 0.1),
        lambda: tab.enter("Odds", 4),
    ):
        before = tab.drawn("z")
        change()
        tab.wait_for_redraw("z", before)
        tab.settle()

    tab.enter("Search", "gene61")
    tab.sees("1 of 300 rows")
    table = pd.read_csv(tab.download("CSV"))
    assert len(table) == 300
    table = table.dropna(subset="pvalue")
    selected, adjusted = multipletests(table["pvalue"], 0.1, "holm")[:2]
    raw = table["pvalue"] * (285 - table["pvalue"].rank())
    assert table["selected"].tolist() == selected.tolist()
    assert_allclose(table["adjusted_p"], adjusted, rtol=1e-12)
    assert_allclose(table["fdr"], (2 * table["pvalue"].mean() * raw).clip(upper=1), rtol=1e-12)
    assert_allclose(table["z"], table["stat"], rtol=1e-9)
    assert_allclose(table["fdr_lower_bound"], 1 / (1 + 4 * np.exp(table["stat"] ** 2 / 2)), rtol=1e-8)


def test_settings_live_in_the_url_and_data_survives_other_pages(open_tab):
    tab = open_tab()
    tab.choose("Adjustment method", "Bonferroni")
    tab.sees("2 of 3,170")
    tab.enter("Threshold", "5e-8")
    tab.sees("0 of 3,170")
    open_tab(tab.page.url).uses("Bonferroni", "5e-8")
    tab.upload(TABLES / "deseq2.csv")
    tab.sees("of 284 tests")
    tab.go_to("Learn")
    tab.sees("Why not just take")
    tab.go_to("Report")
    tab.sees("284 tests were adjusted for multiple testing by the Bonferroni procedure")
    tab.sees("rate at 5e-08")


def test_hover(open_tab):
    tab = open_tab("?data=Five+p-values+(Murray+and+Blume)&threshold=0.07")
    tab.sees("2 significant tests have an FDR estimate above 0.07")
    plot = tab.plot("rank")
    plot.locator(".trace").nth(2).locator(".point").nth(2).hover(force=True)
    hover = (
        "Feature 3Rank 3, z = 1.96, significantRaw p: 0.05Adjusted p: 0.0637FDR estimate: 0.0833 (the list up to here)"
        "Lower bound: 0.128 (this test alone)"
    )
    expect(plot.locator(".hovertext")).to_have_text(hover)


def test_markup_in_a_file_name_a_header_and_a_gene_name_stays_text(open_tab):
    gene = '![x](http://127.0.0.1:1/a.png) <a href="http://127.0.0.1:1/b">`g`</a> www.example.org'
    header = "pvalue **bold** [l](http://127.0.0.1:1/c) <img src=d.png>"
    data = pd.DataFrame({"gene": [gene, "<b>h</b>"], "set": [":red[x] $y$"] * 2, header: [0.001, 0.9]}).to_csv(
        index=False
    )
    tab = open_tab()
    tab.upload(("**b** ![i](e.png) <img src=f.png>.csv", data.encode()))
    tab.sees("**b** ![i](e.png) <img src=f.png>.csv")

    def assert_no_markup():
        assert tab.main.locator("img, a[href*='127.0.0.1:1/'], a[href*='example.org'], .katex").count() == 0
        assert tab.main.locator("strong", has_text="bold").count() == 0

    tab.main.get_by_text("change", exact=True).click()
    tab.sees("2 rows and 3 columns")
    tab.sees(header)
    tab.choose("Groups", "set")
    tab.sees("groups from")
    plot = tab.plot("rank")
    plot.locator(".point").first.hover(force=True)
    expect(plot.locator(".hovertext")).to_contain_text(gene[:65])
    assert_no_markup()
    tab.go_to("Decide")
    tab.main.get_by_role("tab", name="Why not my gene?").click()
    tab.enter("Find a feature", "a.png")
    tab.main.get_by_role("heading", name=gene[:50]).wait_for()
    assert_no_markup()
    tab.upload(("bad.csv", f'gene,"{header}"\na,0.1\nb,0.2\nc,![x](g.png)\n'.encode()))
    tab.sees("![x](g.png)")
    assert_no_markup()
    assert not [url for url in tab.requests if re.search(r"/[a-g]\.png$", url)]


def test_a_phone_needs_no_sideways_scrolling(open_tab):
    tab = open_tab(viewport={"width": 390, "height": 800}, color_scheme="dark")
    assert tab.plot("rank").bounding_box()["width"] <= 390
    assert tab.main.evaluate("main => main.scrollWidth <= main.clientWidth")

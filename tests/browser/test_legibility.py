import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.samples import TABLES

pytestmark = pytest.mark.served

PAGES = ("Explore", "Diagnose", "Local FDR", "Compare", "Decide", "Report", "Learn")
WCAG_A_AND_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]


def violations(tab):
    """What axe-core finds on the page, once that has come to rest."""
    tab.settle()
    tab.page.wait_for_function("!document.querySelector('[data-stale=true]') && !document.getAnimations().length")
    tab.page.wait_for_function("!document.querySelector('.js-plotly-plot:not(:has(.main-svg))')")
    found = Axe().run(tab.page, options={"runOnly": WCAG_A_AND_AA}).response
    assert "color-contrast" in {rule["id"] for rule in found["passes"]}
    return {
        (rule["id"], node["html"][:200]): f"{tab.page.title()}: {node['failureSummary']}"
        for rule in found["violations"]
        for node in rule["nodes"]
    }


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.parametrize("file", [None, "filtered.csv"], ids=["the opening example", "a file with warnings"])
def test_every_page_meets_wcag_aa(open_tab, theme, file):
    tab, found = open_tab(data=None, viewport={"width": 1280, "height": 2400}, color_scheme=theme), {}
    if file:
        tab.upload(TABLES / file)
        tab.sees(file)
    for page in PAGES:
        tab.go_to(page)
        tab.page.wait_for_function("title => document.title.startsWith(title)", arg=page)
        found |= violations(tab)
    assert not found, "\n".join(f"{where}\n{why}" for where, why in found.items())


def test_no_control_of_the_local_fdr_is_cut_on_a_small_screen(open_tab):
    tab = open_tab("local-fdr", viewport={"width": 1024, "height": 768})
    tab.upload(TABLES / "deseq2.csv")
    tab.sees("deseq2.csv")
    fields = tab.main.locator("input:not([type=checkbox], [type=file]), [data-testid=stWidgetLabel] p")
    assert fields.count() > 3
    assert fields.evaluate_all("all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.outerHTML)") == []

import hashlib
import re

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect
from statsmodels.stats.multitest import multipletests

from benchmarks.harness.server import serve
from fdr_core import false_discovery_bound
from fdr_explorer import run
from tests.samples import CASES, R_CASES, ROOT, TABLES, expression_table

pytestmark = pytest.mark.served


@pytest.fixture
def cold(open_tab):
    """Opens a deep link as a fresh server's first request."""
    with serve() as server:
        yield lambda path: open_tab(f"{server.url}/{path}")


def test_diagnose_from_a_cold_link(cold):
    tab = cold("diagnose")
    tab.sees("The p-values are inflated as a whole")
    tab.main.get_by_text("Does the estimator matter?").click()
    tab.sees("162 significant by q")
    for key in ("histogram", "qq", "pi0_curve", "pi0_estimators", "q_against_p", "discoveries", "expected_false"):
        assert tab.drawn(key).count(",") > 10
    tab.page.locator(".st-key-Use_smoother button").click()
    tab.sees("Null height at π0 = 0.67")
    tab.go_to("Explore")
    tab.main.get_by_role("button", name="Details").click()
    tab.page.get_by_text("162 tests have q ≤ 0.05").wait_for()


def test_local_fdr_from_a_cold_link(cold):
    answers = R_CASES["wide_z"]
    expected = answers["grenander"]["pct0"]["local_fdr"]
    tab = cold("local-fdr?cutoff=Fixed+share")
    tab.sees("of 3,170 tests have a local FDR under 0.2")
    tab.upload(("scores.txt", "\n".join(map(str, answers["x"])).encode()))
    tab.sees("Which kind is it?")
    tab.choose("Your answer", "z-scores")
    tab.sees(f"{sum(rate < 0.2 for rate in expected)} of 1,000 tests")
    tab.sees("wider than theory's")
    tab.sees("Theoretical null, N(0, 1)")
    assert_allclose(pd.read_csv(tab.download("CSV"))["local_fdr"], expected, atol=2e-3)


def test_from_a_box_on_the_volcano_to_the_bound(open_tab):
    tab = open_tab(
        "decide?data=Leukaemia+(Golub)&question=What+do+I+follow+up%3F", viewport={"width": 1280, "height": 900}
    )
    tab.sees("of these 695 are real")
    area = tab.plot("shortlist_plot").locator(".nsewdrag").bounding_box()
    tab.page.mouse.move(area["x"] + 0.6 * area["width"], area["y"] + 3)
    tab.page.mouse.down()
    tab.page.mouse.move(area["x"] + area["width"] - 3, area["y"] + 0.7 * area["height"], steps=5)
    tab.page.mouse.up()
    tab.main.get_by_text("of these 695").wait_for(state="detached")
    tab.settle()

    shortlist, whole = pd.read_csv(tab.download("CSV")), pd.read_csv(ROOT / "assets/examples/golub.csv")
    inside = (whole["difference"] >= shortlist["difference"].min()) & (whole["pvalue"] <= shortlist["pvalue"].max())
    assert 20 < len(shortlist) == inside.sum()
    assert shortlist["difference"].min() > 0.5
    real = len(shortlist) - false_discovery_bound(whole["pvalue"], inside)
    tab.sees(f"at least {real} of these {len(shortlist)} are real")


def test_a_click_on_the_volcano_asks_about_that_gene(open_tab):
    tab = open_tab(
        "decide?data=Leukaemia+(Golub)&question=Why+not+my+gene%3F", viewport={"width": 1280, "height": 1000}
    )
    tab.plot("feature_volcano").locator(".trace").nth(1).locator(".point").first.click(force=True)
    tab.main.get_by_role("heading", name=re.compile("Zyxin is significant")).wait_for()


def test_the_report_opens_offline(open_tab, browser, tmp_path):
    tab = open_tab("report")
    tab.upload(TABLES / "deseq2.csv")
    tab.sees("284 tests")
    file = tmp_path / "report.html"
    file.write_bytes(tab.download("HTML report").read_bytes())
    page = browser.new_context(offline=True).new_page()
    requests, errors = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(file.as_uri())
    page.locator(".js-plotly-plot").nth(3).locator(".point").first.wait_for()
    assert page.locator("h1").inner_text().startswith("23 of 284 tests are significant at an FDR of 5%")
    assert hashlib.sha256((TABLES / "deseq2.csv").read_bytes()).hexdigest() in page.inner_text("body")
    assert (requests, errors) == ([file.as_uri()], [])
    page.context.close()


def test_the_reports_widest_table_fits_its_page(browser, tmp_path):
    table = expression_table().assign(gene=lambda table: "ENSMUSG0000" + table["gene"])
    run(table, covariate="baseMean", min_effect=0.5, intervals=True, shrink=True).write(tmp_path / "report.html")
    page = browser.new_page()
    page.goto((tmp_path / "report.html").as_uri())
    listing = page.locator("table.top")
    assert listing.locator("th").count() == 10
    assert listing.bounding_box()["width"] <= page.locator("h1").bounding_box()["width"]
    assert listing.locator("th, td").evaluate_all("all => all.every(cell => cell.scrollWidth <= cell.clientWidth + 1)")
    page.close()


def test_a_saved_analysis_reopens_in_another_tab(open_tab):
    first = open_tab("report?method=Holm&pi0=Storey&threshold=0.2&odds=3")
    first.upload(TABLES / "two_families.txt")
    first.choose("Your answer", "pos|p-value")
    first.sees("by the Holm procedure")
    table, saved = (first.download(label).read_bytes() for label in ("CSV", "Saved analysis"))
    second = open_tab()
    second.upload(("mine.fdrx", saved))
    second.uses("Holm", "20%")
    assert second.download("CSV").read_bytes() == table


def test_a_lessons_link_reproduces_it_and_its_data_opens_in_explore(open_tab):
    tab = open_tab("learn?why_tests=300&why_threshold=0.2")
    before = tab.drawn("truth_by_rank")
    tab.sidebar.get_by_role("button", name="Draw again").click()
    tab.wait_for_redraw("truth_by_rank", before)
    tab.settle()
    tab.sidebar.get_by_role("button", name="Link to this").click()
    link = tab.page.get_by_test_id("stPopoverBody").locator("code").inner_text()
    assert open_tab(link).drawn("truth_by_rank") == tab.drawn("truth_by_rank")
    tab.sidebar.get_by_role("button", name="Open in Explore").click()
    tab.sees("of 300 tests")
    tab.page.wait_for_url(re.compile(r"[?&]threshold=0\.2"))
    assert pd.read_csv(tab.download("CSV"))["truth"].value_counts().to_dict() == {"no effect": 270, "real effect": 30}


def test_from_two_files_to_a_downloaded_overlap_and_through_saving(open_tab):
    files = [CASES / f"{name}_vs_WT.csv" for name in ("KO", "Drug")]
    tables = [pd.read_csv(file) for file in files]
    first, second = (set(table["gene"][multipletests(table["PValue"], method="fdr_bh")[0]]) for table in tables)
    tab = open_tab("compare", viewport={"width": 1280, "height": 1000})
    tab.sees("shows another example")
    tab.upload(*files)
    tab.sees("All 300 features matched in both")
    assert set(pd.read_csv(tab.download("CSV"))["feature"]) == first & second
    largest = max(first - second, second - first, first & second, key=len)
    tab.plot("upset").locator(".bars .point").first.click(force=True)
    tab.sees(f"Download all {len(largest)}")
    assert set(pd.read_csv(tab.download("CSV"))["feature"]) == largest

    tab.choose("Adjust", "All as one family")
    tab.sees("All comparisons are one family")
    tab.go_to("Report")
    tab.sees("as one family across 2 comparisons")
    table, saved = (tab.download(label).read_bytes() for label in ("CSV", "Saved analysis"))
    again = open_tab()
    again.upload(("mine.fdrx", saved))
    again.sees("over all comparisons")
    assert again.download("CSV").read_bytes() == table


def test_a_menu_drops_the_example_s_names_when_files_arrive(open_tab):
    tab = open_tab("compare")
    tab.main.get_by_role("tab", name="Effects").click()
    tab.sees("the same way")
    tab.upload(*(CASES / f"{name}_vs_WT.csv" for name in ("KO", "Drug")))
    tab.sees("All 300 features matched in both")
    expect(tab.main.get_by_role("combobox", name="Horizontal")).to_have_value("KO_vs_WT")

"""Users on a server that is busy, full, or out of reach for a while."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks.harness.server import serve
from tests.hosting.servers import secret_table

pytestmark = pytest.mark.served

# Lets a test cut the page's connection, and keep it from coming back.
SWITCH = """
const Real = WebSocket;
window.WebSocket = class extends Real {
    constructor(url, ...rest) { super(window.asleep ? url + "/nowhere" : url, ...rest); window.socket = this; }
};
"""


def test_others_clicks_do_not_delete_a_download_before_it_is_fetched(open_tab, server):
    slow, busy = open_tab(), open_tab()
    slow.page.evaluate("() => { HTMLAnchorElement.prototype.click = function () { window.link = this.href } }")
    slow.main.get_by_role("button", name="CSV").click()
    link = slow.page.wait_for_function("window.link").json_value()
    for threshold in (0.1, 0.2, 0.3):
        busy.enter("Threshold", threshold)
        busy.sees(f"at an FDR of {threshold:.0%}")
    assert server.get(link.removeprefix(server.url)).count(b"\n") == 3171


def test_a_large_download_is_built_in_view_and_then_saved(open_tab):
    tab = open_tab()
    tab.upload(secret_table("gene", 150_000))
    tab.sees("of 150,000 tests")
    tab.main.get_by_role("button", name="Excel").click()
    tab.sees("Save the file")
    assert len(pd.read_excel(tab.download("Save the file"), engine="calamine")) == 150_000


@pytest.mark.parametrize(("seconds", "then"), [("600", "at an FDR of 10%"), ("1", "no longer here")])
def test_after_a_sleep_the_data_is_there_or_its_loss_is_told(open_tab, seconds, then):
    with serve(STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL=seconds) as server:
        tab = open_tab(server.url)
        tab.page.add_init_script(SWITCH)
        tab.page.reload()
        tab.sees("of 3,170 tests")
        tab.upload(secret_table("gene", 50))
        tab.sees("of 50 tests")
        tab.page.evaluate("window.asleep = true; window.socket.close()")
        tab.page.wait_for_timeout(3000)
        tab.page.evaluate("window.asleep = false")
        tab.page.wait_for_selector("[data-test-connection-state=CONNECTED]")
        tab.enter("Threshold", 0.1)
        tab.sees(then)
        expect(tab.main.get_by_text("of 3,170 tests")).to_have_count(0)
        tab.page.reload()
        tab.sees("no longer here")

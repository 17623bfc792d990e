"""Uploads and downloads that are slow, or have stopped."""

import http.client
from urllib.parse import urlsplit

import pytest

from tests.hosting.servers import MB, secret_table, serve_after, serve_with_use, traced_calls

pytestmark = pytest.mark.served


def test_slow_downloads_hold_no_copies_of_the_file(open_tab, server):
    tab, file = open_tab(), secret_table("gene", 1_200_000)
    tab.go_to("Report")
    tab.sees("Reproduce the table")
    tab.upload(file)
    tab.sees(file[0])
    tab.page.evaluate("() => { HTMLAnchorElement.prototype.click = function () { window.link = this.href } }")
    tab.main.get_by_role("button", name="Input").click()
    link = urlsplit(tab.page.wait_for_function("window.link").json_value())
    before, connections = server.process.memory_info().rss, []
    for _ in range(8):
        connections.append(connection := http.client.HTTPConnection("127.0.0.1", server.port, timeout=60))
        connection.request("GET", link.path, headers={"Accept-Encoding": "gzip"})
    responses = [connection.getresponse() for connection in connections]
    server.get("_stcore/health")
    assert server.process.memory_info().rss - before < 2 * len(file[1])
    assert all(response.read() == file[1] for response in responses)


def stall_an_upload(tab, server, n_bytes):
    """Send the start of an upload as this tab would, and then nothing more."""
    tab.page.route("**/upload_file/**", lambda route: route.abort())
    with tab.page.expect_request("**/upload_file/**") as begun:
        tab.upload(("slow.csv", b"p\n0.5\n"))
    headers = begun.value.all_headers()
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
    start = b'--x\r\nContent-Disposition: form-data; name="file"; filename="slow.csv"\r\n\r\n' + b"0.5\n" * 2 * MB
    cookies = "; ".join(f"{cookie['name']}={cookie['value']}" for cookie in tab.context.cookies())
    stated = {"Content-Type": "multipart/form-data; boundary=x", "Content-Length": str(n_bytes)}
    proof = {"Cookie": cookies, "X-Xsrftoken": headers["x-xsrftoken"]}
    connection.request("PUT", urlsplit(begun.value.url).path, start, stated | proof)
    return connection


def test_a_stalled_upload_keeps_no_room_from_the_next(open_tab, tmp_path):
    with serve_with_use(120, tmp_path / "gauge") as server:
        stalled = stall_an_upload(open_tab(server.url), server, 29 * MB)
        tab = open_tab(server.url, patience_seconds=45)
        tab.upload(secret_table("gene", 400_000))
        tab.sees("of 400,000 tests")
        stalled.close()
        tab.enter("Threshold", 0.1)
        tab.uses("Benjamini-Hochberg", "10%")
        assert traced_calls(server) == []


def test_an_upload_that_has_gone_silent_is_dropped(open_tab):
    with serve_after(["from fdr_explorer.ui.server import upload_gate", "upload_gate._SILENCE_SECONDS = 2"]) as server:
        assert stall_an_upload(open_tab(server.url), server, 29 * MB).getresponse().status == 408

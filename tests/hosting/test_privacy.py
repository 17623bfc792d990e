import logging
import sys
import time
import urllib.error

import psutil
import pytest

from benchmarks.harness.classroom import hold_class
from benchmarks.harness.server import serve
from fdr_explorer.ui.server import record_without_messages
from tests.hosting.servers import secret_table, serve_watched, upload_bytes

pytestmark = pytest.mark.served


def is_served(server, link):
    try:
        return bool(server.get(link))
    except urllib.error.HTTPError:
        return False


def test_two_users_see_only_their_own_data_and_it_goes_when_they_do(open_tab, tmp_path):
    with serve_watched(held := tmp_path / "held", STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL="1") as server:
        if hasattr(psutil, "RLIMIT_FSIZE"):
            # Spooling an upload or building a download on disk would now fail.
            server.process.rlimit(psutil.RLIMIT_FSIZE, (500_000, 500_000))
        alpha, beta = open_tab(server.url), open_tab(server.url)
        alpha.upload(secret_table("alphagene", 50_000))
        alpha.sees("of 50,000 tests")
        beta.enter("Threshold", 0.1)
        beta.sees("218 of 3,170")
        beta.upload(secret_table("betagene", 500))
        beta.sees("of 500 tests")
        assert "alphagene" not in beta.page.content()
        assert b"alphagene" not in beta.download("CSV").read_bytes()
        assert alpha.download("Parquet").stat().st_size > 500_000
        with alpha.page.expect_download() as started:
            alpha.main.get_by_role("button", name="CSV").click()
        link = started.value.url.removeprefix(server.url)
        assert server.get(link).count(b"alphagene") == 50_000
        beta.upload(("betagene.csv", b"gene,p\na,0.1\nb,0.2\nc,betagene\n"))
        beta.sees("cannot be analysed")
        assert "alphagene" in held.read_text()

        alpha.close()
        beta.close()
        deadline = time.monotonic() + 60
        while ("agene" in held.read_text() or is_served(server, link)) and time.monotonic() < deadline:
            time.sleep(0.5)
        assert ("agene" in held.read_text(), upload_bytes(server), is_served(server, link)) == (False, 0, False)
        assert not [path for path in server.folder.rglob("*") if path.is_file() and b"agene" in path.read_bytes()]


def test_a_logged_exception_keeps_its_place_but_not_its_message():
    cell = "BRCA1"
    try:
        float(cell)
    except ValueError:
        record = record_without_messages("app", logging.ERROR, "", 0, "Failed on %s", (cell,), sys.exc_info())
    logged = logging.Formatter().format(record)
    assert "ValueError" in logged
    assert "float(cell)" in logged
    assert cell not in logged


def test_the_app_listens_on_loopback_only(server):
    listening = [c.laddr.ip for c in server.process.net_connections() if c.status == psutil.CONN_LISTEN]
    assert listening == ["127.0.0.1"]
    assert f"running at http://localhost:{server.port}" in server.log


def test_a_class_of_thirty_each_see_their_own_result(server):
    students = hold_class(server, 30)
    assert [fault for student in students for fault in student.faults] == []
    assert sum(len(student.latencies) for student in students) == 135


FAULTY = """
import rich
from fdr_explorer import start
from fdr_explorer.ui import explore

explore.show_plots = lambda work: float(work.reading.feature_names(work.result.rows[:1])[0])
start.main()
"""


def test_the_real_servers_log_has_a_faults_place_but_no_cell_though_rich_is_there(open_tab):
    with serve((sys.executable, "-c", FAULTY, "--port", "{port}", "--no-browser")) as server:
        tab = open_tab(server.url)
        tab.upload(secret_table("secretgene", 50))
        tab.sees("of 50 tests")
        tab.sees("Something went wrong")
        assert ("met a ValueError" in server.log, "secretgene" in server.log) == (True, False)

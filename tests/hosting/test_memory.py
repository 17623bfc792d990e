"""Users of a server whose memory is short."""

import sys

import pytest
from playwright.sync_api import expect

from benchmarks import data
from benchmarks.harness.bystander import bystander
from benchmarks.harness.server import serve
from benchmarks.measuring import peak_mb
from fdr_explorer.ui.learn import LESSONS
from tests.hosting.control_groups import V2, lay_out
from tests.hosting.servers import (
    MB,
    is_freed,
    secret_table,
    serve_after,
    serve_watched,
    serve_with_use,
    traced_calls,
    upload_bytes,
)

pytestmark = pytest.mark.served


def short_rows(n_rows):
    return "short.csv", b"p\n" + b"".join(b"0.%03d\n" % n for n in range(1, 1000)) * (n_rows // 999)


def says_waiting_is_no_use(tab, text):
    tab.sees(text)
    expect(tab.main.get_by_text("try again")).to_have_count(0)


@pytest.mark.parametrize("file", [secret_table("long", 400_000), short_rows(400_000)], ids=["bytes", "rows"])
def test_an_upload_that_can_never_fit_says_so_and_leaves_the_earlier_data(open_tab, file, tmp_path):
    with serve_watched(held := tmp_path / "held", FDR_EXPLORER_MAX_MEMORY_MB="1") as server:
        tab = open_tab(server.url)
        tab.upload(secret_table("gene", 50))
        tab.sees("of 50 tests")
        tab.upload(file, answer=None)
        says_waiting_is_no_use(tab, "Your file was not taken")
        tab.enter("Threshold", 0.1)
        tab.uses("Benjamini-Hochberg", "10%")
        tab.sees("of 50 tests")
        assert (is_freed(file[0], held), upload_bytes(server), " met a " in server.log) == (True, 0, False)


def test_data_that_is_replaced_or_removed_is_freed(open_tab, tmp_path):
    with serve_watched(held := tmp_path / "held") as server:
        tab = open_tab(server.url)
        tab.upload(secret_table("replaced", 500))
        tab.sees("of 500 tests")
        tab.go_to("Local FDR")
        tab.sees("Every test")
        tab.go_to("Explore")
        tab.upload(secret_table("removed", 50))
        tab.sees("of 50 tests")
        assert is_freed("replaced", held)
        assert "removed" in held.read_text()
        tab.sidebar.get_by_role("button", name="Files").click()
        tab.page.get_by_role("button", name="Remove").click()
        tab.sees("of 8,732 tests")
        assert is_freed("removed", held)


def test_an_upload_to_a_full_server_can_be_tried_again_if_others_fill_it(open_tab, tmp_path):
    with serve_with_use(1000, gauge := tmp_path / "gauge") as server:
        tab = open_tab(server.url)
        tab.upload(secret_table("gene", 50))
        tab.sees("of 50 tests")
        gauge.write_text("740")
        tab.upload(short_rows(400_000), answer=None)
        says_waiting_is_no_use(tab, "beside the data that you have loaded")
        open_tab(server.url)
        tab.upload(short_rows(400_000), answer=None)
        tab.sees("Try again in a few minutes")
        tab.sees("of 50 tests")
        gauge.write_text("0")
        tab.upload(short_rows(400_000))
        tab.sees("of 399,600 tests")


def test_fits_reports_downloads_and_lessons_are_held_to_the_budget(open_tab, tmp_path):
    with serve_with_use(100, gauge := tmp_path / "gauge") as server:
        tab = open_tab(server.url)
        tab.upload(short_rows(200_000))
        tab.sees("of 199,800 tests")
        gauge.write_text("99")
        tab.enter("Threshold", 0.1)
        tab.uses("Benjamini-Hochberg", "10%")
        tab.main.get_by_role("button", name="CSV").click()
        tab.sees("no room for this download")
        tab.go_to("Local FDR")
        tab.sees("no room for this calculation")
        tab.go_to("Report")
        tab.sees("Reproduce the table")
        tab.main.get_by_role("button", name="HTML report").click()
        tab.sees("no room for this download")
        gauge.write_text("0")
        tab.build("HTML report")
        for lesson, link in ((9, "pi0_tests=5,000&pi0_repeats=1,000"), (10, "fits_tests=5,000&fits_repeats=1,000")):
            title = next(title for title in LESSONS if title.startswith(f"{lesson} "))
            tab.page.goto(f"{server.url}/learn?lesson={title}&{link}")
            says_waiting_is_no_use(tab, "no room for this calculation")
        assert traced_calls(server) == []


@pytest.mark.skipif(sys.platform != "linux", reason="The peak is read from /proc.")
def test_one_download_after_another_stays_within_the_budget(open_tab, tmp_path):
    file = data.scan_file(tmp_path, 10**6)
    with serve() as server:
        budget = server.process.memory_info().rss // MB + 720
    with serve(FDR_EXPLORER_MAX_MEMORY_MB=str(budget)) as server:
        tab = open_tab(server.url, patience_seconds=90)
        tab.go_to("Report")
        tab.sees("Reproduce the table")
        tab.upload(file)
        tab.sees(file.name)
        assert tab.download("Input").read_bytes() == file.read_bytes()
        for label in ("HTML report", "CSV", "Parquet", "TSV"):
            tab.build(label)
            saved = tab.download("Save the file")
        assert saved.read_bytes().count(b"\n") == 10**6 + 1
        assert peak_mb(server.process.pid) * 1e6 / MB <= budget


@pytest.mark.skipif(sys.platform != "linux", reason="Control groups are Linux's.")
def test_the_default_budget_follows_the_control_group(open_tab, tmp_path):
    lay_out(tmp_path, "0::/job/step", V2, {"job/memory.max": 10 * MB, "job/step/memory.max": "max"})
    lines = ["from fdr_explorer.ui.server import machine", f"machine._PROCESS = machine.Path({str(tmp_path)!r})"]
    with serve_after(lines) as server:
        tab = open_tab(server.url)
        tab.upload(short_rows(400_000))
        tab.sees("Your file was not taken")


def test_large_work_waits_only_for_room_and_a_bystander_never_does(open_tab, tmp_path):
    hold = tmp_path / "hold"
    slow_sort = [
        "import os, time; from fdr_explorer.files import budget; from fdr_explorer.study import sorted_tests",
        "sort = sorted_tests.SortedTests.of",
        "def held(reading, key):",
        "    budget.foresee_work(reading.table.n_rows)",
        f"    while reading.table.n_rows > 10**5 * 3 and os.path.exists({str(hold)!r}): time.sleep(0.05)",
        "    return sort(reading, key)",
        "sorted_tests.SortedTests.of = held",
    ]
    hold.touch()
    with serve_with_use(110, tmp_path / "gauge", *slow_sort) as server:
        first, small, *waiting = (open_tab(server.url) for _ in range(4))
        first.upload(short_rows(400_000))
        first.main.get_by_text("Sorting").wait_for()
        small.upload(short_rows(160_000))
        small.sees("of 159,840 tests")
        for tab in waiting:
            tab.upload(short_rows(300_000))
            tab.main.get_by_text("Yours starts when there is room").wait_for()
        with bystander(server) as waits:
            pass
        assert waits
        hold.unlink()
        for tab in waiting:
            tab.sees("of 299,700 tests")

"""A hosted app: a class at once, and memory over many visits."""

import contextlib
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import data
from benchmarks.harness.browser import Tab, chromium
from benchmarks.harness.bystander import bystander
from benchmarks.harness.classroom import hold_class
from benchmarks.harness.server import Server, serve
from benchmarks.measuring import peak_mb, print_table
from fdr_core import adjust

_STUDENTS = 30
_VISITS = 30
_UNTIL_FREED_SECONDS = 13


def _resident_mb(server: Server) -> float:
    return server.process.memory_info().rss / 1e6


def _teach(server: Server, size: int, pause: float) -> tuple[list[float], int, float]:
    """The latencies, the number of faults, and the memory that the students added."""
    held: list[float] = []
    before = _resident_mb(server)
    students = hold_class(server, size, pause, lambda: held.append(_resident_mb(server)))
    return (
        [s for student in students for s in student.latencies],
        sum(len(s.faults) for s in students),
        held[0] - before,
    )


def lecture(folder: Path) -> None:
    rows = []
    for n_processes, pause in ((1, 0), (2, 0), (2, 10)):
        label = f"A click every {pause} s" if pause else "All in the same instant"
        with contextlib.ExitStack() as stack, ThreadPoolExecutor() as pool:
            servers = [stack.enter_context(serve()) for _ in range(n_processes)]
            for server in servers:
                # A first visitor pays for imports, once per process.
                hold_class(server, 2)
            times, faults, added = zip(
                *pool.map(partial(_teach, size=_STUDENTS // n_processes, pause=pause), servers), strict=True
            )
        latencies = np.concatenate(times)
        median, slow = np.quantile(latencies, [0.5, 0.95])
        rows.append(
            (
                label,
                n_processes,
                latencies.size,
                sum(faults),
                f"{median:.2f}",
                f"{slow:.2f}",
                f"{sum(added) / _STUDENTS:.1f}",
            )
        )
    print_table(("Pace", "Processes", "Requests", "Faults", "Median, s", "95th percentile, s", "MB per user"), rows)


def bystanders(folder: Path) -> None:
    """One user changes the threshold on the example, again and again, while others work on large tables."""
    large, medium, workbook = data.scan_file(folder, 3 * 10**6), data.scan_file(folder, 10**6), folder / "scan.xlsx"
    data.scan(10**6).write_excel(workbook)
    measured: dict[str, tuple[float, list[float]]] = {}
    with serve() as server, chromium() as browser:

        @contextlib.contextmanager
        def meanwhile(what: str) -> Iterator[None]:
            with bystander(server) as waits:
                started = time.perf_counter()
                yield
            measured[what] = time.perf_counter() - started, waits

        first, *others = (Tab(browser, server.url, patience_seconds=300) for _ in range(3))
        with meanwhile("Nothing"):
            time.sleep(10)
        with meanwhile("An upload of 3 million rows"):
            first.upload(large)
            first.sees("of 3,000,000 tests")
        with meanwhile("Its local FDR fits"):
            first.go_to("Local FDR")
            first.sees("Every test")
        for tab in first, *others:
            tab.go_to("Report")
            tab.sees("Reproduce the table")
        for label in ("HTML report", "CSV"):
            with meanwhile(f"Its {label}, built and saved"):
                first.build(label)
                first.download("Save the file")
        with meanwhile("Two uploads of 1 million rows at once"):
            for tab in others:
                tab.upload(medium)
            for tab in others:
                tab.sees(medium.name)
        with meanwhile("An Excel file of 1 million rows, built and saved"):
            others[0].build("Excel")
            others[0].download("Save the file")
        with meanwhile("An upload of such an Excel file"):
            others[1].upload(workbook)
            others[1].sees(workbook.name)
    usual = np.median(measured["Nothing"][1])
    rows = [
        (
            what,
            f"{seconds:.0f}",
            len(waits),
            f"{np.median(waits):.2f}",
            f"{max(waits):.2f}",
            f"{max(waits) / usual:.0f}",
        )
        for what, (seconds, waits) in measured.items()
    ]
    print_table(("Meanwhile", "Its seconds", "Changes", "Median, s", "Longest, s", "Longest ÷ the first median"), rows)


def visits(folder: Path) -> None:
    """Each visit uploads a million rows and closes its tab. Sessions expire after 1 s, not the usual 120."""
    file, rows = data.scan_file(folder, 10**6), []
    with serve(STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL="1") as server, chromium() as browser:
        for visit in range(1, _VISITS + 1):
            tab = Tab(browser, server.url)
            tab.upload(file)
            tab.sees("of 1,000,000 tests")
            during = _resident_mb(server)
            tab.close()
            if visit == 1 or visit % 10 == 0:
                time.sleep(_UNTIL_FREED_SECONDS)
                rows.append((visit, f"{during:,.0f}", f"{_resident_mb(server):,.0f}"))
    print_table(("Visit", "MB with the tab open", "MB after it closed"), rows)


def crowd(folder: Path) -> None:
    """Six users upload 2 million rows at once and then all ask for a CSV file, while a seventh is at work."""
    file, rows = data.scan_file(folder, 2 * 10**6), []
    for budget in (10**6, 2500):
        with serve(FDR_EXPLORER_MAX_MEMORY_MB=str(budget)) as server, chromium() as browser:
            worker, *tabs = (Tab(browser, server.url, patience_seconds=300) for _ in range(7))
            worker.upload(data.scan_file(folder, 20_000))
            worker.sees("of 20,000 tests")
            for tab in tabs:
                tab.upload(file)
            served = [tab for tab in tabs if _ends_in(tab, "of 2,000,000 tests")]
            for tab in served:
                tab.main.get_by_role("button", name="CSV").click()
            n_files = sum(_ends_in(tab, "Save the file") for tab in served)
            worker.enter("Threshold", 0.1)
            worker.sees(f"{(adjust(data.p_values(20_000)) <= 0.1).sum():,} of 20,000 tests")
            peak = peak_mb(server.process.pid) * 1e6 / 2**20
        rows.append((f"{budget:,}" if budget < 10**6 else "None", len(served), n_files, f"{peak:,.0f}"))
    print_table(("Budget, MB", "Uploads analysed", "Files built", "Server's peak MB"), rows)


def _ends_in(tab: Tab, success: str) -> bool:
    """Wait for this text, or else for the server to say that it has no room."""
    wanted = tab.main.get_by_text(success)
    wanted.or_(tab.main.get_by_text("has no room")).first.wait_for()
    tab.settle()
    return wanted.count() > 0

import gc
import os
import re
from urllib.parse import urlencode, urlsplit

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import HealthCheck, settings
from playwright.sync_api import expect

from benchmarks.harness.browser import Tab, chromium, find_chromium
from benchmarks.harness.server import serve
from fdr_explorer.figures import style
from tests.hosting.servers import traced_calls
from tests.samples import HEDENFALK

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# A slow machine can take longer than the usual five seconds to redraw a page.
expect.set_options(timeout=60_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """In CI a skip means that something was not installed, so it fails."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"Skipped in CI: {report.longrepr}"
    return report


def pytest_collection_modifyitems(items):
    """A test that starts a server or installs the product gets longer than the limit in pyproject.toml."""
    for item in items:
        if item.get_closest_marker("served"):
            item.add_marker(pytest.mark.timeout(900 if item.get_closest_marker("install") else 400))


def pytest_collection_finish():
    """Hide the libraries and the collected tests from the garbage collector, which would go through them often."""
    gc.freeze()


@pytest.fixture
def rng():
    """A generator for this test alone, so that its data do not depend on which tests ran before it."""
    return np.random.default_rng(2026)


@pytest.fixture(autouse=True)
def valid_figures(monkeypatch):
    """Validates every figure that a test draws, which the product skips for speed."""
    unchecked = style.figure

    def checked(*arguments, **options):
        figure = unchecked(*arguments, **options)
        go.Figure(figure.to_dict())
        return figure

    monkeypatch.setattr(style, "figure", checked)


@pytest.fixture(scope="session")
def browser():
    if find_chromium() is None:
        pytest.skip("No Chromium or Chrome on the PATH. Install one, or name it in CHROMIUM.")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def server():
    with serve() as running:
        yield running
        assert traced_calls(running) == []


@pytest.fixture
def open_tab(browser, request):
    """Opens tabs on the shared server, or on any URL, and checks that none asked another host for anything."""
    tabs = []

    def opened(path="", data=HEDENFALK, **options):
        url = path if "://" in path else f"{request.getfixturevalue('server').url}/{path}"
        if data and not re.search("[?&]data=|/learn", url):
            url += ("&" if "?" in url else "?") + urlencode({"data": data})
        tabs.append(Tab(browser, url, **options))
        return tabs[-1]

    yield opened
    for tab in tabs:
        tab.close()
    assert {urlsplit(url).hostname for tab in tabs for url in tab.requests} <= {"127.0.0.1", None}

"""The app as a user meets it, in Chromium."""

import contextlib
import os
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Locator, expect, sync_playwright

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]
_IDLE = "[data-testid=stApp][data-test-script-state=notRunning]"


def find_chromium() -> str | None:
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)


@contextlib.contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET)


class Tab:
    """One user's tab, with its own cookies."""

    def __init__(self, browser: Browser, url: str, patience_seconds: int = 60, **options: Any) -> None:
        self.context = browser.new_context(**{"viewport": {"width": 1280, "height": 720}, **options})
        self.context.set_default_timeout(1000 * patience_seconds)
        self.page = self.context.new_page()
        self.requests: list[str] = []
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.goto(url)
        self.main = self.page.get_by_test_id("stMain")
        self.sidebar = self.page.get_by_test_id("stSidebar")
        self.main.get_by_role("heading").first.wait_for()
        self.settle()

    def close(self) -> None:
        self.context.close()

    def settle(self) -> None:
        self.page.wait_for_selector(_IDLE)

    def sees(self, text: str) -> None:
        self.main.get_by_text(text).first.wait_for()
        self.settle()

    def uses(self, method: str, level: str) -> None:
        """Wait until the sidebar names this method, and the headline this error rate, such as "5%"."""
        menu = self.sidebar.get_by_role("combobox", name="Adjustment method")
        expect(menu).to_have_value(method, timeout=60_000)
        self.sees(f" of {level}")

    def go_to(self, page: str) -> None:
        self.page.get_by_role("link", name=page, exact=True).click()

    def upload(
        self, *files: Path | tuple[str, bytes], within: Locator | None = None, answer: str | None = "Replace"
    ) -> None:
        """Upload files. After an earlier upload the app asks what to do, and gets this answer."""
        is_second = not within and self.sidebar.get_by_role("button", name="Files").count()
        chosen: list[Any] = [
            file
            if isinstance(file, Path)
            else {"name": file[0], "mimeType": "application/octet-stream", "buffer": file[1]}
            for file in files
        ]
        (within or self.sidebar).locator("input[type=file]").first.set_input_files(chosen)
        if is_second and answer:
            self.page.get_by_role("dialog").get_by_role("button", name=answer).click()

    def choose(self, label: str, option: str) -> None:
        box = self.page.get_by_role("combobox", name=label).last
        box.wait_for()
        # A run that is still drawing would close the list again.
        self.settle()
        box.scroll_into_view_if_needed()
        box.click()
        entry, more = (self.page.get_by_role("option", name=name, exact=True) for name in (option, "More…"))
        self.page.get_by_role("option").first.wait_for()
        if more.count() and not entry.count():
            more.click()
            self.page.get_by_role("dialog").get_by_role("button", name=option, exact=True).click()
            return
        box.fill(option)
        entry.click()

    def enter(self, label: str, value: object, within: Locator | None = None) -> None:
        field = (within or self.page).locator(f'input[aria-label="{label}"]').first
        field.fill(str(value))
        field.press("Enter")

    def paste(self, text: str) -> None:
        self.sidebar.get_by_role("button", name="Paste").click()
        self.page.get_by_label("Values to analyse").fill(text)
        self.page.get_by_role("button", name="Analyse").click()

    def download(self, label: str, within: Locator | None = None) -> Path:
        with self.page.expect_download() as started:
            (within or self.main).get_by_role("button", name=label).first.click()
        return started.value.path()

    def build(self, label: str) -> None:
        """Ask for a large file, and wait until it can be saved."""
        save = self.main.get_by_role("button", name="Save the file")
        earlier = save.all_inner_texts()
        self.main.get_by_role("button", name=label).first.click()
        (save.filter(has_not_text=earlier[0].split("(")[-1]) if earlier else save).wait_for()
        self.settle()

    def plot(self, key: str) -> Locator:
        plot = self.page.locator(f".st-key-{key} .js-plotly-plot")
        plot.locator(".main-svg").first.wait_for()
        return plot

    def drawn(self, key: str) -> str:
        """What a plot has really drawn, as text that changes whenever it does."""
        return self.plot(key).evaluate("plot => JSON.stringify(plot.data.map(trace => trace.y))")

    def wait_for_redraw(self, key: str, before: str) -> None:
        changed = """([key, before]) => {
            const plot = document.querySelector(`.st-key-${key} .js-plotly-plot`);
            return plot?._fullData && JSON.stringify(plot.data.map(trace => trace.y)) !== before;
        }"""
        self.page.wait_for_function(changed, arg=[key, before])

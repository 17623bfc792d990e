"""Renew the pictures of the README and the walkthrough from the running app: `python -m scripts.pictures`."""

import io
from pathlib import Path

from PIL import Image
from playwright.sync_api import Locator

from benchmarks.harness.browser import Tab, chromium
from benchmarks.harness.server import serve

ROOT = Path(__file__).parents[1]
RESULTS_FILE = ROOT / "assets/examples/mll_leukaemia.csv.gz"

_SCREEN = {"width": 1440, "height": 900}
_FADING_MILLISECONDS = 1500


def save(tab: Tab, name: str, *parts: Locator, margin: int = 0) -> None:
    """Save the screen as docs/NAME.png, cropped to the given parts of the page if there are any."""
    for part in parts:
        part.wait_for()
    tab.settle()
    tab.page.mouse.move(_SCREEN["width"] - 200, 0)  # Nothing there reacts to the pointer.
    tab.page.wait_for_timeout(_FADING_MILLISECONDS)
    picture = Image.open(io.BytesIO(tab.page.screenshot())).convert("RGB")
    if boxes := [box for part in parts if (box := part.bounding_box())]:
        left, top = min(box["x"] for box in boxes), min(box["y"] for box in boxes)
        right, bottom = max(box["x"] + box["width"] for box in boxes), max(box["y"] + box["height"] for box in boxes)
        picture = picture.crop((left - margin, top - margin, right + margin, bottom + margin))
    path = ROOT / "docs" / f"{name}.png"
    # A palette keeps the file small.
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE).save(path, optimize=True)
    print(f"{path.relative_to(ROOT)}: {path.stat().st_size // 1000} kB")


def first_screen(tab: Tab) -> None:
    tab.plot("rank")
    tab.plot("volcano")
    tab.main.locator("canvas").first.wait_for()
    save(tab, "explore")


def walk(tab: Tab) -> None:
    """Take the steps of docs/walkthrough.md that have a picture."""
    headline = tab.main.get_by_role("heading").first
    tab.upload(RESULTS_FILE)
    tab.sees(RESULTS_FILE.name)

    tab.go_to("Diagnose")
    save(tab, "walk-diagnose", headline, tab.plot("histogram"), tab.plot("qq"), margin=8)

    tab.go_to("Explore")
    tab.plot("volcano")
    tab.settle()
    tab.page.locator(".st-key-export_volcano button").first.click()
    editor = tab.page.get_by_role("dialog")
    editor.locator(".sheet[aria-busy=false] > svg").wait_for()
    save(tab, "walk-export", editor)
    editor.get_by_role("button", name="Close", exact=True).click()
    editor.wait_for(state="detached")

    tab.settle()
    tab.main.get_by_role("button", name="Download or copy").click()
    panel = tab.page.get_by_test_id("stPopoverBody")
    panel.get_by_role("button", name="Background").wait_for()
    save(tab, "walk-download", panel)
    tab.page.keyboard.press("Escape")

    tab.go_to("Report")
    copy = tab.main.get_by_role("button", name="Copy the paragraph")
    save(tab, "walk-methods", headline, copy, margin=12)


def main() -> None:
    with serve() as server, chromium() as browser:
        tab = Tab(browser, server.url, viewport=_SCREEN, color_scheme="light")
        first_screen(tab)
        walk(tab)


if __name__ == "__main__":
    main()

"""The app in Chromium, with long tables."""

import statistics
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import fdr_core
from benchmarks import data
from benchmarks.harness.browser import Tab, chromium
from benchmarks.harness.release import COMMIT, serve_release, streamlit_run
from benchmarks.harness.server import serve
from benchmarks.measuring import peak_mb, print_table

_CHANGES = 9
_SCREEN = {"width": 1440, "height": 900}

# Timed inside the page, from the key or click that commits a change to the frame after its plots are drawn.
_STOPWATCH = """keys => {
    const plots = keys.map(key => `.st-key-${key} .js-plotly-plot, .st-key-${key}_plot .js-plotly-plot`)
        .filter(plot => document.querySelector(plot));
    const drawn = () => plots.map(plot => document.querySelector(plot))
        .map(plot => plot?._fullData && JSON.stringify([plot.layout.shapes, plot.data.map(trace => trace.y)]));
    const before = drawn();
    let started;
    for (const kind of ["keydown", "click"]) {
        document.addEventListener(kind, () => { started = performance.now() }, {capture: true});
    }
    window.stopwatch = new Promise((resolve, reject) => {
        setTimeout(() => reject(new Error("A plot did not change.")), 60000);
        const look = () => drawn().every((now, i) => now && now !== before[i])
            ? requestAnimationFrame(() => resolve(performance.now() - started))
            : setTimeout(look, 10);
        look();
    });
}"""

# Each step is timed from the slider's event until the frame is painted.
_DRAG = """async slider => {
    const times = [];
    for (let step = 9; step < 27; step++) {
        await new Promise(resolve => setTimeout(resolve, 100));
        const started = performance.now();
        slider.value = step;
        slider.dispatchEvent(new Event("input"));
        await new Promise(resolve => requestAnimationFrame(() => setTimeout(resolve)));
        times.push(performance.now() - started);
    }
    return times;
}"""

_CONTROLS: dict[str, Callable[[Tab, int], None]] = {
    "Threshold": lambda tab, i: tab.enter("Threshold", 0.052 + i / 500),
    "Method": lambda tab, i: tab.choose("Adjustment method", ("Holm", "Benjamini-Hochberg")[i % 2]),
    "Odds": lambda tab, i: tab.enter("Odds", 2 + i),
}


def _upload(tab: Tab, file: Path, size: int) -> float:
    """Seconds from choosing the file until the right answer and its volcano plot are on screen."""
    selected = int((fdr_core.adjust(data.p_values(size)) <= 0.05).sum())
    started = time.perf_counter()
    tab.upload(file)
    tab.sees(f"{selected:,} of {size:,} tests")
    tab.page.locator("[class*=st-key-volcano] .point").first.wait_for(state="attached")
    return time.perf_counter() - started


def _time_change(tab: Tab, control: str, turn: int) -> float:
    tab.page.bring_to_front()
    tab.page.evaluate(_STOPWATCH, ["rank", "z", *(["volcano"] if control != "Odds" else [])])
    _CONTROLS[control](tab, turn)
    milliseconds = tab.page.evaluate("window.stopwatch")
    tab.settle()
    tab.page.wait_for_timeout(500)
    return milliseconds


def _medians(tabs: Sequence[Tab], control: str, n_changes: int) -> list[float]:
    turns = [[_time_change(tab, control, turn) for tab in tabs] for turn in range(n_changes)]
    return [statistics.median(times) for times in zip(*turns, strict=True)]


def redraw(folder: Path) -> None:
    """A changed control, and a step of the slider, on a table with a volcano plot, beside the last release."""
    rows = []
    with serve() as server, serve_release(folder) as release, chromium() as browser:
        tabs = [Tab(browser, f"{one.url}/?data=Leukaemia+(Golub)", viewport=_SCREEN) for one in (server, release)]
        for size in (3051, 10**6):
            for tab in tabs if size == 10**6 else ():
                tab.choose("Showing", "Breast cancer (Hedenfalk)")
                tab.enter("Threshold", 0.05)
                tab.sees("94 of 3,170")
                _upload(tab, data.scan_file(folder, size), size)
            tabs[1].plot("volcano_plot")
            times = {control: _medians(tabs, control, _CHANGES - 1) for control in _CONTROLS}
            tabs[0].page.bring_to_front()
            slider = tabs[0].main.get_by_role("slider", name="Threshold")
            times["A step of the drag"] = [statistics.median(slider.evaluate(_DRAG)), times["Threshold"][1]]
            slider.dispatch_event("change")
            rows += [(f"{size:,}", what, f"{a:.0f}", f"{b:.0f}", f"{a / b:.2f}") for what, (a, b) in times.items()]
    print_table(("Rows", "Changed", "ms", f"ms at {COMMIT}", "Ratio"), rows)


def overhead(folder: Path) -> None:
    """A new threshold on a list without effects, beside a Streamlit page that computes nothing."""
    with (
        serve(streamlit_run(Path(__file__).with_name("bare_page.py"))) as bare,
        serve() as ours,
        chromium() as browser,
    ):
        urls = {"A bare page": bare.url, "FDR Explorer": f"{ours.url}/?data=Breast+cancer+(Hedenfalk)"}
        tabs = [Tab(browser, url, viewport=_SCREEN) for url in urls.values()]
        for tab in tabs:
            tab.plot("z")
        medians = _medians(tabs, "Threshold", _CHANGES)
    rows = [(name, f"{ms:.0f}", f"{ms / medians[0]:.2f}") for name, ms in zip(urls, medians, strict=True)]
    print_table(("", "ms", "Time ÷ the first"), rows)


def scale(folder: Path) -> None:
    rows, first = [], None
    for size in (10**6, 10**7):
        file = data.scan_file(folder, size)
        with serve() as server, chromium() as browser:
            tab = Tab(browser, f"{server.url}/?data=Breast+cancer+(Hedenfalk)", 300, viewport=_SCREEN)
            times = (
                _upload(tab, file, size),
                statistics.median(_time_change(tab, "Threshold", i) for i in range(5)) / 1000,
            )
            for control in _CONTROLS:
                _time_change(tab, control, 6)
            first, peak, megabytes = first or times, peak_mb(server.process.pid), file.stat().st_size / 1e6
        shown = (f"{seconds:.2f} ({seconds / base:.1f}×)" for seconds, base in zip(times, first, strict=True))
        rows.append((f"{size:,}", f"{megabytes:,.0f}", *shown, f"{peak:,.0f}", f"{peak / megabytes:.1f}"))
    print_table(("Rows", "CSV, MB", "Upload to plots, s", "New threshold, s", "Server's peak MB", "Peak ÷ CSV"), rows)

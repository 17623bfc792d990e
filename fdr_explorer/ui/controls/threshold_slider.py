"""The slider above Explore's plots. assets/threshold.js is the browser's half."""

import streamlit as st

from fdr_explorer.formatting import probability
from fdr_explorer.study.computed import Comparison
from fdr_explorer.ui.controls.buttons import asset
from fdr_explorer.ui.state import links
from fdr_explorer.wording.answer import headlines

_KEY = "threshold_slider"
_STEPS = (
    *(5e-8, 1e-6, 1e-5, 1e-4, 5e-4, 0.001, 0.002, 0.005),
    *(thousandths / 1000 for thousandths in range(10, 100, 5)),
    *(hundredths / 100 for hundredths in (*range(10, 21), 25)),
)
_HTML = """<div class="slider">
<label for="slider">Threshold</label><input type="range" id="slider" min="0" step="1">
<input type="text" inputmode="decimal" aria-label="Type a threshold"><small>Choose before you look.</small>
</div>"""


def steps_around(threshold: float) -> tuple[float, ...]:
    """The thresholds at which the slider stops, which always include the present one."""
    return tuple(sorted({*_STEPS, threshold}))


def threshold_slider(comparison: Comparison) -> None:
    threshold = comparison.result.settings.threshold
    steps = steps_around(threshold)
    data = {
        "threshold": threshold,
        "thresholds": steps,
        "labels": [probability(step, 12) for step in steps],
        "headlines": comparison.cache.latest(headlines, comparison.computed.bare, steps),
    }
    slider = st.components.v2.component("threshold", html=_HTML, css=asset("threshold.css"), js=asset("threshold.js"))
    slider(key=_KEY, data=data, on_chosen_change=_choose, width=400)


def _choose() -> None:
    chosen = st.session_state[_KEY].get("chosen")
    if isinstance(chosen, int | float) and 1e-300 <= chosen <= 1:
        links.choose(threshold=float(chosen))

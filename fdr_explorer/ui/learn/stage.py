"""The parts that all lessons share: controls, the takeaway, and the buttons to go on or to open Explore."""

import uuid
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar
from urllib.parse import urlencode

import numpy as np
import pandas as pd
import streamlit as st

from fdr_core import Settings
from fdr_core.arrays import Bools, Floats
from fdr_core.simulation import Measured
from fdr_explorer.locations import PAGES
from fdr_explorer.study.definition import Study
from fdr_explorer.ui.controls.widgets import IN_URL, set_state
from fdr_explorer.ui.learn import texts
from fdr_explorer.ui.state import data_sets, keys, links

T = TypeVar("T")

PI0_LABEL = "Null share, π0"
MARGIN = "The ± is the margin of the simulation: 95 times in 100, the true rate lies within it."


@dataclass(frozen=True, eq=False)
class Shown:
    """What a lesson returns once it has drawn its picture: its takeaway, and the data that Explore can open."""

    takeaway: str
    p: Floats
    real: Bools | None = None
    z: Floats | None = None
    settings: Settings = field(default_factory=Settings)
    """The settings under which Explore shows the same."""
    detail: Callable[[], None] | None = None
    """Draws what follows the takeaway."""
    on_draw: Mapping[str, object] = field(default_factory=dict)
    """Control values to set when "Draw again" is pressed, so that a random example replaces a fixed one."""
    more_columns: Mapping[str, Floats] = field(default_factory=dict)
    """Further columns for the table that is opened in Explore, besides the p-values and the truth."""


def steps(cell: Any, label: str, values: Sequence[T], default: T, key: str, help: str | None = None) -> T:
    """Draw a slider over a few fixed values, which also limits how large a simulation can be."""
    return cell.select_slider(label, values, default, lambda v: f"{v:,g}", key, help, bind=IN_URL)


def threshold_control(cell: Any, key: str) -> float:
    return steps(cell, "Threshold", (0.01, 0.02, 0.05, 0.1, 0.2), 0.05, key)


def pi0_control(cell: Any, key: str, default: float = 0.9) -> float:
    return cell.slider(PI0_LABEL, 0.0, 1.0, default, 0.05, key=key, bind=IN_URL)


def in_percent(rate: Measured | None, repeats: int) -> str:
    """Write a simulated rate with its 95% margin. One that was never seen gets the upper limit 3/repeats."""
    if rate is None:
        return "–"
    return f"{100 * rate.value:.1f} ± {200 * rate.error:.1f}" if rate.value else f"under {300 / repeats:.2g}"


def draw_control() -> int:
    help = "Each number gives another simulated experiment, and the same number always gives the same one."
    return st.number_input("Draw", 0, 10**9, 1, key=keys.DRAW, help=help, bind=IN_URL)


def finish(shown: Shown, seed: int, text: str, following: str | None) -> None:
    """Draw what comes after a lesson's picture. `following` is the label of the next lesson."""
    st.info(shown.takeaway, icon=":material/lightbulb:")
    if shown.detail:
        shown.detail()
    st.markdown(texts.explanation(text))
    if following:
        st.button(
            f"Next: {following.partition(' ')[2]}",
            "next",
            type="primary",
            icon=":material/arrow_forward:",
            icon_position="right",
            on_click=_go_on,
            args=(following,),
        )
    with st.sidebar:
        st.button(
            "Draw again",
            icon=":material/casino:",
            type="primary",
            width="stretch",
            on_click=set_state,
            kwargs={keys.DRAW: (seed + 1) % 10**9, **shown.on_draw},
        )
        if st.button("Open in Explore", icon=":material/arrow_forward:", width="stretch"):
            _open_in_explore(shown)
        with st.popover("Link to this", icon=":material/link:", width="stretch"):
            query = urlencode({key: st.query_params.get_all(key) for key in st.query_params}, doseq=True)
            st.code(f"{st.context.url or ''}{'?' if query else ''}{query}", None, wrap_lines=True)


def _go_on(label: str) -> None:
    set_state(**{keys.LESSON: label, keys.TO_TOP: True})


def scroll_to_top_if_new() -> None:
    """Scroll to the top of a new lesson. The Next button is at the bottom, and the browser would stay there."""
    with st.sidebar.container():
        if st.session_state.pop(keys.TO_TOP, False):
            script = "document.querySelector('[data-testid=stMain]').scrollTo(0, 0)"
            st.html(f"<script>{script} // {uuid.uuid4()}</script>", unsafe_allow_javascript=True)


def _open_in_explore(shown: Shown) -> None:
    columns: dict[str, Any] = {"feature": [f"Test {i}" for i in range(1, shown.p.size + 1)], "pvalue": shown.p}
    if shown.real is not None:
        columns["truth"] = np.where(shown.real, "real effect", "no effect")
    if shown.z is not None:
        columns["z_score"] = shown.z
    data = pd.DataFrame(columns | dict(shown.more_columns)).to_csv(index=False).encode()
    # Someone who came straight to a lesson has had the usual settings so far.
    st.session_state.setdefault(keys.LAST_SIDEBAR, links.defaults(links.SHARED.values()))
    study = replace(Study.of_file("simulated.csv", data), settings=shown.settings)
    data_sets.bring(data_sets.SIMULATED, data_sets.DataSet(study))
    links.adopt(study)
    st.switch_page(PAGES / "explore.py", query_params={keys.DATA: data_sets.SIMULATED, **links.link_to(study)})

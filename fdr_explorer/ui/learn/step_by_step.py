"""A lesson after Pirinen: a walk through step-up and step-down."""

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fdr_core import analyze
from fdr_core.analysis import GroupResult
from fdr_core.arrays import Bools, Floats
from fdr_core.errors import RefusalError
from fdr_core.simulation import Scenario, Walk, simulate, walk
from fdr_explorer.figures.lessons.procedures import steps_plot
from fdr_explorer.formatting import probability
from fdr_explorer.library import read_table
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.widgets import IN_URL, as_markdown, menu, plain_table, set_state
from fdr_explorer.ui.learn.stage import Shown

_THRESHOLD = 0.05
_PRESET, _VALUES, _STEP = "steps_preset", "steps_p", "steps_step"
_FIRST, _CROWD, _RANDOM, _OWN = "Four p-values", "1,000 from 0.01 to 0.05", "Six at random", "My own"
_PRESETS = {
    _FIRST: "0.014, 0.09, 0.05, 0.16",
    "The same four, and 0.001": "0.014, 0.09, 0.05, 0.16, 0.001",
    "A tie": "0.01, 0.02, 0.02, 0.03",
    _CROWD: "",
    _RANDOM: "",
    _OWN: "0.001, 0.02, 0.3",
}
_PROCEDURES = {"bh": "Benjamini-Hochberg (up)", "hochberg": "Hochberg (up)", "holm": "Holm (down)"}
_MOST_ROWS = 12


def show(controls: DeltaGenerator, seed: int) -> Shown:
    cells = controls.columns([3.5, 3.1, 3.7, 1.1, 1.7], gap="xsmall", vertical_alignment="bottom")
    preset = cells[0].selectbox("Example", list(_PRESETS), key=_PRESET, bind=IN_URL, on_change=_load_preset)
    p, real = _drawn_values(preset, seed)
    typed = cells[1].text_input(
        "p-values",
        _PRESETS[_FIRST],
        300,
        _VALUES,
        placeholder="Drawn at random",
        bind=IN_URL,
        on_change=set_state,
        kwargs={_STEP: None, _PRESET: _OWN},
    )
    with cells[2]:
        method = menu("Method", _PROCEDURES, key="steps_method", bind=IN_URL, on_change=set_state, kwargs={_STEP: None})
    if typed.strip():
        try:
            p, real = read_table(typed.encode(), scale="p").values, None
        except RefusalError as refusal:
            st.error(as_markdown(f"{refusal} Random values are shown instead."))
    analysis = analyze(p, method=method, threshold=_THRESHOLD)
    result = analysis.result_of()
    route = walk(result)
    asked = cells[3].number_input("Step", 1, None, None, key=_STEP, placeholder="Last", bind=IN_URL)
    n_steps = min(asked or route.visits.size, route.visits.size)
    following = n_steps + 1 if n_steps < route.visits.size else 1
    cells[4].button(
        "Next step" if following > 1 else "First step", on_click=set_state, kwargs={_STEP: following}, width="stretch"
    )
    chart(steps_plot(route, n_steps, result.selected), "steps", "The p-values against their cutoffs")
    again = {_PRESET: _CROWD if preset == _CROWD else _RANDOM, _VALUES: "", _STEP: None}
    takeaway = _narrate(result, route, n_steps)
    return Shown(
        takeaway, p, real, settings=analysis.settings, detail=lambda: _table(result, route, n_steps), on_draw=again
    )


def _load_preset() -> None:
    set_state(**{_VALUES: _PRESETS[st.session_state[_PRESET]], _STEP: None})


def _drawn_values(preset: str, seed: int) -> tuple[Floats, Bools | None]:
    if preset == _CROWD:
        return np.random.default_rng(seed).uniform(0.01, 0.05, 1000), None
    draws = simulate(Scenario(n_tests=6, pi0=1 / 3, size=2.3), seed)
    return draws.p[0], draws.real[0]


def _narrate(result: GroupResult, route: Walk, n_steps: int) -> str:
    place, m = int(route.visits[n_steps - 1]), route.p.size
    verdict = "within" if route.meets[place] else "above"
    step = (
        f"Step {n_steps:,}: at rank {place + 1:,}, "
        f"p = {probability(route.p[place])} is {verdict} its cutoff of {probability(route.critical[place])}."
    )
    up = result.method.step == "up"
    if n_steps < route.visits.size:
        return f"{step} So we move on to the next {'smaller' if up else 'larger'} p-value."
    if route.meets[place] != up:
        ending = "No p-value is left"
    elif up:
        ending = "This method stops at the first p-value that passes, and accepts all smaller ones too"
    else:
        ending = "This method stops at the first p-value that fails, and drops all larger ones too"
    return f"{step} {ending}: **{result.n_selected:,} of {m:,}** are significant."


def _table(result: GroupResult, route: Walk, n_steps: int) -> None:
    """Draw the tests, each with its verdict once the walk has reached it."""
    compared, done = set(route.visits[:n_steps].tolist()), n_steps == route.visits.size
    plain_table(
        [
            {
                "Rank": str(place + 1),
                "Raw p": probability(route.p[place]),
                "Its cutoff": probability(route.critical[place]),
                "Within it": ("yes" if route.meets[place] else "no") if done or place in compared else "",
                "Adjusted p": probability(result.adjusted[place]) if done else "",
                "Significant": (":blue-badge[yes]" if result.selected[place] else "no") if done else "",
            }
            for place in range(min(_MOST_ROWS, route.p.size))
        ]
    )

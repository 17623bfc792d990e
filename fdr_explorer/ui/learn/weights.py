"""A lesson after Ignatiadis and others: weights from a covariate favour the tests that have more power."""

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fdr_core import Settings
from fdr_core.simulation import CovariateScenario, Outcomes, study_rules, weighting_rules
from fdr_explorer.figures.lessons.procedures import weighted_cut_plot
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.widgets import IN_URL, menu, plain_table, progress, section
from fdr_explorer.ui.learn.stage import MARGIN, PI0_LABEL, Shown, in_percent, steps, threshold_control

_SHAPES = {"rising": "Where it is high", "peak": "In a narrow band", "useless": "Anywhere: it is useless"}
_RULES = {
    "plain": "No weights",
    "learnt": "Learnt from the covariate",
    "circular": "Made from each test's own result (cheating)",
}
_REPEATS = {"plain": 500, "learnt": 40, "circular": 40}
"""Without weights the FDR is just under the threshold, which takes many repeats to show. Those are quick."""


@st.cache_resource(max_entries=64, show_spinner=False)
def _repeat(scenario: CovariateScenario, threshold: float, seed: int) -> dict[str, Outcomes]:
    """Run the simulation, cached for all users: students ask for the same one, and it holds no user's data."""
    outcomes: dict[str, Outcomes] = {}
    for key, rule in weighting_rules(threshold).items():
        with progress(f"Repeating the experiment: {_RULES[key].lower()}") as report:
            outcomes |= study_rules(scenario, {key: rule}, seed, _REPEATS[key], report)
    return outcomes


def show(controls: DeltaGenerator, seed: int) -> Shown:
    cells = controls.columns([4, 2.3, 2.3, 2.3], vertical_alignment="center")
    with cells[0]:
        shape = menu("Real effects along the covariate", _SHAPES, key="weights_shape", bind=IN_URL)
    scenario = CovariateScenario(
        shape=shape,
        n_tests=steps(cells[1], "Tests", (300, 1000, 5000, 20_000), 5000, "weights_tests"),
        pi0=steps(cells[2], PI0_LABEL, (0.8, 0.9, 0.95, 0.99, 1), 0.9, "weights_pi0"),
    )
    threshold = threshold_control(cells[3], "weights_threshold")
    draw, rules = scenario.draw(np.random.default_rng(seed)), weighting_rules(threshold)
    plain, weighted = (rules[name](draw).result_of() for name in ("plain", "learnt"))
    chart(weighted_cut_plot(draw, plain, weighted), "weighted_cut", "The p-value cutoffs with and without weights")

    def detail() -> None:
        section("On average over repeated experiments")
        with st.container():
            outcomes = _repeat(scenario, threshold, seed)
        plain_table(
            [
                {
                    "Weights": _RULES[key],
                    "FDR, %": in_percent(outcome.fdr, _REPEATS[key]),
                    "Real effects found, %": in_percent(outcome.power, _REPEATS[key]),
                    "Experiments": str(_REPEATS[key]),
                }
                for key, outcome in outcomes.items()
            ]
        )
        st.caption(MARGIN)

    before, after = (int(draw.real[result.rows[result.selected]].sum()) for result in (plain, weighted))
    takeaway = (
        f"With weights, **{after:,}** real effects are found, against **{before:,}** without. "
        f"Of the significant tests, {weighted.n_selected - after:,} of {weighted.n_selected:,} are false with weights, "
        f"and {plain.n_selected - before:,} of {plain.n_selected:,} without."
    )
    more = {"mean_count": (10 ** (4 * draw.covariate)).round(3)}
    return Shown(takeaway, draw.p, draw.real, draw.z, Settings(threshold=threshold), detail, more_columns=more)

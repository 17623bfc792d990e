"""Lesson 8, after Ignatiadis and others: weights from a covariate favour the tests that have more power."""

import numpy as np
import streamlit as st

from fdr_core import Settings
from fdr_core.simulation import CovariateScenario, Outcomes, study_rules, weighting_rules
from fdr_explorer.figures.lessons.procedures import weighted_cut_plot
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.widgets import IN_URL, menu, plain_table, progress, section
from fdr_explorer.ui.learn.stage import Shown, about_chance, in_percent, steps, threshold_control

_SHAPES = {"rising": "Where it is high", "peak": "In a narrow band", "useless": "Anywhere: it is useless"}
_RULES = {
    "plain": "No weights",
    "learnt": "Learnt from the covariate",
    "circular": "Made from each test's own z (cheating)",
}
_REPEATS = 30


@st.cache_resource(max_entries=64, show_spinner=False)
def _repeat(scenario: CovariateScenario, threshold: float, seed: int) -> dict[str, Outcomes]:
    """Run the simulation, cached for all users: students ask for the same one, and it holds no user's data."""
    with progress("Repeating the experiment") as report:
        return study_rules(scenario, weighting_rules(threshold), seed, _REPEATS, report)


def show(seed: int) -> Shown:
    cells = st.columns([3, 2.5, 2.5, 2.5], gap="medium", vertical_alignment="center")
    with cells[0]:
        shape = menu("Along the covariate, real effects lie", _SHAPES, key="weights_shape", bind=IN_URL)
    scenario = CovariateScenario(
        shape=shape,
        n_tests=steps(cells[1], "Tests", (300, 1000, 5000, 20_000), 5000, "weights_tests"),
        pi0=steps(cells[2], "Share of nulls, π0", (0.8, 0.9, 0.95, 0.99, 1), 0.9, "weights_pi0"),
    )
    threshold = threshold_control(cells[3], "weights_threshold")
    draw, rules = scenario.draw(np.random.default_rng(seed)), weighting_rules(threshold)
    plain, weighted = (rules[name](draw).result_of() for name in ("plain", "learnt"))
    chart(weighted_cut_plot(draw, plain, weighted), "weighted_cut", "The cuts with and without weights")

    def detail() -> None:
        section(f"Over {_REPEATS} experiments, in percent", "Each figure is given with its Monte Carlo standard error.")
        with st.container():
            outcomes = _repeat(scenario, threshold, seed)
        plain_table(
            [
                {"Weights": _RULES[key], "FDR": in_percent(o.fdr), "Power": in_percent(o.power)}
                for key, o in outcomes.items()
            ]
        )
        st.caption(
            about_chance(
                _REPEATS, [("Benjamini-Hochberg", "FDR", outcomes[key].fdr) for key in ("plain", "learnt")], threshold
            )
        )

    before, after = (int(draw.real[result.rows[result.selected]].sum()) for result in (plain, weighted))
    takeaway = (
        f"With weights, **{after:,}** real effects are found, against **{before:,}** without. "
        f"False findings make {weighted.n_selected - after:,} of the {weighted.n_selected:,} selected, "
        f"against {plain.n_selected - before:,} of {plain.n_selected:,}."
    )
    more = {"mean_count": (10 ** (4 * draw.covariate)).round(3)}
    return Shown(takeaway, draw.p, draw.real, draw.z, Settings(threshold=threshold), detail, more_columns=more)

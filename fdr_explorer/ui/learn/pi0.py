"""A lesson after Murray and Blume: the estimators of π0 against the truth."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fdr_core import Settings
from fdr_core.pi0 import ESTIMATORS
from fdr_core.simulation import Pi0Study, Scenario, simulate, study_pi0
from fdr_explorer.figures.lessons.accuracy import pi0_error_plot, pi0_mean_plot
from fdr_explorer.files.budget import SIMULATION_PER_TEST, foresee_work
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.widgets import IN_URL, plain_table, progress, section
from fdr_explorer.ui.learn.stage import Shown, steps

_TRUTHS = tuple(tenths / 10 for tenths in range(11))
_USUAL = ("last_hist", "storey", "fndr", "pounds")
_EFFECTS = {
    "Clear: mean z of 3": Scenario(size=3),
    "Weak: mean z of 2": Scenario(size=2),
    "p from Beta(0.3, 1)": Scenario(effect="beta", size=0.3),
    "p uniform up to 0.01": Scenario(effect="uniform", size=0.01),
    "p exponential, rate 20": Scenario(effect="exponential", size=20),
}


@st.cache_resource(max_entries=32, show_spinner=False)
def _study(scenario: Scenario, estimators: tuple[str, ...], seed: int, repeats: int) -> Pi0Study:
    """Run the simulation, cached for all users: students ask for the same one, and it holds no user's data."""
    foresee_work(scenario.n_tests * repeats, SIMULATION_PER_TEST)
    with progress("Estimating π0 in each experiment") as report:
        return study_pi0(scenario, estimators, _TRUTHS, seed, repeats, report)


def show(controls: DeltaGenerator, seed: int) -> Shown:
    cells = controls.columns([3.8, 2, 2, 2, 2.6], vertical_alignment="center")
    effects = cells[0].selectbox("Real effects", list(_EFFECTS), key="pi0_effects", bind=IN_URL)
    n_tests = steps(cells[1], "Tests", (50, 100, 200, 1000, 5000), 200, "pi0_tests")
    focus = steps(cells[2], "True π0", _TRUTHS, 0.8, "pi0_truth")
    repeats = steps(cells[3], "Repeats", (60, 200, 500, 1000), 60, "pi0_repeats")
    shown = (
        cells[4]
        .popover("Estimators", width="stretch")
        .pills(
            "Estimators to compare",
            ESTIMATORS.keys,
            selection_mode="multi",
            default=_USUAL,
            format_func=lambda key: ESTIMATORS[key].label,
            key="pi0_estimators",
            bind=IN_URL,
        )
    )
    scenario, row = replace(_EFFECTS[effects], n_tests=n_tests), _TRUTHS.index(focus)
    estimators = tuple(key for key in ESTIMATORS.keys if key in (shown or _USUAL))
    with st.container():
        study = _study(scenario, estimators, seed, repeats)
    left, right = st.columns(2)
    with left:
        chart(pi0_mean_plot(study, estimators), "pi0_mean", "The estimates against the true π0")
    with right:
        chart(pi0_error_plot(study, estimators, focus), "pi0_error", "The error against the true π0")
    ranking = sorted(estimators, key=lambda key: study.rmse(key)[row])

    def detail() -> None:
        section(f"These estimators at a true π0 of {focus:g}")
        measures = {"Mean": study.mean, "Spread (SD)": study.sd, "Typical error (RMSE)": study.rmse}
        plain_table(
            [
                {"Estimator": ESTIMATORS[key].label, **{name: f"{of(key)[row]:.3f}" for name, of in measures.items()}}
                for key in ranking
            ]
        )

    best, worst = ranking[0], ranking[-1]
    takeaway = (
        f"With {n_tests:,} tests and a true π0 of {focus:g}, {ESTIMATORS[best].name} is typically off by "
        f"**{study.rmse(best)[row]:.3f}**, and {ESTIMATORS[worst].name} by **{study.rmse(worst)[row]:.3f}**, "
        "although its "
        f"mean is {study.mean(worst)[row]:.2f}. You get one experiment, so the spread matters as much as the mean."
    )
    first = simulate(replace(scenario, pi0=focus), seed)
    return Shown(takeaway, first.p[0], first.real[0], first.z[0], Settings(pi0=best), detail)

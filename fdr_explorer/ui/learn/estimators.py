"""A lesson after Strimmer's Figures 5 and 6: every estimator against the truth."""

from dataclasses import replace

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fdr_core.arrays import Floats
from fdr_core.mixture import DENSITIES
from fdr_core.simulation import STRIMMER_MODELS, FitErrors, Scenario, fitters_for, simulate, study_fits
from fdr_explorer.figures.lessons.accuracy import fit_errors_plot
from fdr_explorer.files.budget import SIMULATION_PER_TEST, foresee_work
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.widgets import IN_URL, progress
from fdr_explorer.ui.learn.stage import Shown, steps

_MODELS = {
    **STRIMMER_MODELS,
    "Clear effects: mean z of 3": Scenario(pi0=0.9, size=3),
    "A few overwhelming hits": Scenario(pi0=0.99, size=7),
}


@st.cache_resource(max_entries=32, show_spinner=False)
def _study(scenario: Scenario, statistic: str, seed: int, repeats: int) -> dict[str, FitErrors]:
    """Run the simulation, cached for all users: students ask for the same one, and it holds no user's data."""
    foresee_work(scenario.n_tests * repeats, SIMULATION_PER_TEST)
    with progress("Fitting each experiment") as report:
        return study_fits(scenario, fitters_for(statistic), seed, repeats, report)


def show(controls: DeltaGenerator, seed: int) -> Shown:
    cells = controls.columns([4.5, 3, 3], vertical_alignment="center")
    model = cells[0].selectbox("Simulated data", list(_MODELS), index=1, key="fits_model", bind=IN_URL)
    scenario = replace(_MODELS[model], n_tests=steps(cells[1], "Tests", (200, 1000, 5000), 200, "fits_tests"))
    repeats, on_z = steps(cells[2], "Repeats", (30, 100, 300, 1000), 30, "fits_repeats"), scenario.null_sd != 1
    with st.container():
        study = _study(scenario, "z" if on_z else "p", seed, repeats)
    typical = {key: float(np.median(errors.local)) for key, errors in study.items()}
    ranking = sorted(study, key=typical.__getitem__)

    def of_all(measure: str) -> list[Floats]:
        return [getattr(study[key], measure) for key in ranking]

    panels = {
        "Estimate of π0": (of_all("pi0"), scenario.true_pi0),
        **({"Width of the null": (of_all("scale"), scenario.null_sd)} if on_z else {}),
        "Error of tail FDR": (of_all("tail"), None),
        "Error of local FDR": (of_all("local"), None),
        **({"…where |z| > 2 (local)": (of_all("local_of_strong"), None)} if on_z else {}),
    }
    chart(fit_errors_plot([DENSITIES[key].label for key in ranking], panels), "fit_errors", "Each estimator's errors")
    best, worst = ranking[0], ranking[-1]
    takeaway = (
        f"Here the local FDR of {DENSITIES[best].label} is typically off by **{typical[best]:.3f}**, and that of "
        f"{DENSITIES[worst].label} by **{typical[worst]:.3f}**. "
    ) + ("Only the estimators that fit the width of the null do well." if on_z else "Other data gives another order.")
    first = simulate(scenario, seed)
    return Shown(takeaway, first.p[0], first.real[0], first.z[0])

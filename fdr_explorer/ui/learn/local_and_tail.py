"""Lesson 6, after Strimmer: local against tail FDR, the Grenander estimator, and the wrong null."""

from dataclasses import dataclass, replace

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fdr_core import MixtureFit, fit_mixture
from fdr_core.arrays import Floats
from fdr_core.mixture import majorant
from fdr_core.simulation import STRIMMER_MODELS, Draws, Scenario, TwoGroups, simulate, two_groups, two_groups_of_p
from fdr_explorer.figures.lessons.two_groups import corridor_plot, estimates_and_truth_plot, two_groups_plot
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.widgets import IN_URL
from fdr_explorer.ui.learn.stage import Shown, steps

_LOCAL_THRESHOLD = 0.2


@dataclass(frozen=True, eq=False)
class _Experiment:
    scenario: Scenario
    draws: Draws
    fit: MixtureFit
    on_z: bool

    @property
    def x_title(self) -> str:
        return "|z|" if self.on_z else "p"

    def truth(self, x: Floats) -> TwoGroups:
        return (two_groups if self.on_z else two_groups_of_p)(self.scenario, x)


def show(seed: int) -> Shown:
    views = {"Two groups": _two_groups, "The corridor": _corridor, "Estimates and truth": _estimates}
    cells = st.columns([3, 3.6, 2.4, 2.6], gap="medium")
    view = cells[0].selectbox("Picture", list(views), key="local_view", bind=IN_URL)
    model = cells[1].selectbox("Strimmer's model", list(STRIMMER_MODELS), index=1, key="local_model", bind=IN_URL)
    scenario = replace(
        STRIMMER_MODELS[model], n_tests=steps(cells[2], "Tests", (200, 1000, 5000, 20_000), 1000, "local_tests")
    )
    on_z, draws = scenario.effect == "far", simulate(scenario, seed)
    # Strimmer fits the z-score model's null to the central 75%.
    fit = fit_mixture(draws.z[0], statistic="z", cutoff="pct0") if on_z else fit_mixture(draws.p[0])
    takeaway = views[view](_Experiment(scenario, draws, fit, on_z), cells[3])
    return Shown(takeaway, draws.p[0], draws.real[0], draws.z[0])


def _two_groups(experiment: _Experiment, cell: DeltaGenerator) -> str:
    if experiment.on_z:
        cut = cell.slider("Cut on |z|", 2.0, 9.0, 5.0, 0.25, key="local_z", bind=IN_URL)
        x = np.union1d(np.linspace(0, 11, 441), [cut])
        beyond, taken = x >= cut, np.abs(experiment.draws.z[0]) >= cut
    else:
        cut = cell.slider("Cut on p", 0.01, 0.5, 0.1, 0.01, key="local_p", bind=IN_URL)
        x = np.union1d(np.linspace(1e-6, 1, 400), [cut])
        beyond, taken = x <= cut, experiment.draws.p[0] <= cut
    chart(
        two_groups_plot(x, experiment.truth(x), beyond, cut, experiment.x_title),
        "two_groups",
        "The two groups and a cut",
    )
    at_cut, n_false = experiment.truth(np.array([cut])), int((taken & ~experiment.draws.real[0]).sum())
    return (
        f"Of all that the cut selects, **{at_cut.tail_fdr[0]:.0%}** is false: that is the tail FDR, a ratio of areas "
        f"({n_false:,} of {taken.sum():,} in this draw). A finding right at the cut is false with probability "
        f"**{at_cut.local_fdr[0]:.0%}**: that is the local FDR, a ratio of heights."
    )


def _corridor(experiment: _Experiment, cell: DeltaGenerator) -> str:
    fit = experiment.fit
    help = "Try another π0 than the fitted one."
    pi0 = (
        cell.number_input(
            "Assume π0", 0.05, 1.0, None, 0.05, "%g", "local_pi0", help, placeholder=f"{fit.pi0:.2f}", bind=IN_URL
        )
        or fit.pi0
    )
    p = np.sort(fit.recalibrated_p)
    hull = majorant(p, pi0)
    chart(corridor_plot(p, hull, pi0), "corridor", "The Grenander estimate in its corridor")
    return (
        f"If a share {pi0:.2f} of the tests is null, the curve must stay in the corridor. "
        "The tightest concave curve over the "
        f"data there has **{hull.slopes.size}** straight pieces. Its slope, "
        f"the density, falls to "
        f"{hull.slopes[-1]:.2f}; the local FDR is π0 divided by it."
    )


def _estimates(experiment: _Experiment, cell: DeltaGenerator) -> str:
    fit, draws = experiment.fit, experiment.draws
    x = np.abs(draws.z[0]) if experiment.on_z else draws.p[0]
    naive = fit_mixture(draws.p[0]) if experiment.on_z else None
    wrong = None if naive is None else (np.sort(x), naive.local_fdr[np.argsort(x)])
    figure = estimates_and_truth_plot(fit.curves, experiment.truth(fit.curves.x), experiment.x_title, wrong)
    chart(figure, "estimates_and_truth", "Estimated and true FDRs")
    if naive is None:
        truth = experiment.truth(x)
        local, tail = (
            float(np.abs(getattr(fit, rate) - getattr(truth, rate)).mean()) for rate in ("local_fdr", "tail_fdr")
        )
        return (
            f"The fit finds π0 = **{fit.pi0:.2f}** for a true 0.8. "
            f"Its tail FDRs are off by {tail:.3f} on average, and its local "
            f"FDRs by {local:.3f}: a density is harder to estimate than an area."
        )

    def record(model: MixtureFit) -> str:
        taken = model.local_fdr < _LOCAL_THRESHOLD
        return f"{taken.sum():,} findings, **{(taken & ~draws.real[0]).sum():,} false**"

    return (
        f"At a local FDR under {_LOCAL_THRESHOLD:g}, assuming theory's N(0, "
        f"1) gives {record(naive)}. Fitting the null gives a "
        f"standard deviation of {fit.scale:.2f} for a true 2, and {record(fit)}."
    )

"""A lesson after Strimmer: local against tail FDR, the Grenander estimator, and the wrong null."""

from dataclasses import dataclass, replace

import numpy as np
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


def show(controls: DeltaGenerator, seed: int) -> Shown:
    views = {"Two groups": _two_groups, "The corridor": _corridor, "Estimates and truth": _estimates}
    cells = controls.columns([3.2, 4.2, 1.8, 2.1])
    view = cells[0].selectbox("Picture", list(views), key="local_view", bind=IN_URL)
    model = cells[1].selectbox("Simulated data", list(STRIMMER_MODELS), index=1, key="local_model", bind=IN_URL)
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
        cut = cell.slider("Cutoff on |z|", 2.0, 9.0, 5.0, 0.25, key="local_z", bind=IN_URL)
        x = np.union1d(np.linspace(0, 11, 441), [cut])
        beyond, taken = x >= cut, np.abs(experiment.draws.z[0]) >= cut
    else:
        cut = cell.slider("p-value cutoff", 0.01, 0.5, 0.1, 0.01, key="local_p", bind=IN_URL)
        x = np.union1d(np.linspace(1e-6, 1, 400), [cut])
        beyond, taken = x <= cut, experiment.draws.p[0] <= cut
    chart(
        two_groups_plot(x, experiment.truth(x), beyond, cut, experiment.x_title),
        "two_groups",
        "The two groups and a cutoff",
    )
    at_cut, n_false = experiment.truth(np.array([cut])), int((taken & ~experiment.draws.real[0]).sum())
    return (
        f"Of all tests that pass the cutoff, **{at_cut.tail_fdr[0]:.0%}** are false ({n_false:,} of {taken.sum():,} in "
        "this draw). That is the tail FDR: the grey share of the shaded area. A finding right at the cutoff is false "
        f"with probability **{at_cut.local_fdr[0]:.0%}**. That is the local FDR: the grey share of the height there."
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
        f"If a share {pi0:.2f} of the tests is null, the curve must stay in the shaded corridor. The Grenander "
        f"estimate lies over the data like a taut string, in **{hull.slopes.size}** straight pieces. "
        f"Its slope falls to {hull.slopes[-1]:.2f}; the local FDR is π0 divided by that slope."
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
            f"The fit finds π0 = **{fit.pi0:.2f}** where the truth is 0.8. "
            f"Its tail FDRs are off by {tail:.3f} on average, and its local "
            f"FDRs by {local:.3f}: a height is harder to estimate than an area."
        )

    def record(model: MixtureFit) -> str:
        taken = model.local_fdr < _LOCAL_THRESHOLD
        return f"{taken.sum():,} findings, **{(taken & ~draws.real[0]).sum():,} false**"

    return (
        f"At a local FDR under {_LOCAL_THRESHOLD:g}, assuming that null z-scores have a standard deviation of 1 gives "
        f"{record(naive)}. Estimating it from the data gives {fit.scale:.2f}, where the truth is 2, and {record(fit)}."
    )

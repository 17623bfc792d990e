"""Repeats Strimmer's comparison of local FDR estimators on simulated data."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from fdr_core.arrays import Floats, Progress
from fdr_core.mixture import DENSITIES, MixtureFit, fit_mixture
from fdr_core.simulation.scenario import Scenario, simulate
from fdr_core.simulation.truth import two_groups

STRIMMER_MODELS = {
    "Model 1: exponential, rate 5": Scenario(pi0=0.8, effect="exponential", size=5),
    "Model 2: exponential, rate 20": Scenario(pi0=0.8, effect="exponential", size=20),
    "Model 3: uniform up to 0.2": Scenario(pi0=0.8, effect="uniform", size=0.2),
    "z-scores, null twice as wide": Scenario(pi0=0.8, effect="far", size=5, null_sd=2),
}
"""The models of Strimmer's Figures 5 and 6. Their names are part of links to the lessons."""

Fitter = Callable[[Floats, Floats], MixtureFit]
"""Fits one experiment's p-values or z-scores."""

_STRONG = 1.96


@dataclass(frozen=True, eq=False)
class FitErrors:
    """One estimator's results, per repeat. The errors are root mean squares over the tests."""

    pi0: Floats
    scale: Floats
    tail: Floats
    local: Floats
    local_of_strong: Floats
    """The error of the local FDR among the tests with p under 0.05, which matter most to users."""


def fitters_for(statistic: str) -> dict[str, Fitter]:
    """A fitting function for each density that takes this statistic, "p" or "z".

    As in Strimmer's study, a null for z is fitted to the central 75%.
    """

    def fitter(key: str) -> Fitter:
        if statistic == "p":
            return lambda p, z: fit_mixture(p, density=key)
        return lambda p, z: fit_mixture(z, statistic="z", density=key, cutoff="pct0")

    return {density.key: fitter(density.key) for density in DENSITIES if statistic in density.statistics}


def study_fits(
    scenario: Scenario, fitters: Mapping[str, Fitter], seed: int, repeats: int, progress: Progress | None = None
) -> dict[str, FitErrors]:
    draws, found = simulate(scenario, seed, repeats), np.empty((len(fitters), 5, repeats))
    for repeat, (p, z) in enumerate(zip(draws.p, draws.z, strict=True)):
        truth, strong = two_groups(scenario, np.abs(z)), np.abs(z) > _STRONG
        for row, fitter in zip(found, fitters.values(), strict=True):
            fit = fitter(p, z)
            tail, local = fit.tail_fdr - truth.tail_fdr, fit.local_fdr - truth.local_fdr
            row[:, repeat] = fit.pi0, fit.scale or 1.0, *map(root_mean_square, (tail, local, local[strong]))
        if progress:
            progress((repeat + 1) / repeats)
    return {name: FitErrors(*row) for name, row in zip(fitters, found, strict=True)}


def root_mean_square(errors: Floats) -> float:
    return float(np.sqrt(np.mean(errors**2))) if errors.size else 0.0

"""Murray and Blume's comparison of π0 estimators, with their spread and error as well as their mean."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fdr_core.arrays import Floats, Progress
from fdr_core.pi0 import Tuning, resolve_pi0
from fdr_core.pi0.sample import SortedSample
from fdr_core.simulation.scenario import Scenario, simulate


@dataclass(frozen=True, eq=False)
class Pi0Study:
    """Each estimator's results, with a row per true π0 and a column per repeat."""

    truths: Floats
    estimates: dict[str, Floats]

    def mean(self, estimator: str) -> Floats:
        return self.estimates[estimator].mean(axis=1)

    def sd(self, estimator: str) -> Floats:
        return self.estimates[estimator].std(axis=1)

    def rmse(self, estimator: str) -> Floats:
        return np.hypot(self.mean(estimator) - self.truths, self.sd(estimator))

    def middle_80(self, estimator: str) -> Floats:
        return np.quantile(self.estimates[estimator], [0.1, 0.9], axis=1)


def study_pi0(
    scenario: Scenario,
    estimators: Sequence[str],
    truths: Sequence[float],
    seed: int,
    repeats: int,
    progress: Progress | None = None,
) -> Pi0Study:
    """Run each estimator on simulated lists. A fallback counts as 1, since that is what a user would get."""
    scenarios = [replace(scenario, pi0=truth) for truth in truths]
    estimates = {key: np.empty((len(truths), repeats)) for key in estimators}
    for row, one in enumerate(scenarios):
        for column, p in enumerate(np.sort(simulate(one, seed, repeats).p)):
            sample = SortedSample(p)
            for key in estimators:
                estimates[key][row, column] = resolve_pi0(sample, key, Tuning()).value
        if progress:
            progress((row + 1) / len(truths))
    return Pi0Study(np.array([one.true_pi0 for one in scenarios]), estimates)

"""Simulates weighted tests, to measure the power that a covariate gains and its effect on the error rate."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fdr_core.analysis.analyzing import analyze
from fdr_core.analysis.result import Analysis
from fdr_core.arrays import Bools, Floats, Progress
from fdr_core.simulation.outcomes import Outcomes
from fdr_core.zvalues import p_from_z

COVARIATE_SHAPES: dict[str, Callable[[Floats], Floats]] = {
    "useless": np.ones_like,
    "rising": lambda x: 4 * x**3,
    "peak": lambda x: 0.2 + 0.8 * np.exp(-(((x - 0.4) / 0.08) ** 2)) / (0.08 * np.sqrt(np.pi)),
}
"""The share of real effects along a covariate from 0 to 1, relative to its mean."""


@dataclass(frozen=True, eq=False)
class CovariateDraw:
    p: Floats
    z: Floats
    real: Bools
    covariate: Floats


@dataclass(frozen=True, kw_only=True)
class CovariateScenario:
    """A simulated experiment in which the share of real effects depends on a covariate.

    Tests in one block share `correlation`. With `along_covariate`, they also have neighbouring covariate values.
    """

    n_tests: int = 5000
    pi0: float = 0.9
    shape: str = "rising"
    size: float = 2.5
    correlation: float = 0.0
    block_size: int = 50
    along_covariate: bool = False

    def draw(self, rng: np.random.Generator) -> CovariateDraw:
        m, rho = self.n_tests, self.correlation
        x = np.sort(rng.random(m)) if self.along_covariate else rng.random(m)
        real = rng.random(m) < (1 - self.pi0) * COVARIATE_SHAPES[self.shape](x)
        shared = rng.standard_normal(m)[np.arange(m) // self.block_size]
        z = (
            np.sqrt(1 - rho) * rng.standard_normal(m)
            + np.sqrt(rho) * shared
            + real * self.size * rng.choice([-1, 1], m)
        )
        return CovariateDraw(p_from_z(z, "two-sided"), z, real, x)


Rule = Callable[[CovariateDraw], Analysis]


def weighting_rules(threshold: float, method: str = "bh") -> dict[str, Rule]:
    return {
        "plain": lambda draw: analyze(draw.p, method=method, threshold=threshold),
        "learnt": lambda draw: analyze(draw.p, method=method, threshold=threshold, covariate=draw.covariate),
        "circular": lambda draw: analyze(draw.p, method=method, threshold=threshold, weights=draw.z**4),
    }


def study_rules(
    scenario: CovariateScenario, rules: dict[str, Rule], seed: int, repeats: int, progress: Progress | None = None
) -> dict[str, Outcomes]:
    rng, n_real = np.random.default_rng(seed), 0
    selected, false = np.zeros((2, len(rules), repeats), dtype=np.int64)
    for repeat in range(repeats):
        draw = scenario.draw(rng)
        n_real += int(draw.real.sum())
        for i, rule in enumerate(rules.values()):
            result = rule(draw).result_of()
            selected[i, repeat], false[i, repeat] = result.n_selected, (~draw.real[result.rows[result.selected]]).sum()
        if progress:
            progress((repeat + 1) / repeats)
    return {name: Outcomes(selected[i], false[i], round(n_real / repeats)) for i, name in enumerate(rules)}

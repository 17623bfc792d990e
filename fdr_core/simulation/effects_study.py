"""Simulated experiments with known effect sizes, to check intervals, minimum effects and shrinkage against."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fdr_core.analysis.analyzing import analyze
from fdr_core.arrays import Bools, Floats
from fdr_core.caching import cached_property
from fdr_core.effects.noise import Noise
from fdr_core.zvalues import p_from_z


@dataclass(frozen=True, eq=False)
class EffectsDraw:
    """One experiment, analysed at a threshold."""

    true: Floats
    effect: Floats
    error: Floats
    threshold: float

    @classmethod
    def of(
        cls,
        n_tests: int,
        pi0: float,
        spread: float,
        noise: float,
        threshold: float,
        seed: int,
        correlation: float = 0.0,
    ) -> "EffectsDraw":
        """Real effects from N(0, spread²), with errors around `noise` that are correlated in blocks of 50."""
        rng = np.random.default_rng(seed)
        true = spread * rng.standard_normal(n_tests) * (rng.random(n_tests) >= pi0)
        error = noise * rng.uniform(1 / 3, 5 / 3, n_tests)
        own, shared = rng.standard_normal(n_tests), rng.standard_normal(n_tests)[np.arange(n_tests) // 50]
        return cls(
            true, true + error * (np.sqrt(1 - correlation) * own + np.sqrt(correlation) * shared), error, threshold
        )

    @cached_property
    def p(self) -> Floats:
        return p_from_z(self.effect / self.error, "two-sided")

    def _columns(self, **settings: Any) -> dict[str, Any]:
        analysis = analyze(self.p, effect=self.effect, se=self.error, threshold=self.threshold, **settings)
        return analysis.columns(slice(None))

    @cached_property
    def columns(self) -> dict[str, Any]:
        return self._columns(intervals=True, shrink=True)

    @property
    def selected(self) -> Bools:
        return self.columns["selected"]

    def mean_size(self, effects: Floats) -> float:
        """The mean of some effects over the significant tests, each counted in the direction that was found."""
        return mean_or_zero((effects * np.sign(self.effect))[self.selected])

    def misses(self) -> tuple[float, float]:
        """The shares of the significant tests whose true effect lies outside the ordinary and the adjusted interval."""
        margin = self.error * Noise().beyond(np.array([self.threshold / 2]))
        outside = (self.true < self.columns["effect_low"]) | (self.true > self.columns["effect_high"])
        too_far = np.abs(self.effect - self.true) > margin
        return mean_or_zero(too_far[self.selected]), mean_or_zero(outside[self.selected])

    def beyond(self, least: float, rule: str) -> tuple[int, float]:
        """How many tests are significant with this minimum effect, and the share of them whose true effect is no
        larger.
        """
        selected = self._columns(min_effect=least, effect_rule=rule)["selected"]
        return int(selected.sum()), mean_or_zero((np.abs(self.true) <= least)[selected])


def mean_or_zero(values: Floats | Bools) -> float:
    return float(values.mean()) if values.size else 0.0

"""Simulated experiments with known effect sizes, to check intervals, minimum effects and shrinkage against."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fdr_core.analysis.analyzing import analyze
from fdr_core.arrays import Bools, Floats
from fdr_core.caching import cached_property
from fdr_core.effects.noise import Noise
from fdr_core.effects.variances import moderated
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
        return _mean((effects * np.sign(self.effect))[self.selected])

    def misses(self) -> tuple[float, float]:
        """The shares of the significant tests whose true effect lies outside the ordinary and the adjusted interval."""
        margin = self.error * Noise().beyond(np.array([self.threshold / 2]))
        outside = (self.true < self.columns["effect_low"]) | (self.true > self.columns["effect_high"])
        return _mean((np.abs(self.effect - self.true) > margin)[self.selected]), _mean(outside[self.selected])

    def wrong_signs(self) -> float:
        """The share of the tests with an s-value within the threshold whose effect is nil or goes the other way."""
        return _mean((self.true * self.effect <= 0)[self.columns["s_value"] <= self.threshold])

    def beyond(self, least: float, rule: str) -> tuple[int, float]:
        """How many tests are significant with this minimum effect, and the share of them whose true effect is no
        larger.
        """
        selected = self._columns(min_effect=least, effect_rule=rule)["selected"]
        return int(selected.sum()), _mean((np.abs(self.true) <= least)[selected])


@dataclass(frozen=True, eq=False)
class TTestsDraw:
    """One experiment of two groups, with a t-test for each feature."""

    true: Floats
    effect: Floats
    error: Floats
    df: float

    @classmethod
    def of(
        cls,
        seed: int,
        group_sizes: tuple[int, int] = (3, 3),
        *,
        n_tests: int = 5000,
        pi0: float = 0.7,
        prior_df: float = 4.0,
        correlation: float = 0.0,
    ) -> "TTestsDraw":
        """Real effects from N(0, 1.5²), and samples whose noise is correlated in blocks of 50 features.

        The features' variances are an inverse χ² around 0.3², which makes them equal if `prior_df` is infinite.
        """
        rng, shape, df = np.random.default_rng(seed), (n_tests, sum(group_sizes)), sum(group_sizes) - 2
        true = rng.normal(0, 1.5, n_tests) * (rng.random(n_tests) >= pi0)
        sd = 0.3 * (1.0 if np.isinf(prior_df) else np.sqrt(prior_df / rng.chisquare(prior_df, (n_tests, 1))))
        own, shared = rng.standard_normal(shape), rng.standard_normal(shape)[np.arange(n_tests) // 50]
        noise = sd * (np.sqrt(1 - correlation) * own + np.sqrt(correlation) * shared)
        first, second = np.split(noise, group_sizes[:1], axis=1)
        variance = sum(group.var(axis=1) * group.shape[1] for group in (first, second)) / df
        error = np.sqrt(variance * sum(1 / size for size in group_sizes))
        return cls(true, true + first.mean(axis=1) - second.mean(axis=1), error, df)

    def moderated(self) -> "TTestsDraw":
        """The same experiment as limma would test it."""
        return TTestsDraw(self.true, self.effect, *moderated(self.error, self.df))

    @cached_property
    def p(self) -> Floats:
        return 2 * np.exp(Noise(self.df).log_tail(np.abs(self.effect) / self.error))

    def columns(self, **arguments: Any) -> dict[str, Any]:
        return analyze(self.p, effect=self.effect, **arguments).columns(slice(None))

    def error_of(self, estimates: Floats, among: Bools) -> float:
        """The root mean squared error of some estimates of the effects."""
        return float(np.sqrt(_mean((estimates - self.true)[among] ** 2)))

    def share_kept(self, estimates: Floats, among: Bools) -> float:
        """The median of some estimates of the effects, as a share of the raw ones."""
        return float(np.median((estimates / self.effect)[among]))

    def wrong_signs(self, among: Bools) -> float:
        """The share of these tests whose true effect is 0 or goes the other way."""
        return _mean((self.true * self.effect <= 0)[among])


def _mean(values: Floats | Bools) -> float:
    return float(values.mean()) if values.size else 0.0

"""Simulates t-tests with few samples, whose true effects are known."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fdr_core import analyze
from fdr_core.arrays import Bools, Floats
from fdr_core.caching import cached_property
from fdr_core.effects.noise import Noise
from fdr_core.effects.variances import moderated
from fdr_core.simulation.effects_study import EffectsDraw, mean_or_zero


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
        return float(np.sqrt(mean_or_zero((estimates - self.true)[among] ** 2)))

    def share_kept(self, estimates: Floats, among: Bools) -> float:
        """The median of some estimates of the effects, as a share of the raw ones."""
        return float(np.median((estimates / self.effect)[among]))


def wrong_signs(draw: TTestsDraw | EffectsDraw, among: Bools) -> float:
    """The share of these tests whose true effect is 0 or goes the other way."""
    return mean_or_zero((draw.true * draw.effect <= 0)[among])

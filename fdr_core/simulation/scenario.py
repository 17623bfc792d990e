"""Simulates the tests of an experiment, many times over, from a `Scenario` that describes it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from fdr_core.arrays import Bools, Floats, number_in, one_of, whole_number
from fdr_core.nulls.distributions import NULLS
from fdr_core.zvalues import ALTERNATIVES, p_from_z, z_from_p

MOST_VALUES = 20_000_000
"""The cap on tests times repeats."""

EFFECTS = ("shift", "beta", "uniform", "exponential", "far")
_BATCH_VALUES = 100_000


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A simulated experiment. `effect` says how a real effect's result is drawn, and `size` is its parameter.

    shift        z ~ N(±size, 1)
    beta         p ~ Beta(size, 1)
    uniform      p ~ U(0, size)
    exponential  p ~ an exponential of rate `size`, truncated at 1
    far          |z| ~ U(size, 2·size)

    Tests in one block share `correlation` on the z scale. `null_sd` widens the nulls' z, and a shift's noise.
    """

    n_tests: int = 1000
    pi0: float = 0.9
    effect: str = "shift"
    size: float = 3.0
    correlation: float = 0.0
    block_size: int = 50
    null_sd: float = 1.0
    alternative: str = "two-sided"

    def __post_init__(self) -> None:
        whole_number("n_tests", self.n_tests, 1, MOST_VALUES)
        number_in("pi0", self.pi0, 0, 1, "[]")
        object.__setattr__(self, "effect", one_of("effect", self.effect, EFFECTS))
        number_in("size", self.size, 0, 1 if self.effect == "uniform" else np.inf, "(]")
        number_in("correlation", self.correlation, 0, 1, "[]")
        whole_number("block_size", self.block_size, 1)
        number_in("null_sd", self.null_sd, 0, np.inf)
        object.__setattr__(self, "alternative", one_of("alternative", self.alternative, ALTERNATIVES))

    @property
    def n_real(self) -> int:
        return round(self.n_tests * (1 - self.pi0))

    @property
    def true_pi0(self) -> float:
        """π0 after rounding to whole tests."""
        return 1 - self.n_real / self.n_tests

    def real_z(self, noise: Floats, direction: Floats, rng: np.random.Generator) -> Floats:
        """The z-scores of real effects, from their noise and their signs."""
        size = self.size
        if self.effect == "shift":
            return noise * self.null_sd + direction * size
        uniform = p_from_z(noise, "two-sided")
        if self.effect == "far":
            return direction * size * (2 - uniform)
        if self.effect == "beta":
            p = np.maximum(uniform ** (1 / size), 1e-300)
        elif self.effect == "uniform":
            p = uniform * size
        else:
            p = -np.log1p(uniform * scipy.special.expm1(-size)) / size
        z = z_from_p(p, self.alternative)
        return direction * z if self.alternative == "two-sided" else z

    def real_density_and_tail(self, y: Floats) -> tuple[Floats, Floats]:
        """The density of the real effects at each size of z, and the share of them beyond it."""
        size, sd, normal = self.size, self.null_sd, NULLS["z"]
        if self.effect == "shift":
            density = (np.exp(normal.log_pdf(y - size, sd)) + np.exp(normal.log_pdf(y + size, sd))) / 2
            return density, scipy.special.ndtr((size - y) / sd) + scipy.special.ndtr((-size - y) / sd)
        if self.effect == "far":
            return ((y >= size) & (y <= 2 * size)) / size, np.clip(2 - y / size, 0, 1)
        p, p_per_z = np.maximum(p_from_z(y, "two-sided"), 1e-300), np.exp(normal.log_pdf(y, 1.0))
        if self.effect == "beta":
            return size * p ** (size - 1) * p_per_z, p**size
        if self.effect == "uniform":
            return (p <= size) / size * p_per_z, np.minimum(p / size, 1)
        mass = -float(np.expm1(-size))
        return size * np.exp(-size * p) / mass * p_per_z, -np.expm1(-size * p) / mass


@dataclass(frozen=True, eq=False)
class Draws:
    """Simulated tests with their truth: one row per repeat, one column per test."""

    p: Floats
    z: Floats
    real: Bools


def shift_for_study(sample_size: int, variance_explained: float) -> float:
    """The mean z of a regression slope that explains this share of the outcome's variance."""
    share = number_in("variance_explained", variance_explained, 0, 1)
    return float(np.sqrt(whole_number("sample_size", sample_size, 1) * share / (1 - share)))


def simulate(scenario: Scenario, seed: int, repeats: int = 1) -> Draws:
    _check_size(scenario, repeats)
    return _draw(scenario, np.random.default_rng(whole_number("seed", seed, 0)), repeats)


def simulate_in_batches(scenario: Scenario, seed: int, repeats: int) -> Iterator[Draws]:
    """The repeats a few at a time, so that memory stays small and progress can be shown."""
    _check_size(scenario, repeats)
    rng, batch = np.random.default_rng(seed), max(1, _BATCH_VALUES // scenario.n_tests)
    for done in range(0, repeats, batch):
        yield _draw(scenario, rng, min(batch, repeats - done))


def _check_size(scenario: Scenario, repeats: int) -> None:
    whole_number("repeats", repeats, 1, MOST_VALUES // scenario.n_tests)


def _draw(scenario: Scenario, rng: np.random.Generator, repeats: int) -> Draws:
    m, rho = scenario.n_tests, scenario.correlation
    # Everything is drawn whatever the settings, so moving one control changes the picture smoothly.
    real = rng.permuted(np.tile(np.arange(m), (repeats, 1)), axis=1) < scenario.n_real
    direction = rng.choice([-1.0, 1.0], (repeats, m))[real]
    noise = rng.standard_normal((repeats, m))
    if rho:
        blocks = np.arange(m) // scenario.block_size
        shared = rng.standard_normal((repeats, blocks[-1] + 1))
        noise = np.sqrt(1 - rho) * noise + np.sqrt(rho) * shared[:, blocks]
    z = noise * scenario.null_sd
    z[real] = scenario.real_z(noise[real], direction, rng)
    return Draws(p_from_z(z, scenario.alternative), z, real)

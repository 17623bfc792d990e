"""A sound list of p-values, and the same experiment spoiled in each way that the notes look for."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy

from fdr_core.adjustment.procedure import adjust
from fdr_core.arrays import Bools, Floats
from fdr_core.simulation.scenario import Scenario, simulate

LabelledList = tuple[Floats, Bools]
"""p-values, and which of them are real effects."""


@dataclass(frozen=True)
class HistogramShape:
    """One kind of list for the lesson on histograms, and how to simulate it."""

    label: str
    cause: str
    draw: Callable[[Scenario, int], LabelledList]
    note: str | None
    """The code of the note that should fire."""


def _sound(scenario: Scenario, seed: int) -> LabelledList:
    draws = simulate(scenario, seed)
    return draws.p[0], draws.real[0]


def _filtered(scenario: Scenario, seed: int) -> LabelledList:
    p, real = _sound(replace(scenario, n_tests=20 * scenario.n_tests), seed)
    kept = np.flatnonzero(p < 0.05)[: scenario.n_tests]
    return p[kept], real[kept]


def _adjusted(scenario: Scenario, seed: int) -> LabelledList:
    p, real = _sound(scenario, seed)
    return adjust(p), real


def _discrete(scenario: Scenario, seed: int) -> LabelledList:
    """Simulate sign tests on twelve pairs."""
    _, real = _sound(scenario, seed)
    heads = np.random.default_rng(seed).binomial(12, np.where(real, 0.9, 0.5))
    return np.minimum(1, 2 * scipy.special.bdtr(np.minimum(heads, 12 - heads), 12, 0.5)), real


SHAPES = {
    "sound": HistogramShape("Sound", "The nulls spread evenly, and the real effects pile up near 0.", _sound, None),
    "filtered": HistogramShape("Filtered", "Only the rows with p below 0.05 were saved.", _filtered, "filtered"),
    "already_adjusted": HistogramShape(
        "Already adjusted", "The adjusted column was taken for the raw one.", _adjusted, "already_adjusted"
    ),
    "u_shaped": HistogramShape(
        "U-shaped",
        "The tests look for an increase only, but half of the effects are decreases.",
        lambda scenario, seed: _sound(replace(scenario, alternative="greater"), seed),
        "u_shaped",
    ),
    "conservative": HistogramShape(
        "Conservative",
        "The tests overestimate the noise, so null statistics are 30% narrower than theory says.",
        lambda scenario, seed: _sound(replace(scenario, null_sd=0.7), seed),
        "conservative",
    ),
    "discrete": HistogramShape(
        "Discrete", "Each is a sign test on twelve pairs, with only seven possible p-values.", _discrete, "discrete"
    ),
}

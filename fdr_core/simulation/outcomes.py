"""Counts the true and false discoveries of a method, in one simulated experiment and on average over many."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fdr_core.adjustment.methods import METHODS, is_selected
from fdr_core.adjustment.procedure import Procedure
from fdr_core.arrays import Bools, Floats, Ints, Progress
from fdr_core.simulation.scenario import Scenario, simulate_in_batches

UNCORRECTED = "none"


@dataclass(frozen=True)
class Measured:
    """A Monte Carlo estimate and its standard error."""

    value: float
    error: float


@dataclass(frozen=True, eq=False)
class Outcomes:
    """One method's numbers of significant tests and of false discoveries, in each repeat."""

    selected: Ints
    false: Ints
    n_real: int

    @property
    def proportions(self) -> Floats:
        """The false discovery proportion of each repeat; 0 where nothing was significant."""
        return self.false / np.maximum(self.selected, 1)

    @property
    def fdr(self) -> Measured:
        return _mean(self.proportions)

    @property
    def pfdr(self) -> Measured | None:
        return _mean(self.proportions[self.selected > 0]) if self.selected.any() else None

    @property
    def mfdr(self) -> Measured | None:
        if not self.selected.any():
            return None
        ratio = float(self.false.sum() / self.selected.sum())
        return Measured(ratio, _mean(self.false - ratio * self.selected).error / float(self.selected.mean()))

    @property
    def fwer(self) -> Measured:
        return _mean((self.false > 0).astype(float))

    @property
    def power(self) -> Measured | None:
        return _mean((self.selected - self.false) / self.n_real) if self.n_real else None

    def share_above(self, proportion: float) -> float:
        """The share of repeats whose false discovery proportion exceeds this."""
        return float(np.mean(~is_selected(self.proportions, proportion)))


def _mean(values: Floats) -> Measured:
    spread = float(values.std(ddof=1)) if values.size > 1 else 0.0
    return Measured(float(values.mean()), spread / float(np.sqrt(values.size)))


def count_selected(ascending: Floats, method: str, threshold: float) -> int:
    if method != UNCORRECTED:
        ascending = Procedure.fit(METHODS[method], ascending, None, threshold).adjusted(ascending)
    return int(np.count_nonzero(is_selected(ascending, threshold)))


def repeat_experiment(
    scenario: Scenario,
    methods: Sequence[str],
    threshold: float,
    seed: int,
    repeats: int,
    progress: Progress | None = None,
) -> dict[str, Outcomes]:
    selected, false = np.zeros((2, len(methods), repeats), dtype=np.int64)
    done = 0
    for draws in simulate_in_batches(scenario, seed, repeats):
        for p, real in zip(draws.p, draws.real, strict=True):
            ascending = np.sort(p)
            selected[:, done] = [count_selected(ascending, method, threshold) for method in methods]
            cuts = np.where(selected[:, done] > 0, ascending[selected[:, done] - 1], -1.0)
            false[:, done] = np.count_nonzero(p[~real] <= cuts[:, None], axis=1)
            done += 1
        if progress:
            progress(done / repeats)
    return {name: Outcomes(selected[i], false[i], scenario.n_real) for i, name in enumerate(methods)}


@dataclass(frozen=True, eq=False)
class Ranked:
    """One experiment in order of its p-values."""

    p: Floats
    real: Bools

    @classmethod
    def of(cls, p: Floats, real: Bools) -> "Ranked":
        order = np.argsort(p, kind="stable")
        return cls(p[order], real[order])

    @property
    def false_proportions(self) -> Floats:
        """The share of nulls among the first 1, 2, ... tests."""
        return np.cumsum(~self.real) / np.arange(1.0, self.p.size + 1)

    def counts(self, n_selected: int) -> "SelectionCounts":
        true = int(self.real[:n_selected].sum())
        return SelectionCounts(n_selected, true, n_selected - true, int(self.real.sum()) - true)


@dataclass(frozen=True)
class SelectionCounts:
    selected: int
    true: int
    false: int
    missed: int

    @property
    def false_proportion(self) -> float:
        return self.false / max(1, self.selected)

"""The adjusted p-values of one family of tests, also where they are too small for a float."""

from dataclasses import dataclass

import numpy as np

from fdr_core.adjustment.methods import METHODS
from fdr_core.adjustment.procedure import Procedure
from fdr_core.analysis.settings import Settings
from fdr_core.analysis.sorted_p import SortedPValues, log10_with_exact
from fdr_core.arrays import Floats, Ints
from fdr_core.caching import cached_property


@dataclass(frozen=True, eq=False)
class Adjustment:
    """The adjusted p-values of `tests`, in the same ascending order, with the procedure that gave them."""

    tests: SortedPValues
    procedure: Procedure
    threshold: float
    pi0: float
    values: Floats

    @classmethod
    def run(cls, tests: SortedPValues, settings: Settings, pi0: float) -> "Adjustment":
        return cls._of(tests, settings.method, settings.n_tests, settings.threshold, pi0)

    @classmethod
    def _of(cls, tests: SortedPValues, method: str, n_tests: int | None, threshold: float, pi0: float) -> "Adjustment":
        procedure = Procedure.fit(METHODS[method], tests.p, n_tests, threshold, pi0, tests.weights)
        return cls(tests, procedure, threshold, pi0, procedure.adjusted(tests.p))

    @property
    def n_tests(self) -> int:
        return self.procedure.context.n_tests

    @property
    def own_pi0(self) -> float:
        """The π0 that an adaptive method has estimated for itself."""
        return self.procedure.context.factor / (1 + self.threshold)

    def by_method(self, method: str) -> "Adjustment":
        """The same tests under another method."""
        if method == self.procedure.method.key:
            return self
        return (
            self._by_bh
            if method == "bh"
            else self._of(self.tests, method, self.n_tests or None, self.threshold, self.pi0)
        )

    @cached_property
    def _by_bh(self) -> "Adjustment":
        return self._of(self.tests, "bh", self.n_tests or None, self.threshold, self.pi0)

    def log10_values(self, positions: Ints) -> Floats:
        return log10_with_exact(self.values[positions], positions, self._exact_log10)

    def unstepped(self, positions: Ints, ranks: Floats) -> Floats:
        """The method's values before its step makes them monotone: p·m/rank for Benjamini-Hochberg."""
        if self.procedure.method.needs_whole_list or not positions.size:
            return self.values[positions]
        return self.procedure.raw(self.tests.p[positions], ranks)

    def log10_unstepped(self, positions: Ints, ranks: Floats) -> Floats:
        if self.procedure.method.needs_whole_list or not positions.size:
            return self.log10_values(positions)
        with np.errstate(divide="ignore"):
            logs = np.log10(self.unstepped(positions, ranks))
        tiny = positions < self.tests.n_tiny
        logs[tiny] = self.tests.exact_log10[positions[tiny]] + np.log10(self.procedure.multiplier(ranks[tiny]))
        return logs

    @cached_property
    def _exact_log10(self) -> Floats:
        return self.procedure.log10_adjusted(self.tests.exact_log10, self.tests.n_tiny)

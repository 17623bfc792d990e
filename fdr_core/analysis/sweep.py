"""What is significant at each of several thresholds, without a new analysis."""

from dataclasses import dataclass

import numpy as np

from fdr_core.adjustment.methods import with_slack
from fdr_core.analysis.group_result import GroupResult
from fdr_core.arrays import Floats, Ints
from fdr_core.errors import RefusalError


def depends_on_threshold(result: GroupResult) -> bool:
    """Whether the adjusted p-values hold only for their threshold, as with a two-stage method or learnt weights."""
    return bool(result.method.adapt) or result.prepared.companions.covariate is not None


@dataclass(frozen=True, eq=False)
class Sweep:
    """A result at some ascending thresholds. A *step* is the index of one of them."""

    result: GroupResult
    thresholds: Floats

    def __post_init__(self) -> None:
        if depends_on_threshold(self.result):
            raise RefusalError("These adjusted p-values hold for one threshold only. Run the analysis at each.")

    @property
    def _limits(self) -> Floats:
        return self.thresholds * with_slack(1.0)

    def first_step(self, places: Ints) -> Ints:
        """The first step at which each of these tests is significant, or the number of steps if it never is."""
        steps, passes = np.searchsorted(self._limits, self.result.adjusted[places]), self.result.passes_filter
        return steps if passes is None else np.where(passes[places], steps, self.thresholds.size)

    @property
    def candidates(self) -> Ints:
        """The places of the tests whose adjusted p-value is within the last threshold."""
        return np.flatnonzero(self.result.adjusted <= self._limits[-1])

    def n_significant(self, places: Ints) -> Ints:
        """How many of these tests are significant at each step."""
        return np.bincount(self.first_step(places), minlength=self.thresholds.size + 1)[:-1].cumsum()

    @property
    def n_passing(self) -> Ints:
        """How many tests (or genes, if the result counts by gene) pass at each step, before any filter on effects."""
        genes = self.result.aggregation
        return np.searchsorted(genes.of_genes if genes else self.result.adjusted, self._limits, side="right")

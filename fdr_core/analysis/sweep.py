"""Counts what is significant at each of several thresholds, without a new analysis."""

from dataclasses import dataclass

import numpy as np

from fdr_core.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Sweep:
    """A group's adjusted p-values held against some ascending limits. A *step* is the index of one of those."""

    limits: Floats
    adjusted: Floats
    """The adjusted p-value at each place. They are ascending, unless the result counts by gene."""
    passes_filter: Bools | None
    of_genes: Floats | None
    """The ascending adjusted p-values of the genes, if the result counts by gene."""

    def first_step(self, places: Ints) -> Ints:
        """The first step at which each of these tests is significant, or the number of steps if it never is."""
        steps = np.searchsorted(self.limits, self.adjusted[places])
        return steps if self.passes_filter is None else np.where(self.passes_filter[places], steps, self.limits.size)

    @property
    def candidates(self) -> Ints:
        """The places of the tests whose adjusted p-value is within the last limit."""
        return np.flatnonzero(self.adjusted <= self.limits[-1])

    def n_significant(self, places: Ints) -> Ints:
        """How many of these tests are significant at each step."""
        return np.bincount(self.first_step(places), minlength=self.limits.size + 1)[:-1].cumsum()

    @property
    def n_passing(self) -> Ints:
        """How many tests, or genes if those are counted, pass at each step before any filter on the effects."""
        return np.searchsorted(self.adjusted if self.of_genes is None else self.of_genes, self.limits, side="right")

    @property
    def discoveries(self) -> Ints:
        """How many tests, or genes if those are counted, are significant at each step."""
        return self.n_passing if self.passes_filter is None else self.n_significant(self.candidates)

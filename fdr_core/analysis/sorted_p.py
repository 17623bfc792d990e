"""A list of p-values in ascending order, with their ranks and their estimates of π0."""

from dataclasses import dataclass

import numpy as np

from fdr_core.arrays import TINY, Bools, Floats, Ints
from fdr_core.caching import cached, cached_property
from fdr_core.pi0 import Pi0Estimate, Tuning, resolve_pi0
from fdr_core.pi0.sample import SortedSample
from fdr_core.sorting import sort_with_order

EXACT_BELOW = 1e-270
"""Logarithms are kept up to here, well above `TINY`, since such p-values can set a tiny one's adjusted value."""


@dataclass(frozen=True, eq=False)
class SortedPValues:
    """P-values in ascending order. An index into them is called a *position*."""

    label: str | None
    """The name of their group, if they have one."""
    p: Floats
    """The p-values, ascending and without missing ones."""
    rows: Ints
    """The index that each p-value had before it was sorted. For raw p-values that is the input row."""
    exact_log10: Floats
    """Exact logarithms of the first p-values; empty unless some of them are tiny."""
    weights: Floats | None = None
    """The weight of each test, if `p` holds p-values divided by their weights. Those can exceed 1."""

    @classmethod
    def of(cls, label: str | None, p: Floats, rows: Ints, log10_p: Floats | None) -> "SortedPValues":
        """Take ascending p-values. `log10_p` is indexed by `rows`, and orders those that are too small for a float."""
        rows = rows.astype(np.int32)
        if not p.size or p[0] >= TINY:
            return cls(label, p, rows, np.empty(0))
        smallest = slice(0, int(np.searchsorted(p, EXACT_BELOW)))
        with np.errstate(divide="ignore"):
            logs = np.log10(p[smallest])
        if log10_p is not None:
            exact = log10_p[rows[smallest]]
            logs = np.where(np.isnan(exact), logs, exact)
            order = np.lexsort((logs, p[smallest]))
            rows[smallest], logs = rows[smallest][order], logs[order]
        return cls(label, p, rows, logs)

    @property
    def size(self) -> int:
        return self.p.size

    @cached_property
    def n_tiny(self) -> int:
        """How many p-values are so small that only their logarithms are exact."""
        return int(np.searchsorted(self.exact_log10, np.log10(TINY)))

    def pi0(self, pi0: float | str, tuning: Tuning, n_tests: int | None, filtered: bool) -> Pi0Estimate:
        """The share of true nulls: the given number, or the estimate by the given estimator."""
        return (
            self._estimated_pi0(pi0, tuning, n_tests, filtered) if isinstance(pi0, str) else Pi0Estimate(pi0, "fixed")
        )

    @cached
    def _estimated_pi0(self, estimator: str, tuning: Tuning, n_tests: int | None, filtered: bool) -> Pi0Estimate:
        return resolve_pi0(self.sample, estimator, tuning, n_tests, filtered=filtered)

    @cached_property
    def sample(self) -> SortedSample:
        """The p-values to estimate π0 from. Weighted ones are repeated in proportion to their weights."""
        if self.weights is None:
            return SortedSample(self.p)
        p, order = sort_with_order(np.minimum(self.p * self.weights, 1.0))
        return SortedSample(np.repeat(p, np.diff(np.rint(np.cumsum(self.weights[order])), prepend=0).astype(np.intp)))

    def log10_p(self, positions: Ints) -> Floats:
        return log10_with_exact(self.p[positions], positions, self.exact_log10[: self.n_tiny])

    def ranks(self, positions: Ints, ties: str, seed: int) -> Floats:
        if ties == "first" or not self._has_ties:
            return np.add(positions, 1, dtype=np.float64)
        return self._tied_ranks(ties, seed)[positions]

    @cached_property
    def _has_ties(self) -> bool:
        return not self._differs_from_next().all()

    def _differs_from_next(self) -> Bools:
        differs: Bools = self.p[1:] != self.p[:-1]
        exact = self.exact_log10
        if exact.size:
            differs[: exact.size - 1] |= exact[1:] != exact[:-1]
        return differs

    @cached
    def _tied_ranks(self, ties: str, seed: int) -> Floats:
        ends = np.append(np.flatnonzero(self._differs_from_next()) + 1.0, self.size)
        lengths = np.diff(ends, prepend=0).astype(np.int64)
        if ties == "max":
            return np.repeat(ends, lengths)
        starts = ends - lengths + 1
        if ties == "min":
            return np.repeat(starts, lengths)
        if ties == "average":
            return np.repeat((starts + ends) / 2, lengths)
        if ties == "last":
            return np.repeat(starts + ends, lengths) - np.arange(1, self.size + 1)
        lots = np.random.default_rng(seed).random(self.size)
        return np.lexsort((lots, np.repeat(starts, lengths))).astype(np.float64) + 1


def log10_with_exact(values: Floats, positions: Ints, exact_log10: Floats) -> Floats:
    """The log10 of `values`, taken from `exact_log10` for the positions that it covers."""
    with np.errstate(divide="ignore"):
        logs = np.log10(values)
    known = positions < exact_log10.size
    logs[known] = exact_log10[positions[known]]
    return logs

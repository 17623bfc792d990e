"""The interface through which π0 estimators and checks read the p-values, and the types that estimators return."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fdr_core.arrays import Floats, Ints, number_in, one_of, whole_number
from fdr_core.caching import cached_property
from fdr_core.notes import Note

BIN_RULES = {"scott": "Scott's rule", "sturges": "Sturges' rule", "fd": "Freedman-Diaconis"}
MOST_BINS = 100_000
LARGEST = 100_000
SMALLEST = 5
FEW_VALUES = 101
TAIL_CUTS: Floats = 10 ** -np.geomspace(300, -np.log10(0.05), 2000)
"""Ascending p-values from 1e-300 to 0.05, in steps of about 0.3% of their χ²."""


class Sample(Protocol):
    """The summaries of a list of p-values that estimators and checks use. A streamed list has all but `ascending`."""

    @property
    def size(self) -> int: ...
    @property
    def mean(self) -> float: ...
    @property
    def sd(self) -> float: ...
    @property
    def ascending(self) -> Floats: ...
    @property
    def largest(self) -> Floats:
        """The `LARGEST` largest values, ascending."""

    @property
    def smallest(self) -> Floats:
        """The `SMALLEST` smallest values, ascending."""

    @property
    def tail_counts(self) -> Ints:
        """How many values are at most each of the `TAIL_CUTS`."""

    @property
    def n_distinct(self) -> int:
        """The number of distinct values, which need only be exact up to `FEW_VALUES`."""

    def at_most(self, cuts: Floats) -> Ints: ...
    def at_least(self, cuts: Floats) -> Ints: ...


@dataclass(frozen=True, eq=False)
class SortedSample:
    ascending: Floats

    @property
    def size(self) -> int:
        return self.ascending.size

    @cached_property
    def mean(self) -> float:
        return float(self.ascending.mean())

    @cached_property
    def sd(self) -> float:
        return float(self.ascending.std(ddof=1)) if self.size > 1 else 0.0

    @property
    def largest(self) -> Floats:
        return self.ascending[-LARGEST:]

    @property
    def smallest(self) -> Floats:
        return self.ascending[:SMALLEST]

    @property
    def tail_counts(self) -> Ints:
        return self.at_most(TAIL_CUTS)

    @property
    def n_distinct(self) -> int:
        return 1 + int(np.count_nonzero(self.ascending[1:] != self.ascending[:-1]))

    def at_most(self, cuts: Floats) -> Ints:
        return np.searchsorted(self.ascending, cuts, side="right")

    def at_least(self, cuts: Floats) -> Ints:
        return self.size - np.searchsorted(self.ascending, cuts, side="left")


@dataclass(frozen=True)
class Tuning:
    """The choices that tune the estimators of π0."""

    bins: int | str = "scott"
    lambda_: float = 0.5

    @classmethod
    def checked(cls, bins: int | str, lambda_: float) -> "Tuning":
        if isinstance(bins, str):
            bins = one_of("bins, unless a number,", bins, BIN_RULES)
        else:
            bins = whole_number("bins", bins, 1, MOST_BINS)
        return cls(bins, number_in("lambda", lambda_, 0, 1, "[)"))


@dataclass(frozen=True, eq=False)
class Histogram:
    edges: Floats
    counts: Ints


@dataclass(frozen=True, eq=False)
class Curve:
    """π̂(λ) on a grid, and the spline through it where the estimator fits one."""

    lambdas: Floats
    estimates: Floats
    smoothed: Floats | None = None


@dataclass(frozen=True, eq=False)
class Pi0Estimate:
    """The result of `estimate_pi0`.

    Attributes
    ----------
    value
        The share of true nulls, above 0 and at most 1.
    method
        The estimator's key, or "fixed".
    notes
        Why the estimate is rough, or fell back to 1.
    bins, curve
        The histogram, or the curve of π̂(λ), that the estimator read; None if it read none.
    """

    value: float
    method: str
    notes: tuple[Note, ...] = ()
    bins: Histogram | None = None
    curve: Curve | None = None

    @property
    def fell_back(self) -> bool:
        return any(note.code == "pi0_fallback" for note in self.notes)

    def __float__(self) -> float:
        return self.value


RawEstimate = tuple[float, Histogram | Curve | None]
"""An estimate of π0 before it is capped at 1, with the histogram or curve that it was read from."""

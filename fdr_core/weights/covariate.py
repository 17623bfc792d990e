"""A covariate's values, and its strata."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fdr_core.arrays import Floats, Ints, as_floats
from fdr_core.errors import RefusalError

OTHER_LABELS = "(others)"


@dataclass(frozen=True, eq=False)
class Covariate:
    """A number or a label for each test, with NaN where it is missing."""

    values: Floats
    labels: tuple[str, ...] | None = None
    """If the covariate is categorical, its labels. `values` then holds indices into them."""
    name: str = "the covariate"
    """What a message calls it."""
    measures_amount: bool = False
    """Whether it is known to say how much data lies behind each test."""
    is_set_size: bool = False
    """Whether it is known to be the size of each set in an enrichment, which fixes the p-values that a set can have."""
    blocks: Ints | None = None
    """The block of correlated tests that each belongs to, from `block_codes`. A block stays in one fold."""

    @classmethod
    def of(cls, values: Any) -> "Covariate":
        import pandas as pd

        if np.ndim(values) != 1:
            raise RefusalError("covariate must be a flat list with one number or label per value.")
        series = pd.Series(values).infer_objects()
        if series.dtype.kind in "fiu":
            return cls(as_floats(series, "covariate's values"))
        codes, labels = pd.factorize(series)
        if len(labels) and not any(isinstance(label, str | bool | np.bool_) for label in labels):
            return cls(as_floats(series.astype(object), "covariate's values"))
        return cls(np.where(codes < 0, np.nan, codes), tuple(map(str, labels)))

    def at(self, rows: Ints) -> "Covariate":
        return replace(self, values=self.values[rows], blocks=None if self.blocks is None else self.blocks[rows])


def block_codes(labels: Any) -> Ints:
    """Number the blocks in the order of their labels, with -1 for a missing label.

    Their order in the rows would not do, since rows are often sorted by p-value and the folds must not depend on that.
    """
    import pandas as pd

    if np.ndim(labels) != 1:
        raise RefusalError("blocks must be a flat list with one label per value.")
    codes, distinct = pd.factorize(pd.Series(labels))
    # Whole numbers sort as their text does, so that an array and a file of the same labels give the same folds.
    texts = [str(int(one) if isinstance(one, float) and one.is_integer() else one) for one in distinct]
    return np.append(np.unique(texts, return_inverse=True)[1], -1).astype(np.int32)[codes]


@dataclass(frozen=True, eq=False)
class Strata:
    """Tests sorted into bins of about equal size by a number, or into one bin per label."""

    codes: Ints
    """Each test's stratum, or -1 where its covariate is missing."""
    sizes: Ints
    ranges: Floats | None = None
    """For numbers: each stratum's least, median and greatest value, in columns."""
    labels: tuple[str, ...] | None = None

    @property
    def count(self) -> int:
        return self.sizes.size

    @property
    def positions(self) -> Floats:
        """The share of the tests that lie below the middle of each stratum."""
        return (np.cumsum(self.sizes) - self.sizes / 2) / self.sizes.sum()


def stratify(covariate: Covariate, most: int) -> Strata:
    """Split the tests into at most `most` strata by their covariate.

    Equal values always share a stratum. If there are too many labels, the rarest share one.
    """
    values, known = covariate.values, ~np.isnan(covariate.values)
    codes = np.full(values.size, -1, dtype=np.int8)
    if covariate.labels is not None:
        return _by_label(values[known].astype(np.intp), covariate.labels, most, codes, known)
    ascending = np.sort(values[known])
    if not ascending.size:
        return Strata(codes, np.zeros(0, dtype=np.int64), np.empty((0, 3)))
    at_quantiles = ascending[np.arange(1, most) * ascending.size // most]
    # An edge moves to the nearer end of its run of equal values, so that a rare value beside a common one stays apart.
    ends = np.array([np.searchsorted(ascending, at_quantiles, side) for side in ("left", "right")])
    is_right = (ends[0] == 0) | (ends.mean(axis=0) < np.arange(1, most) * ascending.size / most)
    edges = np.unique([0, *np.where(is_right & (ends[1] < ascending.size), ends[1], ends[0]), ascending.size])
    codes[known] = np.searchsorted(ascending[edges[1:-1]], values[known], side="right")
    places = np.column_stack((edges[:-1], (edges[:-1] + edges[1:]) // 2, edges[1:] - 1))
    return Strata(codes, np.diff(edges), ascending[places])


def _by_label(indices: Ints, labels: tuple[str, ...], most: int, codes: Ints, known: Any) -> Strata:
    uses = np.bincount(indices, minlength=len(labels))
    commonest = sorted(np.flatnonzero(uses), key=lambda index: (-uses[index], labels[index]))
    own = commonest if len(commonest) <= most else commonest[: most - 1]
    stratum_of = np.full(len(labels), len(own))
    stratum_of[own] = np.arange(len(own))
    codes[known] = stratum_of[indices]
    names = (*(labels[index] for index in own), *([OTHER_LABELS] if len(own) < len(commonest) else []))
    return Strata(codes, np.bincount(codes[known], minlength=len(names)), labels=names)

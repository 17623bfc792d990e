"""Checks the input of an analysis and sorts each group's p-values. This is the slow step, and is done only once."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fdr_core.analysis.sorted_p import SortedPValues
from fdr_core.arrays import (
    NOTHING_TO_ANALYSE,
    OVERSHOOT,
    TINY,
    Bools,
    Floats,
    Ints,
    aligned,
    as_floats,
    as_p_values,
    index_of,
    one_of,
    refuse_where,
    require_length,
)
from fdr_core.caching import cached_property
from fdr_core.effects.origin import Origin
from fdr_core.effects.shrinking import check_errors
from fdr_core.errors import RefusalError
from fdr_core.sorting import sort_with_order
from fdr_core.weights.covariate import Covariate, block_codes
from fdr_core.weights.weighting import checked_weights
from fdr_core.zvalues import ALTERNATIVES, LN10, SCALES, log10_p_from_z, p_from_z

NO_GROUP = "(no group)"

_SMALLEST_NORMAL = float(np.finfo(float).tiny)


class EffectColumns(NamedTuple):
    """The signed effect of each row, any standard errors, and what the format of their file says about them."""

    effects: Floats
    errors: Floats | None = None
    origin: Origin = Origin()


ReadEffects = Callable[[], EffectColumns]
"""Gives the signed effects and any standard errors, or refuses. It is called only if a setting needs them."""


def _no_effects() -> EffectColumns:
    raise RefusalError("A minimum effect, intervals and shrinkage need the effects. Pass them as effect.")


@dataclass(frozen=True, eq=False)
class GeneLabels:
    """The gene that each row belongs to, as a number from 0; or -1 for a row without a label."""

    codes: Ints

    @classmethod
    def checked(cls, labels: Any, values: ArrayLike) -> "GeneLabels":
        """Check the argument `aggregate` of `analyze`. Spaces around a label do not count."""
        import pandas as pd

        if np.ndim(aligned(labels, values, "aggregate")) != 1:
            raise RefusalError("aggregate must be a flat list with one label per value.")
        codes, distinct = pd.factorize(pd.Series(labels))
        require_length("aggregate", codes.size, as_floats(values, "values").size)
        if not pd.api.types.is_numeric_dtype(distinct):
            trimmed = [label.strip() or None if isinstance(label, str) else label for label in distinct.tolist()]
            codes = np.append(pd.factorize(pd.Series(trimmed, dtype=object))[0], -1)[codes]
        if (codes < 0).all():
            raise RefusalError("Every label in aggregate is missing, so the tests cannot be combined into genes.")
        return cls(codes)


@dataclass(frozen=True, eq=False, kw_only=True)
class Companions:
    """The columns that come with the p-values: weights or a covariate, effects and genes. Each has an entry per row."""

    weights: Floats | None = None
    covariate: Covariate | None = None
    read_effects: ReadEffects = _no_effects
    genes: GeneLabels | None = None

    def __post_init__(self) -> None:
        if self.weights is not None and self.covariate is not None:
            raise RefusalError("Give either weights or a covariate to learn them from, not both.")

    @property
    def weighs(self) -> bool:
        return self.weights is not None or self.covariate is not None

    @classmethod
    def checked(
        cls,
        values: ArrayLike,
        weights: ArrayLike | None,
        covariate: ArrayLike | None,
        blocks: ArrayLike | None,
        effect: ArrayLike | None,
        se: ArrayLike | None,
    ) -> "Companions":
        """Check the arguments of `analyze`, and line them up with its values."""
        size = as_floats(values, "values").size

        def numbers(other: ArrayLike | None, name: str, what: str) -> Floats | None:
            if other is None:
                return None
            # A copy, since it is read only later and the caller may change it.
            found = as_floats(aligned(other, values, name), what).copy()
            require_length(name, found.size, size)
            return found

        given, effects = numbers(weights, "weights", "weights"), numbers(effect, "effect", "effects")
        if (errors := numbers(se, "se", "standard errors")) is not None:
            if effects is None:
                raise RefusalError("se needs the effects that they belong to. Pass those as effect.")
            check_errors(errors)
        learnt_from = None if covariate is None else Covariate.of(aligned(covariate, values, "covariate"))
        if learnt_from is not None:
            require_length("covariate", learnt_from.values.size, size)
            if blocks is not None:
                codes = block_codes(aligned(blocks, values, "blocks"))
                require_length("blocks", codes.size, size)
                learnt_from = replace(learnt_from, blocks=codes)
        return cls(
            weights=None if given is None else checked_weights(given),
            covariate=learnt_from,
            read_effects=_no_effects if effects is None else partial(EffectColumns, effects, errors),
        )


@dataclass(frozen=True, eq=False)
class Groups:
    """The group of each row, as an index into `labels`."""

    codes: Ints
    labels: tuple[str, ...]

    def rows_of(self, index: int) -> Ints:
        """The rows of one group, ascending."""
        return self._rows[index].astype(np.intp)

    @cached_property
    def _rows(self) -> list[Ints]:
        # The small types make the sort quick, and what is kept small.
        order = np.argsort(self.codes.astype(np.min_scalar_type(len(self.labels))), kind="stable")
        ends = np.cumsum(np.bincount(self.codes, minlength=len(self.labels)))
        return np.split(order.astype(np.min_scalar_type(order.size)), ends[:-1])


@dataclass(frozen=True, eq=False)
class Prepared:
    """The checked and sorted input, on which `analyze_prepared` can try many settings."""

    n_rows: int
    scale: str
    alternative: str
    by_group: tuple[SortedPValues, ...]
    """The raw p-values of each group; a single list if there are no groups."""
    group_codes: Ints | None
    z: Floats | None
    """The z-values, if those were the input."""
    negative: Bools | None
    """Which effects are negative, if effects were given."""
    index: Any
    """The index of the input, if that was a pandas Series."""
    has_logarithms: bool
    companions: Companions

    @cached_property
    def positions(self) -> Ints:
        """Each row's position among its group's ascending p-values, or -1 for a missing one."""
        positions = np.full(self.n_rows, -1, dtype=np.int32)
        for raw in self.by_group:
            positions[raw.rows] = np.arange(raw.size, dtype=positions.dtype)
        return positions

    @property
    def n_missing(self) -> int:
        return self.n_rows - sum(raw.size for raw in self.by_group)


def prepare(
    values: ArrayLike,
    *,
    scale: str = "p",
    alternative: str = "two-sided",
    negative: Bools | None = None,
    groups: ArrayLike | Groups | None = None,
    log10_p: Floats | None = None,
    companions: Companions | None = None,
) -> Prepared:
    """Check the values, turn them into p-values and sort those. `log10_p` has any that were too small for a float."""
    scale = one_of("scale", scale, SCALES)
    alternative = one_of("alternative", alternative, ALTERNATIVES)
    p, log10_p, z = to_p_values(values, scale, alternative, log10_p)
    if scale == "signed_p":
        negative = np.signbit(as_floats(values, "signed p-values"))
    if negative is not None:
        require_length("sign", negative.size, p.size)
    if groups is not None and not isinstance(groups, Groups):
        groups = _encode(aligned(groups, values, "groups"))
    if groups is None:
        by_group: tuple[SortedPValues, ...] = (SortedPValues.of(None, *sort_with_order(p), log10_p),)
    else:
        require_length("groups", groups.codes.size, p.size)
        by_group = _split(p, log10_p, groups)
    if not any(raw.size for raw in by_group):
        raise RefusalError(NOTHING_TO_ANALYSE)
    underflows = any(
        (np.isfinite(f.exact_log10) & (f.p[: f.exact_log10.size] < _SMALLEST_NORMAL)).any() for f in by_group
    )
    return Prepared(
        n_rows=p.size,
        scale=scale,
        alternative=alternative,
        by_group=by_group,
        group_codes=None if groups is None else groups.codes,
        z=z,
        negative=negative,
        index=index_of(values),
        has_logarithms=scale in ("neg_log10", "ln") or underflows,
        companions=companions or Companions(),
    )


def negative_signs(sign: ArrayLike | None, values: ArrayLike) -> Bools | None:
    return None if sign is None else as_floats(aligned(sign, values, "sign"), "signs") < 0


def to_p_values(
    values: ArrayLike, scale: str, alternative: str, log10_p: Floats | None
) -> tuple[Floats, Floats | None, Floats | None]:
    """The p-values; their logarithms, if any are known more exactly; and the z-values, if those were given."""
    if scale == "p":
        return as_p_values(values), log10_p, None
    if scale == "neg_log10":
        negated = as_floats(values, "−log10 p-values")
        refuse_where(negated < -OVERSHOOT, negated, "−log10 p-values cannot be negative")
        log10_p = np.minimum(-negated, 0.0)
        return scipy.special.exp10(log10_p), log10_p, None
    if scale == "ln":
        logs = as_floats(values, "logarithms of p-values")
        refuse_where(logs > OVERSHOOT, logs, "The logarithms of p-values cannot be positive")
        return np.exp(np.minimum(logs, 0.0)), np.minimum(logs, 0.0) / LN10, None
    if scale == "signed_p":
        signed = as_floats(values, "signed p-values")
        refuse_where(np.abs(signed) > 1 + OVERSHOOT, signed, "Signed p-values must lie between -1 and 1")
        return np.minimum(np.abs(signed), 1.0), log10_p, None
    z = as_floats(values, "z-values").copy()
    p = p_from_z(z, alternative)
    if not (p < TINY).any():
        return p, None, z
    log10_p = log10_p_from_z(z, alternative)
    return np.where(p < TINY, scipy.special.exp10(log10_p), p), log10_p, z


def _encode(groups: Any) -> Groups:
    import pandas as pd

    if np.ndim(groups) != 1:
        raise RefusalError("groups must be a flat list with one label per value.")
    codes, labels = pd.factorize(pd.Series(groups), use_na_sentinel=False)
    return Groups(codes, tuple(NO_GROUP if pd.isna(label) else str(label) for label in labels))


def _split(p: Floats, log10_p: Floats | None, groups: Groups) -> tuple[SortedPValues, ...]:
    ascending, order = sort_with_order(p)
    # The narrowest type gets numpy's radix sort.
    codes = groups.codes[order].astype(np.min_scalar_type(len(groups.labels)))
    grouped = np.argsort(codes, kind="stable")
    edges = np.cumsum(np.bincount(codes, minlength=len(groups.labels)))[:-1]
    pieces = zip(np.split(ascending[grouped], edges), np.split(order[grouped], edges), strict=True)
    return tuple(SortedPValues.of(label, *piece, log10_p) for label, piece in zip(groups.labels, pieces, strict=True))

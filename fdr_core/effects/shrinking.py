"""Adaptive shrinkage (Stephens 2017): what all effects together say about each."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fdr_core.arrays import Floats, aligned, as_floats, blocks, index_of, refuse_where, require_length
from fdr_core.errors import RefusalError
from fdr_core.notes import Note, counted, result_repr
from fdr_core.proportions import fit_proportions
from fdr_core.sorting import sort_with_order, unsort

if TYPE_CHECKING:
    import pandas as pd

SHRUNKEN_COLUMNS = {"shrunken_effect": "estimate", "false_sign_rate": "false_sign_rate", "s_value": "s_value"}
"""Each output column, and the attribute that holds it."""

_NULL_BONUS = 9.0
_FEW_EFFECTS = 200
_MOST_COMPONENTS = 100
_BINNED_FROM = 30_000
_BIN_WIDTH = 0.02
_FARTHEST = 1e30
"""The furthest that an effect or an error may lie from the typical error, so that its square is a float."""


@dataclass(frozen=True, eq=False, repr=False)
class ShrunkenEffects:
    """The result of `shrink_effects`, with a value per effect and NaN where that or its error cannot be used.

    Attributes
    ----------
    estimate
        The posterior mean: what to expect when the experiment is repeated.
    false_sign_rate
        The chance that the true effect is 0, or has the other sign than `estimate`.
    s_value
        The mean false sign rate of all effects with one as small.
    notes
        What was seen in the data.
    """

    estimate: Floats
    false_sign_rate: Floats
    s_value: Floats
    notes: tuple[Note, ...] = ()
    _index: Any = None

    def __repr__(self) -> str:
        return result_repr(f"ShrunkenEffects: {self.estimate.size:,} effects", self.notes)

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame({column: getattr(self, name) for column, name in SHRUNKEN_COLUMNS.items()}, self._index)


def shrink_effects(effect: ArrayLike, se: ArrayLike) -> ShrunkenEffects:
    """Pull each effect towards 0 by as much as its noise and the other effects call for.

    Parameters
    ----------
    effect
        The signed effects of all tests, selected or not. Give a ratio as its logarithm.
    se
        Their standard errors. For t-tests with few samples, give the error at which a normal distribution has the
        same p-value, as ``analyze(..., shrink=True)`` does.

    Returns
    -------
    ``.estimate``, ``.false_sign_rate``, ``.s_value`` and ``.to_frame()``, in the order of `effect`.

    References
    ----------
    Stephens (2017), Biostatistics 18, 275-294.

    Examples
    --------
    Among 500 effects that are all noise, one of 2.5 standard errors is most likely noise too.

    >>> noise = np.random.default_rng(1).normal(size=500)
    >>> shrunken = shrink_effects([8.0, 2.5, *noise], np.ones(502))
    >>> shrunken.estimate[:2].round().tolist(), shrunken.false_sign_rate[:2].round(1).tolist()
    ([8.0, 0.0], [0.0, 1.0])
    """
    effects, errors = as_floats(effect, "effects"), as_floats(aligned(se, effect, "se"), "standard errors")
    require_length("se", errors.size, effects.size)
    check_errors(errors)
    usable = np.isfinite(effects) & np.isfinite(errors) & (errors > 0)
    if not usable.any():
        raise RefusalError("There is nothing to shrink: no effect is finite and has a standard error above 0.")
    unit = float(np.median(errors[usable]))
    with np.errstate(over="ignore"):
        b, s = (
            np.clip(effects[usable] / unit, -_FARTHEST, _FARTHEST),
            np.clip(errors[usable] / unit, 1 / _FARTHEST, _FARTHEST),
        )
    estimate, false_sign = np.full((2, effects.size), np.nan)
    kept, false_sign[usable] = _posterior(b, s, *_fit_prior(b, s))
    estimate[usable] = kept * effects[usable]
    return ShrunkenEffects(estimate, false_sign, _s_values(false_sign), _notes(b.size, effects.size), index_of(effect))


def check_errors(errors: Floats) -> None:
    refuse_where(errors < 0, errors, "Standard errors cannot be negative")


def _fit_prior(b: Floats, s: Floats) -> tuple[Floats, Floats]:
    """The variances of the prior's components, from the point at 0 upwards, and their proportions."""
    narrowest, excess = float(s.min()) / 10, float((b * b - s * s).max())
    widest = 2 * np.sqrt(excess) if excess > 0 else 8 * narrowest
    halvings = max(0, int(np.ceil(2 * np.log2(widest / narrowest))))
    variances = np.append(0.0, widest**2 / 2.0 ** np.linspace(halvings, 0, min(halvings + 1, _MOST_COMPONENTS)))
    b, s, counts = _binned(b, s) if b.size > _BINNED_FROM else (b, s, np.ones(b.size))
    proportions = fit_proportions(_relative_likelihoods(b, s, variances, 0.0), counts, _NULL_BONUS)
    used = (proportions > 0.01 / counts.sum() ** 1.5) | (variances == 0)
    return variances[used], proportions[used]


def _binned(b: Floats, s: Floats) -> tuple[Floats, Floats, Floats]:
    """Effects that are all but equal, as one with a count."""
    z, log_s = np.abs(b) / s, np.log(s)
    by_z, by_s = (np.rint(x / _BIN_WIDTH).astype(np.int64) for x in (2 * np.log1p(z), (log_s - log_s.min()) / 2))
    _, cells, counts = np.unique(by_z * (by_s.max() + 1) + by_s, return_inverse=True, return_counts=True)
    errors = np.exp(np.bincount(cells, log_s) / counts)
    return errors * np.sqrt(np.bincount(cells, z * z) / counts), errors, counts.astype(float)


def _relative_likelihoods(b: Floats, s: Floats, variances: Floats, log_prior: Floats | float) -> Floats:
    total = s[:, None] ** 2 + variances
    logs = log_prior - (np.log(total) + b[:, None] ** 2 / total) / 2
    return np.exp(logs - logs.max(axis=1, keepdims=True))


def _posterior(b: Floats, s: Floats, variances: Floats, proportions: Floats) -> tuple[Floats, Floats]:
    """The share of each effect that its posterior mean keeps, and its false sign rate."""
    kept, false_sign = np.empty((2, b.size))
    for part in blocks(b.size):
        weights = _relative_likelihoods(b[part], s[part], variances, np.log(proportions))
        weights /= weights.sum(axis=1, keepdims=True)
        shares = variances[1:] / (s[part, None] ** 2 + variances[1:])
        other_sign = scipy.special.ndtr(-np.abs(b[part] / s[part])[:, None] * np.sqrt(shares))
        kept[part] = (weights[:, 1:] * shares).sum(axis=1)
        false_sign[part] = np.minimum(weights[:, 0] + (weights[:, 1:] * other_sign).sum(axis=1), 1.0)
    return kept, false_sign


def _s_values(false_sign: Floats) -> Floats:
    ascending, order = sort_with_order(false_sign)
    means = np.cumsum(ascending) / np.arange(1, ascending.size + 1)
    return unsort(means[np.searchsorted(ascending, ascending, side="right") - 1], order, false_sign.size)


def _notes(n_usable: int, n_all: int) -> tuple[Note, ...]:
    notes = []
    if n_usable < _FEW_EFFECTS:
        seen = f"Shrinkage learns from the other effects, and there are only {n_usable:,} in all."
        notes.append(Note.of("few_effects", seen, "It then shrinks too hard; rely on the intervals."))
    if n_usable < n_all:
        seen = f"{counted(n_all - n_usable, 'row has', 'rows have')} no finite effect with a standard error above 0."
        notes.append(Note.of("missing", seen))
    return tuple(notes)

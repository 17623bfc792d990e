"""Adaptive shrinkage (Stephens 2017): pulls noisy effects towards 0, under a prior that is fitted to all of them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fdr_core.arrays import TINY, Floats, Ints, aligned, as_floats, index_of, number_in, refuse_where, require_length
from fdr_core.checks.inflation import EmpiricalNull, inflated_note, inflation_of
from fdr_core.effects.noise import Noise
from fdr_core.effects.variances import moderated
from fdr_core.errors import RefusalError
from fdr_core.notes import Note, counted, result_repr
from fdr_core.pi0.sample import SortedSample
from fdr_core.proportions import fit_proportions
from fdr_core.sorting import sort_with_order, sorted_values, unsort

if TYPE_CHECKING:
    import pandas as pd

SHRUNKEN_COLUMNS = {"shrunken_effect": "estimate", "false_sign_rate": "false_sign_rate", "s_value": "s_value"}
"""Each output column, and the attribute that holds it."""

_NULL_BONUS = 9.0
_FEW_EFFECTS = 200
_USUAL_CUT = 0.05
_MOST_COMPONENTS = 100
_BINNED_FROM = 30_000
_BIN_WIDTH = 0.02
_BATCH_VALUES = 100_000
_FARTHEST = 1e30
"""The furthest that an effect or an error may lie from the typical error, so that its square is a float."""


@dataclass(frozen=True, eq=False, repr=False)
class ShrunkenEffects:
    """The result of `shrink_effects`, with a value per effect and NaN where the effect or its error cannot be used.

    Attributes
    ----------
    estimate
        The posterior mean: what to expect when the experiment is repeated.
    false_sign_rate
        The chance that the true effect is 0, or has the other sign than `estimate`.
    s_value
        The mean false sign rate of all effects whose rate is at most this one's.
    notes
        What was seen in the data.
    prior_df
        The degrees of freedom that moderating the errors added; 0 if they were used as they came.
    empirical_null
        With the note ``inflated``: the inflation factor, and the s-values if the errors are widened to match it.
    """

    estimate: Floats
    false_sign_rate: Floats
    s_value: Floats
    notes: tuple[Note, ...] = ()
    _index: Any = None
    prior_df: float = 0.0
    empirical_null: EmpiricalNull | None = None

    def __repr__(self) -> str:
        return result_repr(f"ShrunkenEffects: {self.estimate.size:,} effects", self.notes)

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame({column: getattr(self, name) for column, name in SHRUNKEN_COLUMNS.items()}, self._index)


def shrink_effects(effect: ArrayLike, se: ArrayLike, *, df: float | None = None) -> ShrunkenEffects:
    """Pull each effect towards 0 by as much as its noise and the other effects call for.

    Parameters
    ----------
    effect
        The signed effects of all tests, significant or not. Give a ratio as its logarithm.
    se
        Their standard errors.
    df
        The degrees of freedom, if the effects come from t-tests: 4 for 3 against 3 samples, or limma's
        ``df.total``. The errors are then moderated as limma does it, unless they are moderated already, and the
        likelihood is a t. Without it, the errors are taken as exact.

    Returns
    -------
    ``.estimate``, ``.false_sign_rate``, ``.s_value`` and ``.to_frame()``, in the order of `effect`.

    References
    ----------
    Stephens (2017), Biostatistics 18, 275-294.
    Smyth (2004), Statistical Applications in Genetics and Molecular Biology 3, article 3.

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
    df = checked_df(df) or np.inf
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
    s, total_df = moderated(s, df)
    noise = Noise(total_df)
    # A t likelihood is a mixture of some twenty normals and as much slower, so long lists are interpolated.
    posterior = _interpolated_posterior if np.isfinite(df) and b.size > _BINNED_FROM else _posterior
    kept, false_sign[usable] = posterior(b, s, noise, _fit_prior(b, s, noise))
    estimate[usable] = kept * effects[usable]
    s_values, notes, widened = _s_values(false_sign), _notes(b.size, effects.size), None
    if factor := inflation_of(SortedSample(sorted_values(2 * np.exp(noise.log_tail(np.abs(b) / s))))):
        wider = s * np.sqrt(factor)
        widened = EmpiricalNull(factor, _s_values(posterior(b, wider, noise, _fit_prior(b, wider, noise))[1]))
        notes = (_inflated_note(s_values, widened), *notes)
    prior_df = total_df - df if total_df > df else 0.0
    return ShrunkenEffects(estimate, false_sign, s_values, notes, index_of(effect), prior_df, widened)


def _inflated_note(s_values: Floats, widened: EmpiricalNull) -> Note:
    counts = int(np.count_nonzero(s_values < _USUAL_CUT)), widened.count_below(_USUAL_CUT)
    advice = "The shrinkage takes all of it for real effects, so report both counts."
    return inflated_note(widened.factor, f"with an s-value under {_USUAL_CUT}", counts, advice, rests_on_it=True)


def check_errors(errors: Floats) -> None:
    refuse_where(errors < 0, errors, "Standard errors cannot be negative")


def checked_df(df: object) -> float | None:
    return None if df is None else number_in("df", df, 1, np.inf, "[]")


@dataclass(frozen=True, eq=False)
class _Prior:
    """The distribution of the true effects: centred normals, of which the first has a variance of 0."""

    variances: Floats
    proportions: Floats


def _fit_prior(b: Floats, s: Floats, noise: Noise) -> _Prior:
    narrowest, excess = float(s.min()) / 10, float((b * b - s * s).max())
    widest = 2 * np.sqrt(excess) if excess > 0 else 8 * narrowest
    halvings = max(0, int(np.ceil(2 * np.log2(widest / narrowest))))
    variances = np.append(0.0, widest**2 / 2.0 ** np.linspace(halvings, 0, min(halvings + 1, _MOST_COMPONENTS)))
    b, s, counts = _binned(b, s) if b.size > _BINNED_FROM else (b, s, np.ones(b.size))
    likelihoods = np.vstack([joint.sum(axis=0).T for _, joint, _ in _joint_densities(b, s, noise, variances, 0.0)])
    proportions = fit_proportions(likelihoods, counts, _NULL_BONUS)
    used = (proportions > 0.01 / counts.sum() ** 1.5) | (variances == 0)
    return _Prior(variances[used], proportions[used])


def _binned(b: Floats, s: Floats) -> tuple[Floats, Floats, Floats]:
    """Merge nearly equal effects into bins, and return each bin's effect, standard error and count."""
    z, log_s = np.abs(b) / s, np.log(s)
    by_z, by_s = (np.rint(x / _BIN_WIDTH).astype(np.int64) for x in (2 * np.log1p(z), (log_s - log_s.min()) / 2))
    _, cells, counts = np.unique(by_z * (by_s.max() + 1) + by_s, return_inverse=True, return_counts=True)
    errors = np.exp(np.bincount(cells, log_s) / counts)
    return errors * np.sqrt(np.bincount(cells, z * z) / counts), errors, counts.astype(float)


def _joint_densities(
    b: Floats, s: Floats, noise: Noise, variances: Floats, log_prior: Floats | float
) -> Iterator[tuple[slice, Floats, Floats]]:
    """For each batch of effects: its slice, their relative densities, and the variances of their noise.

    The axes are the normal of the noise, the normal of the prior, and the effect.
    """
    scales, log_weights = (values[:, None, None] for values in noise.as_normals())
    batch = max(1, _BATCH_VALUES // (scales.size * variances.size))
    for start in range(0, b.size, batch):
        part = slice(start, start + batch)
        of_noise = scales * s[part] ** 2
        total = of_noise + variances[:, None]
        logs = log_weights + np.reshape(log_prior, (-1, 1)) - (np.log(total) + b[part] ** 2 / total) / 2
        yield part, np.exp(logs - logs.max(axis=(0, 1))), of_noise


def _posterior(b: Floats, s: Floats, noise: Noise, prior: _Prior) -> tuple[Floats, Floats]:
    """The share of each effect that its posterior mean keeps, and its false sign rate."""
    kept, false_sign = np.empty((2, b.size))
    spreads = prior.variances[1:, None]
    for part, weights, of_noise in _joint_densities(b, s, noise, prior.variances, np.log(prior.proportions)):
        weights /= weights.sum(axis=(0, 1))
        shares = spreads / (of_noise + spreads)
        other_sign = scipy.special.ndtr(-np.abs(b[part]) * np.sqrt(shares / of_noise))
        kept[part] = (weights[:, 1:] * shares).sum(axis=(0, 1))
        false_sign[part] = weights[:, 0].sum(axis=0) + (weights[:, 1:] * other_sign).sum(axis=(0, 1))
    return kept, np.minimum(false_sign, 1.0)


def _interpolated_posterior(b: Floats, s: Floats, noise: Noise, prior: _Prior) -> tuple[Floats, Floats]:
    """`_posterior`, read from a grid of statistics and errors where that has fewer points than there are effects."""
    (by_z, row, down), (by_s, column, across) = _grid(2 * np.log1p(np.abs(b) / s)), _grid(np.log(s) / 2)
    if by_z.size * by_s.size > b.size:
        return _posterior(b, s, noise, prior)
    z, errors = (values.ravel() for values in np.meshgrid(np.expm1(by_z / 2), np.exp(2 * by_s), indexing="ij"))
    kept, false_sign = _posterior(z * errors, errors, noise, prior)
    corner = row * by_s.size + column

    def read(values: Floats) -> Floats:
        upper, lower = (values[at] * (1 - across) + values[at + 1] * across for at in (corner, corner + by_s.size))
        return upper * (1 - down) + lower * down

    return read(kept), np.exp(read(np.log(np.maximum(false_sign, TINY))))


def _grid(x: Floats) -> tuple[Floats, Ints, Floats]:
    """The grid points next to any x; and for each x the index of the one below, and how far it is to the next."""
    steps = (x - x.min()) / _BIN_WIDTH
    below = steps.astype(np.intp)
    needed = np.convolve(np.bincount(below), [1, 1]) > 0
    return x.min() + _BIN_WIDTH * np.flatnonzero(needed), (np.cumsum(needed) - 1)[below], steps - below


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

"""A family's effects with the standard errors that fit their p-values, and the tests and intervals that follow."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from fdr_core.arrays import TINY, Bools, Floats, Ints
from fdr_core.effects.effect_notes import about_origin
from fdr_core.effects.noise import Noise, find_noise
from fdr_core.notes import Note, counted

ErrorSource = Literal["given", "derived", "replaced"]
"""The standard errors are the user's; or come from the p-values; or are the larger of two kinds that disagree."""

_CONTRADICTION = 1.2
"""How many times its p-value's statistic a test's own may be, which leaves room for coarse rounding."""
_FEWEST_AT_FLOOR = 3


@dataclass(frozen=True, eq=False, kw_only=True)
class Estimates:
    """Effects in the order of their raw p-values. One that cannot be used has NaN as its error."""

    effect: Floats
    error: Floats
    normal_error: Floats
    """The error at which a normal distribution would give the same p-value."""
    noise: Noise
    source: ErrorSource
    notes: tuple[Note, ...]

    @classmethod
    def of(cls, effect: Floats, given: Floats | None, z: Floats, alternative: str) -> "Estimates":
        """Find the errors from the `given` ones and the p-values, which come as `z`: unsigned if two-sided."""
        size, strength = np.abs(effect), _finite_strength(z)
        tails = np.exp(Noise().log_tail(np.abs(z)))
        floored = _at_the_floor(z, size)
        noise = None if given is None else find_noise(tails[~floored], size[~floored], given[~floored])
        normal_error = size / np.where(strength > 0, strength, 0.01)
        error, doubted, is_bound = normal_error, np.zeros(size.size, dtype=bool), floored
        if noise is not None and given is not None:
            error, doubted = _reconciled(size, given, np.where(floored, 0.0, tails), normal_error, noise)
            normal_error = (
                error if np.isinf(noise.df) else _as_normal(size, error, normal_error, floored | np.isinf(z), noise)
            )
            is_bound = floored & ~(given > 0)
        elif given is not None:
            # A test over several groups has small p-values beside effects that are mere noise.
            error = normal_error = np.fmax(normal_error, np.where(np.isfinite(given), given, np.nan))
        # An effect that was rounded to 0 is still evidence of a small one.
        is_zero, known = size == 0, normal_error[(normal_error > 0) & np.isfinite(normal_error)]
        typical = float(np.median(known)) if known.size and is_zero.any() else np.nan
        opposed = (is_zero & (strength > 2)) | (
            False if alternative == "two-sided" else (effect * z < 0) & (strength > 0.1)
        )
        unusable = ~np.isfinite(effect) | opposed
        error, normal_error = (np.where(unusable, np.nan, np.where(e > 0, e, typical)) for e in (error, normal_error))
        source: ErrorSource = "derived" if given is None else "replaced" if noise is None else "given"
        notes = _notes(source, int((~np.isfinite(effect)).sum()), int(opposed.sum()), int((doubted & ~unusable).sum()))
        return cls(
            effect=effect,
            error=error,
            normal_error=normal_error,
            noise=noise or Noise(),
            source=source,
            notes=(*notes, *about_origin(size, z, alternative, source == "given", int(is_bound.sum()))),
        )

    def log_p_beyond(self, least: float, alternative: str) -> Floats:
        """The natural logarithm of the p-value for a true effect of at most `least` (McCarthy and Smyth 2009)."""
        effect, error = self.effect, self.error
        with np.errstate(invalid="ignore", over="ignore"):
            if alternative == "two-sided":
                logs = np.logaddexp(
                    *(self.noise.log_tail((np.abs(effect) + shift) / error) for shift in (-least, least))
                )
            else:
                logs = self.noise.log_tail(((effect if alternative == "greater" else -effect) - least) / error)
        return np.fmin(logs, 0.0)

    def intervals(self, at: Ints, miss_rate: float) -> tuple[Floats, Floats]:
        margin = self.error[at] * self.noise.beyond(np.array([miss_rate / 2]))
        return self.effect[at] - margin, self.effect[at] + margin


def _finite_strength(z: Floats) -> Floats:
    """|z|, where a p-value of 0 counts as the smallest other, since it does not show by how much it is smaller."""
    strength = np.abs(z)
    return np.minimum(strength, strength[np.isfinite(strength)].max(initial=1.0))


def _at_the_floor(z: Floats, size: Floats) -> Bools:
    """The tests that share the smallest p-value though their effects differ, as with "<0.001" or permutations."""
    tied = np.abs(z) == np.abs(z).max(initial=0)
    return tied & (tied.sum() >= _FEWEST_AT_FLOOR and not tied.all() and np.unique(size[tied]).size > 1)


def _as_normal(size: Floats, error: Floats, by_p: Floats, inexact: Bools, noise: Noise) -> Floats:
    """The normal errors `by_p`; but where the p-value is `inexact`, by the one that the effect and its error give."""
    at, normal_error = np.flatnonzero(inexact & (size > 0) & np.isfinite(size)), by_p.copy()
    normal_error[at] = size[at] / -scipy.special.ndtri_exp(noise.log_tail(size[at] / error[at]))
    return normal_error


def _reconciled(size: Floats, given: Floats, tails: Floats, by_normal: Floats, noise: Noise) -> tuple[Floats, Bools]:
    """The given errors, but those of the p-values where one is missing or claims far more; and where it did."""
    usable = (given > 0) & np.isfinite(given)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        # A statistic is never under the z of its p-value, so only one well above that needs a closer look.
        suspect = np.flatnonzero((~usable | (by_normal > _CONTRADICTION * given)) & (tails > TINY) & (tails < 0.45))
        by_p = size[suspect] / noise.beyond(tails[suspect])
    error, doubted = np.where(usable, given, by_normal), np.zeros(size.size, dtype=bool)
    doubted[suspect] = usable[suspect] & (by_p > _CONTRADICTION * given[suspect])
    error[suspect] = np.where(usable[suspect] & ~doubted[suspect], given[suspect], by_p)
    return error, doubted


def _notes(source: ErrorSource, n_unknown: int, n_opposed: int, n_doubted: int) -> Iterator[Note]:
    claims_nothing = "Such a test still counts, but nothing is claimed of its size."
    if source == "replaced":
        seen = "The effects and their standard errors do not reproduce the p-values under any one t or normal test."
        advice = (
            "Welch's test, shrunken effects and a test over several groups do that. "
            "Each test takes the larger of its own error and that of its p-value."
        )
        yield Note.of("errors_replaced", seen, advice)
    if n_unknown:
        seen = f"{counted(n_unknown, 'test has', 'tests have')} a missing or infinite effect."
        yield Note.of("no_effect", seen, claims_nothing)
    if n_opposed:
        seen = (
            f"{counted(n_opposed, 'effect contradicts its p-value', 'effects contradict their p-values')}, by being 0 "
            "beside a small one or lying on the wrong side of a one-sided one."
        )
        yield Note.of("contradicting_effect", seen, claims_nothing)
    if n_doubted:
        seen = f"For {counted(n_doubted, 'test')}, the effect and its error claim far more than the p-value does."
        yield Note.of("contradicting_effect", seen, "The larger error that the p-value implies is used.")

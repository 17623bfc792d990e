"""A comparison's effects with the standard errors that fit their p-values, and the tests and intervals that follow."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fdr_core.arrays import TINY, Bools, Floats, Ints
from fdr_core.caching import cached_property
from fdr_core.effects.noise import Noise, find_noise, t_tests
from fdr_core.effects.origin import Origin, why_df_is_too_low
from fdr_core.effects.shrinking import ShrunkenEffects, shrink_effects
from fdr_core.effects.variances import lack_small_values
from fdr_core.notes import Note, counted

ErrorSource = Literal["given", "derived", "replaced"]
"""Where the standard errors come from: the user ("given"), the p-values ("derived"), or the larger of those two if they
disagree ("replaced").
"""

_CONTRADICTION = 1.2
"""The factor by which effect/error may exceed the statistic that the p-value implies. It allows for coarse rounding."""
_FEWEST_AT_FLOOR = 3
_FILTERED_TWICE = (
    "The filter here comes on top of that minimum, which each significant test is already shown to exceed."
)
_SMALLEST_TAIL = 1e-100
_WEAKEST = 0.01
"""The statistic that stands for a p-value of 1, which would give an infinite error."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Estimates:
    """Effects and standard errors, in the order of their raw p-values. An effect that cannot be used has no error."""

    effect: Floats
    error: Floats
    noise: Noise
    source: ErrorSource
    origin: Origin
    notes: tuple[Note, ...]

    @classmethod
    def of(
        cls,
        effect: Floats,
        given: Floats | None,
        z: Floats,
        alternative: str,
        df: float | None = None,
        origin: Origin | None = None,
    ) -> "Estimates":
        """Work out the standard errors from any `given` ones and from the p-values.

        The p-values come as z-values, which are unsigned if the tests are two-sided.

        `df` is the degrees of freedom that the user gave, and `origin` what the format of the file shows.
        """
        size, strength = np.abs(effect), _finite_strength(z)
        tails = np.exp(Noise().log_tail(np.abs(z)))
        floored = _at_the_floor(z, size)
        noise = None if given is None else find_noise(tails[~floored], size[~floored], given[~floored])
        source: ErrorSource = "derived" if given is None else "replaced" if noise is None else "given"
        origin = (origin or Origin()).with_values(size, given, z, alternative, fit=noise is not None)
        error, doubted, is_bound = _from_p(size, strength, Noise()), np.zeros(size.size, dtype=bool), floored
        if noise is not None and given is not None:
            error, doubted = _reconciled(size, given, np.where(floored, 0.0, tails), error, noise)
            is_bound, about_df = floored & ~(given > 0), _df_of_file(df, noise)
        else:
            noise, about_df = Noise(), None
            if df is not None and np.isfinite(df) and np.isfinite(size).any():
                by_t = _from_p(size, strength, Noise(df))
                if why := _why_not_df(df, origin) or why_df_is_too_low(size, by_t, given, strength):
                    about_df = _df_refused(df, why)
                else:
                    error, noise, about_df = by_t, Noise(df), _df_assumed(df, by_t)
            if given is not None:
                # A test over several groups has small p-values beside effects that are mere noise.
                error = np.fmax(error, np.where(np.isfinite(given), given, np.nan))
        # An effect that was rounded to 0 is still evidence of a small one.
        is_zero, known = size == 0, error[(error > 0) & np.isfinite(error)]
        typical = float(np.median(known)) if known.size and is_zero.any() else np.nan
        opposed = (is_zero & (strength > 2)) | (
            False if alternative == "two-sided" else (effect * z < 0) & (strength > 0.1)
        )
        unusable = ~np.isfinite(effect) | opposed
        error = np.where(unusable, np.nan, np.where(error > 0, error, typical))
        counts = (int(among.sum()) for among in (~np.isfinite(effect), opposed, doubted & ~unusable, is_bound))
        notes = (*_about_origin(origin, source), *filter(None, [about_df]), *_about_rows(*counts))
        return cls(effect=effect, error=error, noise=noise, source=source, origin=origin, notes=notes)

    @property
    def notes_for_filter(self) -> tuple[Note, ...]:
        """The notes that still matter when the effects only filter the significant tests, which needs no errors."""
        return tuple(
            Note.of("thresholded_p", note.seen, _FILTERED_TWICE, severity="warning")
            if note.code == "thresholded_p"
            else note
            for note in self.notes
            if note.code not in ("errors_replaced", "already_shrunk")
        )

    @property
    def may_be_t_tests(self) -> bool:
        """Whether the degrees of freedom are unknown, and could follow from the sizes of the groups."""
        return self.source != "given" and self.origin == Origin() and bool(np.isfinite(self.error).any())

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

    @cached_property
    def shrunken(self) -> ShrunkenEffects:
        """The shrunken effects. Those that came shrunk are repeated, without false sign rates."""
        unknown = np.full(self.effect.size, np.nan)
        if self.origin.shrunk:
            return ShrunkenEffects(np.where(np.isnan(self.error), np.nan, self.effect), unknown, unknown)
        if np.isnan(self.error).all():
            return ShrunkenEffects(unknown, unknown, unknown)
        return shrink_effects(self.effect, self.error, df=self.noise.df)


def _finite_strength(z: Floats) -> Floats:
    """The absolute z-values. An infinite one, from a p-value of 0, is replaced by the largest finite one."""
    strength = np.abs(z)
    return np.minimum(strength, strength[np.isfinite(strength)].max(initial=1.0))


def _at_the_floor(z: Floats, size: Floats) -> Bools:
    """The tests that share the smallest p-value though their effects differ, as with "<0.001" or permutations."""
    tied = np.abs(z) == np.abs(z).max(initial=0)
    return tied & (tied.sum() >= _FEWEST_AT_FLOOR and not tied.all() and np.unique(size[tied]).size > 1)


def _from_p(size: Floats, strength: Floats, noise: Noise) -> Floats:
    """The errors at which the effects would have their p-values under this distribution."""
    if np.isfinite(noise.df):
        # A t is never under the z of its p-value, which still holds where the tail underflows.
        strength = np.fmax(strength, noise.beyond(np.maximum(np.exp(Noise().log_tail(strength)), _SMALLEST_TAIL)))
    return size / np.where(strength > 0, strength, _WEAKEST)


def _reconciled(size: Floats, given: Floats, tails: Floats, by_normal: Floats, noise: Noise) -> tuple[Floats, Bools]:
    """Check the given standard errors, and use the one that the p-value implies where one is missing or far too small.

    It returns the errors, and a mask of those that were too small.
    """
    usable = (given > 0) & np.isfinite(given)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        # A statistic is never under the z of its p-value, so only one well above that needs a closer look.
        suspect = np.flatnonzero((~usable | (by_normal > _CONTRADICTION * given)) & (tails > TINY) & (tails < 0.45))
        by_p = size[suspect] / noise.beyond(tails[suspect])
    error, doubted = np.where(usable, given, by_normal), np.zeros(size.size, dtype=bool)
    doubted[suspect] = usable[suspect] & (by_p > _CONTRADICTION * given[suspect])
    error[suspect] = np.where(usable[suspect] & ~doubted[suspect], given[suspect], by_p)
    return error, doubted


def _why_not_df(df: float, origin: Origin) -> str:
    """Say why the user's degrees of freedom cannot apply, or return an empty string if they can.

    A fractional number cannot come from the group sizes, so it is taken as the tool's own figure.
    """
    if origin.shrunk or origin.thresholded:
        return "the effects are shrunk" if origin.shrunk else "the p-values test a minimum effect"
    return origin.not_ordinary_t if df.is_integer() else ""


def _df_of_file(df: float | None, noise: Noise) -> Note | None:
    if df is None or np.isclose(df, noise.df, rtol=0.01):
        return None
    found = "normal (Wald) tests" if np.isinf(noise.df) else t_tests(noise.df)
    seen = f"The standard errors reproduce the p-values as {found}."
    return Note.of("df_unused", seen, f"That is used, and not the {df:g} that you gave.", severity="info")


def _df_refused(df: float, why: str) -> Note:
    seen = f"The p-values do not seem to come from {t_tests(df)}, because {why}."
    advice = (
        "Too few degrees of freedom would claim too much, so the cautious normal distribution is used instead. "
        "For exact results, bring a table with the standard errors or t-scores."
    )
    return Note.of("df_unused", seen, advice)


def _df_assumed(df: float, errors: Floats) -> Note:
    seen = f"The p-values are taken to come from {t_tests(df)}, which the table cannot confirm."
    if df.is_integer() and lack_small_values(errors[(errors > 0) & np.isfinite(errors)], df):
        advice = (
            "The variances look moderated, as limma's are. Such tests have more degrees of freedom than the group "
            "sizes give, and with too few the results claim too much. Use the tool's own figure, or its t-scores."
        )
        return Note.of("df_assumed", seen, advice, severity="warning")
    advice = (
        "Moderated tests, Wald tests and models with further groups have more degrees of freedom, "
        "and for those the results would claim too much about effect sizes."
    )
    return Note.of("df_assumed", seen, advice)


def _about_origin(origin: Origin, source: ErrorSource) -> Iterator[Note]:
    if origin.unrelated:
        seen = f"The effects may belong to another test, because {origin.unrelated}."
        yield Note.of("unrelated_effects", seen, "Choose this test's own effects, or claim nothing about sizes.")
    if origin.thresholded:
        seen = (
            "The p-values seem to test a minimum effect already, as those of treat, glmTreat and lfcThreshold do, "
            f"because {origin.thresholded}."
        )
        advice = (
            "A minimum effect here would come on top of that one, and no standard errors follow from such p-values. "
            "Use the table as it is, or bring that of the ordinary test."
        )
        yield Note.of("thresholded_p", seen, advice)
    if origin.shrunk:
        seen = f"The effects seem to be shrunk already, as by DESeq2's lfcShrink, because {origin.shrunk}."
        advice = (
            "They are not shrunk again, and get no s-values. A test of a minimum effect finds fewer than it could, "
            "and intervals can fall short of the true effects. For any of these, bring the table before shrinkage."
        )
        yield Note.of("already_shrunk", seen, advice)
    if source == "replaced" and not (origin.shrunk or origin.thresholded):
        seen = "The effects and their standard errors do not reproduce the p-values under any one t or normal test."
        advice = (
            "Welch's test, a likelihood ratio test and a test over several groups do that. "
            "Each test takes the larger of its own error and that of its p-value."
        )
        yield Note.of("errors_replaced", seen, advice)


def _about_rows(n_unknown: int, n_opposed: int, n_doubted: int, n_bound: int) -> Iterator[Note]:
    claims_nothing = "Such a test still counts, but nothing is claimed of its size."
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
    if n_bound:
        seen = f"{n_bound:,} tests share the smallest p-value, which only bounds their standard errors from above."
        advice = "Their intervals are too wide and their effects shrunk too far. Bring the errors, or exact p-values."
        yield Note.of("floored_p", seen, advice)

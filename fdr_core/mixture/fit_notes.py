"""The notes that say why a two-groups fit, or its empirical null, should not be trusted."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fdr_core.arrays import Floats, sorted_quantile
from fdr_core.checks import check_p_values
from fdr_core.mixture.options import STATISTIC_NAMES, FitOptions
from fdr_core.mixture.result import Fitted
from fdr_core.notes import Note, counted
from fdr_core.nulls.distributions import Null
from fdr_core.nulls.fit import CUTOFF_RULES, NullFit, Spread, fit_null, truncated_loss
from fdr_core.pi0.sample import SortedSample

_LEVEL = 0.05
_ENOUGH_TO_FIT = 20_000
_THREE_ERRORS = 4.5
"""The drop in log-likelihood at three standard errors."""


def n_findings(y: Floats, null: Null, theta: float, pi0: float, level: float = _LEVEL) -> int:
    """About how many of the ascending sizes `y` have a tail FDR within `level` under this null."""
    ranks = np.unique(np.rint(np.geomspace(1, y.size, 400)).astype(np.int64))
    return int(ranks[pi0 * null.sf(y[-ranks], theta) * y.size <= level * ranks].max(initial=0))


def _far_more(more: int, fewer: int, times: float, by: int = 10) -> bool:
    return more > times * fewer + by


def about_null(spread: Spread, null: Null, fit: NullFit, options: FitOptions) -> Iterator[Note]:
    """Yield notes if the null that a Grenander fit has estimated looks unreliable."""
    if not null.parameter:
        return
    y, theory = spread.y, options.theoretical_theta
    own = n_findings(y, null, fit.theta, fit.pi0)
    if theory is not None:
        by_theory = n_findings(y, null, theory, fit.pi0)
        if narrow := narrow_null(own, by_theory):
            yield narrow
            return
        # Where theory gives the same findings, it settles which of the cutoff rules is right.
        if not _far_more(by_theory, own, 1.25, 5):
            return
        if options.statistic == "t" and _far_more(by_theory, own, 2, 5):
            yield _absorbed(own, by_theory, "the degrees of freedom of your design")
            return
    thinned = spread.thinned(_ENOUGH_TO_FIT)
    others = {rule: fit_null(thinned, null, rule, options.pct0) for rule in CUTOFF_RULES if rule != options.cutoff}
    if options.statistic == "t" and theory is None:
        by_centre = n_findings(y, null, _most_allowed(thinned, null, fit.theta), fit.pi0)
        if _far_more(by_centre, own, 2, 5):
            yield _absorbed(own, by_centre, "lighter tails, which the central tests allow as well")
            return
    counts = [own, *(n_findings(y, null, other.theta, other.pi0) for other in others.values() if other.n_inside)]
    if _far_more(max(counts), min(counts), 2):
        seen = (
            f"The cutoff rules disagree: at a tail FDR of {_LEVEL:.0%} they find from about {min(counts):,} to "
            f"{max(counts):,} tests, so the data do not settle where the null ends."
        )
        advice = "Rely on the adjusted p-values" + (
            ", or give your design's degrees of freedom." if theory is None else "."
        )
        yield Note.of("rules_disagree", seen, advice)


def narrow_null(n_by_fit: int, n_by_theory: int) -> Note | None:
    """A note if the fit finds far more than Benjamini-Hochberg does at the same level and π0."""
    if not _far_more(n_by_fit, n_by_theory, 1.2, 3):
        return None
    seen = (
        f"At a tail FDR of {_LEVEL:.0%} this fit finds about {n_by_fit:,} tests, and the null from theory "
        f"{n_by_theory:,}. Tests with little data behind them can narrow the fitted null, and then the rest are "
        "judged too leniently."
    )
    return Note.of("narrow_null", seen, "Rely on the adjusted p-values.")


def _absorbed(own: int, other: int, source: str) -> Note:
    seen = (
        f"The fitted null may have absorbed real effects: it finds about {own:,} tests at a tail FDR of "
        f"{_LEVEL:.0%}, against {other:,} with {source}."
    )
    return Note.of("absorbed", seen, "Rely on the adjusted p-values, or fit z-scores instead.")


def _most_allowed(spread: Spread, null: Null, theta: float) -> float:
    """The most degrees of freedom, from `theta` up, that the central three quarters of the tests allow."""
    cutoff = sorted_quantile(spread.y, 0.75)
    loss = truncated_loss(spread.y[: np.searchsorted(spread.y, cutoff, side="right")], cutoff, null)
    grid = np.geomspace(theta, null.limits(cutoff)[1], 40)
    losses = np.array([loss(log_theta) for log_theta in np.log(grid)]) * spread.stride
    return float(grid[losses <= losses.min() + _THREE_ERRORS].max())


OVERWHELMING = 1e-6
"""The Bonferroni-adjusted p-value under which no fit may call a test null."""

NEEDS_WHOLE_LIST = "Bring the full table: no density can be fitted to part of a list."


class NoFitError(Exception):
    """The data admit no fit; the message says why."""


def no_fit(reason: str) -> Note:
    seen = f"No model could be fitted, because {reason}."
    return Note.of("no_fit", seen, "Every test is treated as null, with a local FDR of 1.")


def at_limit(parameter: str, value: float) -> Note:
    seen = f"The {parameter} ran to the limit of its range ({value:.4g}), so this model does not suit the data."
    return Note.of("at_limit", seen, "Check the kind of statistic, or try another cutoff or density.")


def no_convergence() -> Note:
    seen = "The search for the best fit did not converge."
    return Note.of("no_convergence", seen, "Try another cutoff rule or density.")


def looks_like_p(x: Floats, statistic: str) -> Note | None:
    if statistic not in ("z", "t") or x.size < 5 or np.nanmin(x) < 0 or np.nanmax(x) > 1:
        return None
    seen = f"All values lie between 0 and 1, which {STATISTIC_NAMES[statistic]} never do. Are they p-values?"
    return Note.of("looks_like_p", seen, "If so, choose p as the statistic.")


def about_data(x: Floats, statistic: str, centred: bool, fewest_tests: int) -> Iterator[Note]:
    """The notes on the statistics themselves. If they are p-values, they must be ascending."""
    if x.size < fewest_tests:
        seen = f"This density needs at least {fewest_tests:,} tests, and the list has {x.size:,}."
        yield Note.of("few_tests", seen, "Rely on the adjusted p-values instead.")
    if statistic == "p":
        for note in check_p_values(SortedSample(x)):
            yield replace(note, advice=NEEDS_WHOLE_LIST) if note.code == "filtered" else note
        return
    if question := looks_like_p(x, statistic):
        yield question
    if not centred:
        positive, negative = np.count_nonzero(x > 0), np.count_nonzero(x < 0)
        if abs(positive - negative) > max(0.3 * x.size, 4 * np.sqrt(x.size)):
            share = max(positive, negative) / (positive + negative)
            seen = f"{share:.0%} of the statistics lie on one side of 0, but the null is centred there."
            yield Note.of("off_centre", seen, "Give signed statistics, or centre them at the median.")


def about_fit(fit: Fitted, statistic: str) -> Iterator[Note]:
    overwhelming = fit.rates.recalibrated_p < OVERWHELMING / fit.rates.recalibrated_p.size
    if n_lost := int(np.count_nonzero(overwhelming & ((fit.rates.local_fdr > 0.2) | (fit.rates.tail_fdr > 0.05)))):
        lost = counted(n_lost, "test")
        seen = f"The fit gives {lost} with overwhelming evidence a local FDR above 0.2, or a tail FDR above 0.05."
        yield Note.of("lost_hits", seen, "Rely on the adjusted p-values, or try another density.")
    advice = "The model needs a clear majority of nulls to learn from."
    if fit.pi0 < (0.2 if statistic == "p" else 0.5):
        seen = f"The fit calls {1 - fit.pi0:.0%} of the tests non-null."
        yield Note.of("mostly_non_null", seen, advice)
    elif statistic == "z" and fit.scale is not None and fit.scale > 3:
        seen = (
            f"The fitted null is {fit.scale:.3g} times as wide as theory's. Either nearly everything is "
            "non-null and was taken for the null, or these are not z-scores."
        )
        yield Note.of("mostly_non_null", seen, advice)


def usable_pi0(estimate: float) -> float:
    if not estimate > 0:
        raise NoFitError("the estimate of π0 came out as 0")
    return min(1.0, estimate)

"""The reasons not to trust an empirical null: other readings of the same data would find very different tests."""

from collections.abc import Iterator

import numpy as np

from fdr_core.arrays import Floats, sorted_quantile
from fdr_core.mixture.options import FitOptions
from fdr_core.notes import Note
from fdr_core.nulls.distributions import Null
from fdr_core.nulls.fit import CUTOFF_RULES, NullFit, Spread, fit_null, truncated_loss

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
    """The doubts about the null of a Grenander fit."""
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
        yield Note("rules_disagree", "warning", seen, advice)


def narrow_null(n_by_fit: int, n_by_theory: int) -> Note | None:
    """A note if the fit finds far more than Benjamini-Hochberg does at the same level and π0."""
    if not _far_more(n_by_fit, n_by_theory, 1.2, 3):
        return None
    seen = (
        f"At a tail FDR of {_LEVEL:.0%} this fit finds about {n_by_fit:,} tests, and the null from theory "
        f"{n_by_theory:,}. Tests with little data behind them can narrow the fitted null, and then the rest are "
        "judged too leniently."
    )
    return Note("narrow_null", "warning", seen, "Rely on the adjusted p-values.")


def _absorbed(own: int, other: int, source: str) -> Note:
    seen = (
        f"The fitted null may have absorbed real effects: it finds about {own:,} tests at a tail FDR of "
        f"{_LEVEL:.0%}, against {other:,} with {source}."
    )
    return Note("absorbed", "warning", seen, "Rely on the adjusted p-values, or fit z-scores instead.")


def _most_allowed(spread: Spread, null: Null, theta: float) -> float:
    """The most degrees of freedom, from `theta` up, that the central three quarters of the tests allow."""
    cutoff = sorted_quantile(spread.y, 0.75)
    loss = truncated_loss(spread.y[: np.searchsorted(spread.y, cutoff, side="right")], cutoff, null)
    grid = np.geomspace(theta, null.limits(cutoff)[1], 40)
    losses = np.array([loss(log_theta) for log_theta in np.log(grid)]) * spread.stride
    return float(grid[losses <= losses.min() + _THREE_ERRORS].max())

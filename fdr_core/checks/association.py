"""Measures how another column of a table is related to the p-values or the effects.

A test's *strength* is any number that rises as its p-value falls.
"""

import numpy as np
import scipy

from fdr_core.arrays import TINY, Bools, Floats, Ints
from fdr_core.checks.precision import rounding_of

_FEWEST_PAIRS = 8
_FEWEST_STEPS = 4
_FEWEST_BLOCKS = 5
_FEWEST_NEIGHBOURS = 20
_MOSTLY_NULL_ABOVE = 0.2
_FOLLOWS = 0.35
_FOLLOWS_ERRORS = 0.6
_LOOSELY = 0.2
_EXAMINED = 4000
_DEGREES_OF_FREEDOM = (*range(1, 21), 25, 30, 40, 60, 100, 150, 200, 300, 500, 1000, 10**6)


def _ranks(values: Floats) -> Floats:
    _, inverse, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - counts / 2)[inverse]


def rank_correlation(x: Floats, y: Floats) -> float | None:
    """Spearman's correlation over the pairs that are not missing; None if they are too few or do not vary."""
    known = ~(np.isnan(x) | np.isnan(y))
    first, second = _ranks(x[known]), _ranks(y[known])
    if first.size < _FEWEST_PAIRS or not np.ptp(first) or not np.ptp(second):
        return None
    return float(np.corrcoef(first, second)[0, 1])


def tracking(sizes: Floats, strength: Floats, n_independent: float = np.inf) -> float:
    """The rank correlation of `sizes` with `strength`, less about two standard errors; 0 if it cannot be computed."""
    correlation = rank_correlation(sizes, strength)
    n_pairs = min(n_independent, int(np.count_nonzero(~(np.isnan(sizes) | np.isnan(strength)))))
    return 0.0 if correlation is None else correlation - 2 * (1 - correlation**2) / float(np.sqrt(n_pairs))


def follows_p(ascending: Floats, values: Floats, blocks: Ints | None = None) -> bool:
    """Whether `values`, or their distance from their median, are correlated with the p-values above 0.2.

    Those tests are mostly null, so a valid covariate is unrelated to their order. With `blocks` of correlated tests,
    chance correlations are larger, so the evidence must be stronger.
    """
    # Counting half the blocks keeps false alarms rare even where each block is little more than one test.
    n_independent = np.inf if blocks is None else max(_FEWEST_BLOCKS, np.count_nonzero(np.bincount(blocks + 1)) / 2)
    start = int(np.searchsorted(ascending, _MOSTLY_NULL_ABOVE))

    def follows(stop: int) -> Floats:
        part = slice(start, stop, max(1, (stop - start) // _EXAMINED))
        p, x = ascending[part], values[part]
        centre = np.median(finite) if (finite := x[np.isfinite(x)]).size else 0.0
        return np.array(
            [tracking(sign * size, p, n_independent) for size in (x, np.abs(x - centre)) for sign in (1, -1)]
        )

    # Placeholders and exact tests pile up at 1, where small counts do too, so a p-value of 1 is no evidence.
    under_one = follows(int(np.searchsorted(ascending, 1.0))) > _FOLLOWS
    # The trend must also hold with the p-values of 1 included. A small gene set has either no hit and p = 1, or one hit
    # and a smaller p than a large set's, which looks like a trend without them.
    return bool(under_one.any() and (under_one & (follows(ascending.size) > 0)).any())


def counts_hits(p: Floats, counts: Floats) -> bool:
    """Whether `counts` look like the numbers of hits in an enrichment analysis.

    That is so if p is 1 just where the count is 0, and tests with equal p-values have equal counts.
    """
    known = ~(np.isnan(p) | np.isnan(counts))
    p, counts = p[known], counts[known]
    is_one, is_zero = p > 1 - 1e-9, counts == 0
    if is_zero.sum() < _FEWEST_PAIRS or (is_one != is_zero).sum() > 0.02 * is_zero.sum():
        return False
    order = np.argsort(p[~is_one])
    tied = np.diff(p[~is_one][order]) == 0
    return bool(tied.sum() >= _FEWEST_PAIRS and np.mean(np.diff(counts[~is_one][order])[tied] == 0) > 0.9)


def agreement_at_equal(given: Floats, values: Floats, strength: Floats) -> float:
    """Whether `values` rise (1) or fall (-1) with the tests' strength, among tests that are alike in `given`.

    This is Kendall's tau over the pairs that are near neighbours in `given`, and 0 if those are too few.
    """
    known = np.flatnonzero(np.isfinite(given) & np.isfinite(values) & np.isfinite(strength))
    order = known[np.argsort(given[known], kind="stable")]
    x, y = values[order], strength[order]
    signs = np.concatenate([np.sign(x[lag:] - x[:-lag]) * np.sign(y[lag:] - y[:-lag]) for lag in (1, 2)])
    n_pairs = np.count_nonzero(signs)
    return float(signs.sum() / n_pairs) if n_pairs >= _FEWEST_NEIGHBOURS else 0.0


def follows_errors(values: Floats, effect: Floats, p: Floats, *, loosely: bool = False) -> bool:
    """Whether `values` rise with the errors that the effects and p-values imply, as any measure of spread does.

    With `loosely` a weak trend will do, such as a flag for the most variable tests shows.
    """
    with np.errstate(all="ignore"):
        squared_errors = np.where((p > TINY) & (p < 1), (effect / scipy.special.ndtri(p / 2)) ** 2, np.nan)
        # A spread over all samples also holds a part of the effect.
        spreads = (squared_errors, squared_errors + 0.1 * effect**2)
    return any(tracking(values, spread) > (_LOOSELY if loosely else _FOLLOWS_ERRORS) for spread in spreads)


def is_overall_spread(values: Floats, effect: Floats, p: Floats, errors: Floats | None) -> bool:
    """Whether `values` are the variance or SD over all the samples of ordinary t-tests.

    That variance is proportional to effect² + df × error². With moderated errors, no df makes it so.
    """
    rows = np.flatnonzero((values > 0) & (np.abs(effect) > 0) & (p > TINY) & (p < 0.9))
    rows = rows[:: 1 + rows.size // 200]
    if rows.size < _FEWEST_PAIRS:
        return False
    df = np.array(_DEGREES_OF_FREEDOM, dtype=float)[:, None]

    def misfit(variances: Floats) -> float:
        """How far the best row of `variances` is from being proportional to `values` or their squares.

        This is the 80th percentile of the deviations on a log scale.
        """
        gaps = np.concatenate([np.log(variances) - power * np.log(values[rows]) for power in (1, 2)])
        misfits = np.quantile(np.abs(gaps - np.median(gaps, axis=1, keepdims=True)), 0.8, axis=1)
        return float(np.fmin.reduce(misfits))

    with np.errstate(all="ignore"):
        within = df * (effect[rows] / scipy.special.stdtrit(df, p[rows] / 2)) ** 2
        if errors is not None:
            # Welch's p-values have no one df, so only the table's own errors give the variance within the groups.
            within = np.vstack((within, df * errors[rows] ** 2))
        # With a large df the effect adds little, and the errors alone must not pass for the overall variance.
        return misfit(effect[rows] ** 2 + within) < min(0.005, misfit(within) / 2)


def separation(chosen: Bools, strength: Floats) -> float:
    """How cleanly a set splits the strong tests from the weak: 0 for not at all, and 1 for entirely."""
    n_chosen, n_others = int(chosen.sum()), int((~chosen).sum())
    if min(n_chosen, n_others) < _FEWEST_PAIRS:
        return 0.0
    ranks = _ranks(strength)
    return abs(2 * float(ranks[chosen].mean() - ranks[~chosen].mean()) / chosen.size)


def tail_of(p: Floats, statistic: Floats) -> str | None:
    """Return "greater" or "less" if the p-values are one-sided tests of this signed statistic, and otherwise None."""
    usable = (p > 0) & (p < 1) & (np.abs(p - 0.5) > 0.01) & ~np.isnan(statistic)
    p, statistic = p[usable], statistic[usable]
    if min(np.count_nonzero(statistic > 0), np.count_nonzero(statistic < 0)) < 3:
        return None
    correlation = rank_correlation(p, statistic) or 0.0
    if abs(correlation) < 0.95 or np.mean((p < 0.5) == (statistic * correlation < 0)) < 0.98:
        return None
    return "greater" if correlation < 0 else "less"


def tracking_on_both_sides(signed: Floats, strength: Floats, *, near_zero: bool = True) -> float:
    """How closely an effect's size rises with the tests' strength: the lower `tracking` of the positive and the
    negative effects.

    With `near_zero`, the weakest tests must also have effects that are small, and not merely smaller.
    """
    known = ~(np.isnan(signed) | np.isnan(strength))
    signed, strength = signed[known], strength[known]
    if signed.size < 2 * _FEWEST_PAIRS:
        return 0.0
    ascending = np.abs(signed[np.argsort(strength, kind="stable")])
    if near_zero and np.median(ascending[: signed.size // 10]) > 0.35 * np.median(ascending[signed.size // 2 :]):
        return 0.0
    return min(tracking(np.abs(signed[side]), strength[side]) for side in (signed > 0, signed < 0))


def sign_agreement(effect: Floats, other: Floats, strength: Floats) -> float:
    """Among the stronger half of the tests in which `other` has a sign, the share in which `effect` has the same."""
    rows = np.flatnonzero((np.abs(other) > 0) & ~np.isnan(strength))
    rows = rows[np.argsort(strength[rows], kind="stable")][rows.size // 2 :]
    return float(np.mean(np.sign(effect[rows]) == np.sign(other[rows]))) if rows.size else 1.0


def adjusts(theirs: Floats, p: Floats) -> bool:
    """Whether a column is an adjustment of these p-values. They may be any sample of the tests, in any order.

    Every usual adjustment rises with p, starts above it, and multiplies a larger p-value by no more than a smaller
    one. That holds whatever the number of tests, and for q-values and floored values too.
    """
    known = (p > TINY) & (p < 1) & (theirs > 0)
    order = np.lexsort((theirs[known], p[known]))
    theirs, p = theirs[known][order], p[known][order]
    steps = np.flatnonzero(np.diff(p) > 0)
    # Twice the p-value is the two-sided one of a one-sided test.
    if steps.size < _FEWEST_STEPS or np.median((theirs / p)[: max(2, p.size // 20)]) < 2.2:
        return False
    if np.mean(theirs[steps + 1] >= theirs[steps] * (1 - 1e-9)) < 0.97:
        return False
    blur = 1.000001 + 2 * (rounding_of(theirs) / theirs + rounding_of(p) / p)
    return bool(np.mean((theirs / p)[steps + 1] <= (theirs / p * blur)[steps] * blur[steps + 1]) >= 0.97)

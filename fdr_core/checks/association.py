"""Whether another column follows the tests' results."""

import numpy as np

from fdr_core.arrays import Bools, Floats

_FEWEST_PAIRS = 8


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


def tracking(sizes: Floats, strength: Floats) -> float:
    """How closely `sizes` rise with the tests' strength, less what chance could give; 0 if that cannot be told."""
    correlation = rank_correlation(sizes, strength)
    n_pairs = np.count_nonzero(~(np.isnan(sizes) | np.isnan(strength)))
    return 0.0 if correlation is None else correlation - 2 * (1 - correlation**2) / float(np.sqrt(n_pairs))


def separation(chosen: Bools, strength: Floats) -> float:
    """How cleanly a set splits the strong tests from the weak: 0 for not at all, and 1 for entirely."""
    n_chosen, n_others = int(chosen.sum()), int((~chosen).sum())
    if min(n_chosen, n_others) < _FEWEST_PAIRS:
        return 0.0
    ranks = _ranks(strength)
    return abs(2 * float(ranks[chosen].mean() - ranks[~chosen].mean()) / chosen.size)


def tail_of(p: Floats, statistic: Floats) -> str | None:
    """The alternative, if the p-values are one tail of this signed statistic."""
    usable = (p > 0) & (p < 1) & (np.abs(p - 0.5) > 0.01) & ~np.isnan(statistic)
    p, statistic = p[usable], statistic[usable]
    if min(np.count_nonzero(statistic > 0), np.count_nonzero(statistic < 0)) < 3:
        return None
    correlation = rank_correlation(p, statistic) or 0.0
    if abs(correlation) < 0.95 or np.mean((p < 0.5) == (statistic * correlation < 0)) < 0.98:
        return None
    return "greater" if correlation < 0 else "less"

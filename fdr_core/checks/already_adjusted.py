"""Recognises p-values that Benjamini-Hochberg (BH) has already adjusted, by their runs of equal values (plateaus)."""

import numpy as np
import scipy

from fdr_core.arrays import Floats, Ints
from fdr_core.notes import Note
from fdr_core.pi0.sample import Sample

_MOST_PLATEAUS = 400
_WINDOW = 14
_SLOPES = np.linspace(0.04, 1, 49)

ADJUSTED_ADVICE = "Adjusting twice is wrong: use the raw p-values, or confirm that these are raw."


def adjusted_note(sample: Sample) -> Note | None:
    """Return a note if the ties among the p-values look like those that Benjamini-Hochberg leaves.

    Its runs of equal values are longest among the large values, so those are examined.
    """
    p, below = sample.largest, sample.size - sample.largest.size
    stop = int(np.searchsorted(p, 1.0))
    start = max(sample.size // 20 - below, int(np.searchsorted(p, 0.0, side="right")))
    if stop - start < 12:
        return None
    top = p[start:stop]
    ends = np.append(np.flatnonzero(top[1:] != top[:-1]), top.size - 1)
    lengths = np.diff(ends, prepend=-1)[-_MOST_PLATEAUS:]
    ends = ends[-_MOST_PLATEAUS:]
    values, ranks = top[ends], below + start + ends + 1.0
    if lengths.max() < 4 or not _are_plateaus(sample, values, lengths, ranks):
        return None
    seen = (
        f"The p-values form plateaus ({lengths.max():,} of them are {values[lengths.argmax()]:.3g}), "
        "as adjusted p-values do."
    )
    return Note.of("already_adjusted", seen, ADJUSTED_ADVICE)


def _are_plateaus(sample: Sample, values: Floats, lengths: Ints, ranks: Floats) -> bool:
    n_small, n_low, n_middle, n_high = sample.at_most(np.array([0.05, 0.3, 0.6, 0.9]))
    # With nothing real, BH lifts most values onto one plateau near the top, and leaves none small.
    if lengths.max() > sample.size / 2 and values[lengths.argmax()] > 0.5 and not n_small:
        return True
    if values.size < 2:
        return False
    if step := _rounding_step(values):
        return _uneven_for_rounding(values, lengths, step)
    rises = (sample.size - n_high) * 3 > 1.3 * (n_middle - n_low)
    # A short list gives little evidence either way, and discrete tests seldom fail to reach exactly 1.
    margin = -0.5 if values.size < 50 and sample.largest[-1] < 1 and rises else 1.0
    return _steps_like_bh(values, lengths, ranks, rises, margin)


def _rounding_step(values: Floats) -> float | None:
    """The unit of the last digit, if it is coarse enough to have made many of the ties."""
    # With significant digits the step differs by decade, and the top decade holds nearly all plateaus.
    high = values > values[-1] / 5
    for step in (1e-2, 1e-3, 1e-4, 1e-5):
        if np.allclose(values[high] / step, np.rint(values[high] / step), rtol=0, atol=1e-6):
            return step if np.count_nonzero(np.diff(values[high]) < 1.5 * step) > max(2, high.sum() / 3) else None
    return None


def _uneven_for_rounding(values: Floats, lengths: Ints, step: float) -> bool:
    """Whether rounded values have more ties than rounding explains.

    That is so if neighbouring values differ much in their counts, and the longest run is far longer than the median.
    """
    adjacent = np.diff(values) < 1.5 * step
    neighbouring_pairs = float(lengths[1:][adjacent] @ lengths[:-1][adjacent])
    uneven = float(lengths @ (lengths - 1)) > 2 * neighbouring_pairs + 20
    return bool(uneven and lengths.max() > 8 * np.median(lengths) and np.mean(lengths > 1) > 0.5)


def _steps_like_bh(values: Floats, lengths: Ints, ranks: Floats, rises: bool, margin: float) -> bool:
    """Whether BH explains the ties, and explains them better than raw p-values could.

    BH's running minimum follows a random walk. Where that has the slope μ, a plateau's length has Borel's
    distribution, and the gap in log value below it, times the rank, is exponential with mean 1/μ. Raw values
    that tie, as rank tests and repeated rows do, need gaps as wide as their ties are long, unless their
    histogram `rises` towards 1.
    """
    gaps, lengths = np.diff(np.log(values)) * ranks[:-1], lengths[1:]
    n_windows = max(1, lengths.size // _WINDOW)
    windows = zip(np.array_split(lengths, n_windows), np.array_split(gaps, n_windows), strict=True)
    fits = np.array([_log_likelihoods(*window) for window in windows])
    as_bh, as_raw, unconstrained, n_steps = fits.sum(axis=0)
    if rises and n_steps >= 50 and as_bh > unconstrained - 0.03 * n_steps:
        return True
    return bool(as_bh > as_raw + margin and as_bh > unconstrained - 3 - 0.3 * n_steps)


def _log_likelihoods(lengths: Ints, gaps: Floats) -> tuple[float, float, float, int]:
    """The log-likelihoods of some plateaus under three models, and the number of plateaus.

    The models are BH, raw p-values, and any mixture of lone and tied values.
    """
    n, total, slopes = lengths.size, float(lengths.sum()), _SLOPES
    borel = float(np.sum((lengths - 1) * np.log(lengths) - scipy.special.gammaln(lengths + 1)))
    as_bh = borel + float(np.max(total * (np.log(slopes) - slopes) - slopes * gaps.sum()))
    tied = lengths[lengths > 1]
    lone_or_tied = scipy.special.xlogy(n - tied.size, 1 - tied.size / n) + scipy.special.xlogy(tied.size, tied.size / n)
    beyond_two = float((tied - 2).sum())
    stopping = tied.size / max(1.0, beyond_two + tied.size)
    geometric = scipy.special.xlogy(tied.size, stopping) + scipy.special.xlogy(beyond_two, 1 - stopping)

    def with_gaps(mean: float) -> float:
        # Subtract 1 as a penalty for the parameters that BH does not need.
        return float(lone_or_tied + geometric - n * np.log(mean) - gaps.sum() / mean) - 1

    return as_bh, with_gaps(max(float(gaps.mean()), total / n)), with_gaps(float(gaps.mean())), n

"""Estimators that read π0 off a histogram of the p-values."""

import math

import numpy as np

from fdr_core.arrays import Floats, sorted_quantile
from fdr_core.pi0.sample import MOST_BINS, Histogram, RawEstimate, Sample, Tuning


def histogram(sample: Sample, bins: int | str) -> Histogram:
    """Equal bins over [0, 1], closed on the right."""
    n_bins = bins if isinstance(bins, int) else _round_like_r(_wanted_bins(sample, bins))
    edges = np.arange(n_bins + 1) / n_bins
    return Histogram(edges, np.diff(sample.at_most(edges[1:]), prepend=0))


def _wanted_bins(sample: Sample, rule: str) -> int:
    if rule == "sturges":
        return math.ceil(math.log2(sample.size) + 1)
    if rule == "scott":
        spread = 3.5 * sample.sd
    else:
        spread = 2 * (sorted_quantile(sample.ascending, 0.75) - sorted_quantile(sample.ascending, 0.25))
    # P-values with little spread would otherwise get more bins than there are values.
    return math.ceil(min(sample.size ** (1 / 3) / spread, sample.size, MOST_BINS)) if spread > 0 else 1


def _round_like_r(wanted: int) -> int:
    """Round a number of bins as R's `hist` does, so that their width is 1, 2 or 5 times a power of ten."""
    decade = 1
    while decade < wanted:
        decade *= 10
    width = decade / wanted
    return decade // (1 if width <= 1.4 else 2 if width <= 2.8 else 5 if width <= 7 else 10)


def last_histogram_height(sample: Sample, tuning: Tuning) -> RawEstimate:
    bins = histogram(sample, tuning.bins)
    return float(bins.counts[-1]) * bins.counts.size / sample.size, bins


def _tail_estimates(bins: Histogram) -> tuple[Floats, int]:
    """For each bin, the estimate of π0 from the mean height of it and all later bins; and the first flat bin.

    A bin is flat if it is no higher than that mean.
    """
    tail_sums = np.cumsum(bins.counts[::-1])[::-1]
    tail_widths = np.arange(bins.counts.size, 0, -1)
    first_flat = int(np.argmax(bins.counts * tail_widths <= tail_sums))
    return tail_sums / tail_widths * bins.counts.size / tail_sums[0], first_flat


def nettleton(sample: Sample, tuning: Tuning) -> RawEstimate:
    bins = histogram(sample, tuning.bins)
    estimates, first_flat = _tail_estimates(bins)
    return float(estimates[first_flat]), bins


def jiang(sample: Sample, tuning: Tuning) -> RawEstimate:
    bins = histogram(sample, tuning.bins)
    estimates, first_flat = _tail_estimates(bins)
    return float(estimates[max(0, first_flat - 1) :].mean()), bins

"""Computes error rates and curves from a density of p-values: steps 5 to 8 of Strimmer's algorithm."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fdr_core.arrays import Floats, Ints, sorted_quantile
from fdr_core.mixture.result import Curves, Fitted, Rates
from fdr_core.nulls.distributions import Null
from fdr_core.sorting import unsort

_GRID_POINTS = 400
_BARS = 50


@dataclass(frozen=True)
class PModel:
    """The density f and distribution function F of the p-values, with the null's share."""

    pi0: float
    pdf: Callable[[Floats], Floats]
    cdf: Callable[[Floats], Floats]

    def rates(self, p: Floats) -> Rates:
        pi0, below = self.pi0, self.cdf(p)
        tail = np.divide(pi0 * p, below, out=np.zeros_like(p), where=below > 0)
        local = pi0 / np.maximum(self.pdf(p), pi0)
        return Rates(p, local, np.minimum(tail, 1), fndr_of(p, below, pi0))

    def curves_of_p(self, ascending: Floats) -> Curves:
        near_zero = np.geomspace(1e-6, 0.01, 40, endpoint=False)
        p = np.concatenate((near_zero, np.linspace(0.01, 1, _GRID_POINTS)))
        rates, null = self.rates(p), np.full(p.size, self.pi0)
        edges, observed = observed_density(ascending, 0, 1)
        return Curves(
            x=p,
            null_density=null,
            mixture_density=np.maximum(self.pdf(p), self.pi0),
            null_cdf=self.pi0 * p,
            mixture_cdf=self.cdf(p),
            local_fdr=rates.local_fdr,
            tail_fdr=rates.tail_fdr,
            fndr=rates.fndr,
            edges=edges,
            observed_density=observed,
        )

    def curves_of_statistic(self, ascending: Floats, null: Null, theta: float) -> Curves:
        # A few enormous statistics should not squeeze the rest into a corner.
        top = min(float(ascending[-1]), 3 * sorted_quantile(ascending, 0.99)) or 1.0
        y = np.linspace(0, top, _GRID_POINTS)
        p = null.sf(y, theta)
        rates, null_pdf = self.rates(p), np.exp(null.log_pdf(y, theta))
        edges, observed = observed_density(ascending, 0, top)
        return Curves(
            x=y,
            null_density=self.pi0 * null_pdf,
            mixture_density=np.maximum(self.pdf(p), self.pi0) * null_pdf,
            null_cdf=self.pi0 * (1 - p),
            mixture_cdf=1 - self.cdf(p),
            local_fdr=rates.local_fdr,
            tail_fdr=rates.tail_fdr,
            fndr=rates.fndr,
            edges=edges,
            observed_density=observed,
        )


def fndr_of(p: Floats, below: Floats, pi0: float) -> Floats:
    """The share of real effects among the larger p-values, given the share of all tests `below` each."""
    null_among_rest = np.divide(pi0 * (1 - p), 1 - below, out=np.ones_like(p), where=below < 1 - 1e-12)
    return np.clip(1 - null_among_rest, 0, 1)


def from_local_fdr(p: Floats, order: Ints, pi0: float, local: Floats, tail: Floats | None = None) -> Fitted:
    """Build the whole fit for a method that gives only the local FDR of the ascending `p`.

    The FNDR, and the tail FDR unless it is given, are averages over the local FDRs.
    """
    ends = np.append(np.flatnonzero(p[1:] != p[:-1]) + 1, p.size)
    lengths, local = np.diff(ends, prepend=0), np.clip(local, 0, 1)
    if ends.size < p.size:
        local = np.repeat(np.add.reduceat(local, ends - lengths) / lengths, lengths)
    n_null = np.cumsum(local)[ends - 1]
    tail = np.repeat(np.minimum(n_null / ends, 1), lengths) if tail is None else tail
    fndr = np.repeat(np.clip((p.size - ends - (n_null[-1] - n_null)) / np.maximum(p.size - ends, 1), 0, 1), lengths)

    def ecdf(at: Floats) -> Floats:
        return np.searchsorted(p, at, side="right") / p.size

    def pdf(at: Floats) -> Floats:
        # Where the local FDR is 0, the mean density up to there stands in for an infinite one.
        return np.minimum(pi0 / np.maximum(np.interp(at, p, local), 1e-12), np.maximum(ecdf(at) / at, 1))

    def draw() -> Curves:
        curves = PModel(pi0, pdf, ecdf).curves_of_p(p)
        own = {"local_fdr": local, "tail_fdr": tail, "fndr": fndr}
        return replace(curves, **{name: np.interp(curves.x, p, rate) for name, rate in own.items()})

    return Fitted(pi0=pi0, pi0_se=None, rates=in_input_order(Rates(p, local, tail, fndr), order), draw=draw)


def observed_density(values: Floats, low: float, high: float) -> tuple[Floats, Floats]:
    counts, edges = np.histogram(values, _BARS, (low, high))
    return edges, counts / (values.size * np.diff(edges))


def all_null() -> PModel:
    return PModel(1.0, np.ones_like, np.asarray)


def in_input_order(rates: Rates, order: Ints) -> Rates:
    return Rates(*(unsort(values, order, order.size) for values in vars(rates).values()))

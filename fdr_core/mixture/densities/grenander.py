"""Strimmer's modified Grenander estimator, with a null fitted by truncated likelihood."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from fdr_core.adjustment.simes import largest_kept_set
from fdr_core.arrays import Floats, Ints
from fdr_core.mixture import fit_notes
from fdr_core.mixture.fit_notes import about_null
from fdr_core.mixture.options import FitOptions
from fdr_core.mixture.p_scale import PModel, in_input_order
from fdr_core.mixture.result import Fitted
from fdr_core.notes import Note
from fdr_core.nulls.distributions import NULLS, Null
from fdr_core.nulls.fit import NullFit, Spread, fit_null
from fdr_core.sorting import sort_with_order

# Narrower gaps between p-values would overflow the slope.
_NARROWEST = 1e-300


@dataclass(frozen=True, eq=False)
class Majorant:
    """The least concave curve above the p-values' empirical distribution function, within the limits that π0 sets.

    Its slopes are the Grenander estimate of the density.
    """

    knots: Floats
    heights: Floats
    slopes: Floats

    def pdf(self, p: Floats) -> Floats:
        return self.slopes[np.searchsorted(self.knots[1:-1], p, side="right")]

    def cdf(self, p: Floats) -> Floats:
        piece = np.searchsorted(self.knots[1:-1], p, side="right")
        return np.minimum(self.heights[piece] + self.slopes[piece] * (p - self.knots[piece]), 1.0)


def majorant(ascending: Floats, pi0: float) -> Majorant:
    last_of_value = np.append(np.flatnonzero(ascending[1:] != ascending[:-1]), ascending.size - 1)
    x = ascending[last_of_value]
    ecdf = np.clip((last_of_value + 1) / ascending.size, pi0 * x, pi0 * x + (1 - pi0))
    if x[0] > 0:
        x, ecdf = np.append(0.0, x), np.append(0.0, ecdf)
    if x[-1] < 1:
        x, ecdf = np.append(x, 1.0), np.append(ecdf, 1.0)
    ecdf[-2] = pi0 * x[-2] + (1 - pi0)
    widths = np.maximum(np.diff(x), _NARROWEST)
    corners = scipy.optimize.isotonic_regression(np.diff(ecdf) / widths, weights=widths, increasing=False).blocks
    knots, heights = x[corners], ecdf[corners]
    return Majorant(knots, heights, np.diff(heights) / np.maximum(np.diff(knots), _NARROWEST))


def fit_grenander(x: Floats, options: FitOptions) -> Fitted:
    null = NULLS[options.statistic]
    if null.parameter:
        y, order = sort_with_order(np.abs(x))
        spread = Spread.of(x, y, null)
    else:
        p, order = sort_with_order(x)
        spread = Spread(y := 1 - p[::-1])
    fit = fit_null(spread, null, options.cutoff, options.pct0)
    if not fit.n_inside:
        raise fit_notes.NoFitError("the cutoff leaves no tests to fit the null to")
    if null.parameter:
        p, order = np.minimum.accumulate(null.sf(y, fit.theta))[::-1].copy(), order[::-1]
    pi0, hull, lowered = fit.pi0, majorant(p, fit.pi0), tuple[Note, ...]()
    if (pi0 == 1 or _lost(p, hull, pi0).size) and (room := _pi0_with_room(p)) < pi0:
        seen = f"The estimate of π0, {pi0:.4g}, left no room for some tests with clear evidence."
        pi0, hull, lowered = (
            room,
            majorant(p, room),
            (Note.of("pi0_lowered", seen, "It was lowered by just enough."),),
        )
    model = PModel(pi0, hull.pdf, hull.cdf)
    rates = model.rates(p)
    # At a knot, the slope on the right belongs to the nulls, so a strong test there takes the slope on its left.
    lost = _lost(p, hull, pi0)
    on_left = hull.slopes[np.searchsorted(hull.knots[1:-1], p[lost], side="left")]
    rates.local_fdr[lost] = np.where(p[lost] > 0, pi0 / np.maximum(on_left, pi0), 0.0)
    return Fitted(
        pi0=pi0,
        pi0_se=fit.pi0_se,
        scale=fit.theta if null.parameter else None,
        scale_se=fit.theta_se,
        cutoff=fit.cutoff if null.parameter else 1 - fit.cutoff,
        rates=in_input_order(rates, order),
        draw=lambda: model.curves_of_statistic(y, null, fit.theta) if null.parameter else model.curves_of_p(p),
        notes=(*lowered, *(tuple(_doubts(fit, null)) or about_null(spread, null, fit, options))),
    )


def _lost(p: Floats, hull: Majorant, pi0: float) -> Ints:
    """The positions of very small p-values to which this density gives an implausibly high local FDR."""
    strong = p[: np.searchsorted(p, 0.01 / p.size, side="right")]
    return np.flatnonzero(pi0 > hull.pdf(strong) * np.where(strong < fit_notes.OVERWHELMING / p.size, 0.2, 0.5))


def _pi0_with_room(p: Floats) -> float:
    """An upper 95% confidence bound on π0, which leaves room for the tests that are almost surely real."""
    return max(1, largest_kept_set(p, p.size, 0.05)) / p.size


def _doubts(fit: NullFit, null: Null) -> Iterator[Note]:
    if fit.at_limit:
        yield fit_notes.at_limit(f"null's {null.parameter}", fit.theta)
    elif not fit.converged:
        yield fit_notes.no_convergence()

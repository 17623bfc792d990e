"""Efron's local FDR: a Poisson spline for the mixture, and a normal null with its own centre."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from fdr_core.arrays import Floats, Ints
from fdr_core.mixture import fit_notes
from fdr_core.mixture.fit_notes import n_findings, narrow_null
from fdr_core.mixture.options import FitOptions
from fdr_core.mixture.p_scale import observed_density
from fdr_core.mixture.result import Curves, Fitted, Rates
from fdr_core.notes import Note
from fdr_core.nulls.distributions import NORMAL_IQR, NULLS
from fdr_core.nulls.fit import efron_multiple

_BINS = 119
_KNOTS = 8
_WIDEST_NULL = 10.0


@dataclass(frozen=True)
class _NormalNull:
    center: float
    scale: float
    reach: float = 0.0
    pi0: float = 1.0
    scale_se: float | None = None
    pi0_se: float | None = None
    doubt: Note | None = None


def fit_spline(z: Floats, options: FitOptions) -> Fitted:
    lower, median, upper = np.quantile(z, [0.25, 0.5, 0.75])
    if upper == lower:
        raise fit_notes.NoFitError("half of the values are the same")
    null = _NormalNull(float(median), float(upper - lower) / NORMAL_IQR)
    for _ in range(2):
        null = _truncated_normal(z, null.center, efron_multiple(z.size) * null.scale)
        if null.doubt:
            break
    counts, edges = np.histogram(z, _BINS)
    centres = (edges[1:] + edges[:-1]) / 2
    fitted, converged = _poisson_spline(counts.astype(float))
    curves = _curves(z, centres, fitted, null)
    rates = Rates(
        2 * scipy.special.ndtr(-np.abs(z - null.center) / null.scale),
        *(np.interp(z, centres, rate) for rate in (curves.local_fdr, curves.tail_fdr, curves.fndr)),
    )
    by_theory = n_findings(np.sort(np.abs(z - null.center)), NULLS["z"], 1.0, null.pi0)
    notes = (
        null.doubt,
        None if converged else fit_notes.no_convergence(),
        _poor_fit(counts, fitted, edges, null),
        narrow_null(int(np.count_nonzero(rates.tail_fdr <= 0.05)), by_theory),
    )
    return Fitted(
        pi0=null.pi0,
        pi0_se=null.pi0_se,
        center=null.center,
        scale=null.scale,
        scale_se=null.scale_se,
        cutoff=null.reach,
        rates=rates,
        draw=lambda: curves,
        notes=tuple(note for note in notes if note),
    )


def _truncated_normal(z: Floats, middle: float, reach: float) -> _NormalNull:
    """Maximum likelihood on the z within `reach` of `middle`, worked in units of `reach`."""
    u = (z[np.abs(z - middle) <= reach] - middle) / reach
    if u.size < 3 or u.min() == u.max():
        raise fit_notes.NoFitError("too few distinct values lie near the centre")
    mean, mean_square = float(u.mean()), float(np.mean(u * u))

    def log_mass(at: Floats) -> float:
        ends = (np.array([-1, 1]) - at[0]) / np.exp(at[1])
        return float(np.log(max(np.diff(scipy.special.ndtr(ends))[0], 1e-300)))

    def loss(at: Floats) -> float:
        return float(at[1] + (mean_square - 2 * at[0] * mean + at[0] ** 2) / (2 * np.exp(2 * at[1]))) + log_mass(at)

    limits = [(-1.0, 1.0), (np.log(0.01), np.log(_WIDEST_NULL))]
    start = np.array([mean, np.clip(np.log(u.std()), *limits[1])])
    best = scipy.optimize.minimize(loss, start, method="Nelder-Mead", bounds=limits, tol=1e-9)
    share, mass = u.size / z.size, float(np.exp(log_mass(best.x)))
    null = _NormalNull(middle + reach * best.x[0], reach * float(np.exp(best.x[1])), reach, min(1.0, share / mass))
    for name, value, at, ends in zip(
        ("centre", "standard deviation"), (null.center, null.scale), best.x, limits, strict=True
    ):
        if np.isclose(at, ends, atol=1e-3).any():
            return replace(null, doubt=fit_notes.at_limit(f"null's {name}", value))
    slopes = [scipy.optimize.approx_fprime(best.x + step, loss, 1e-5) for step in (0, *np.eye(2) * 1e-4)]
    hessian = (np.array(slopes[1:]) - slopes[0]) / 1e-4
    if not best.success or np.linalg.eigvalsh(hessian).min() <= 0:
        return replace(null, doubt=fit_notes.no_convergence())
    covariance = np.linalg.inv(u.size * hessian)
    gradient = scipy.optimize.approx_fprime(best.x, log_mass)
    relative_variance = (1 - share) / u.size + gradient @ covariance @ gradient
    return replace(
        null,
        scale_se=null.scale * float(np.sqrt(covariance[1, 1])),
        pi0_se=share / mass * float(np.sqrt(relative_variance)),
    )


def _poisson_spline(counts: Floats) -> tuple[Floats, bool]:
    """Poisson regression on a natural cubic spline, by iteratively reweighted least squares."""
    knots = np.linspace(0, 1, _KNOTS)
    basis = scipy.interpolate.CubicSpline(knots, np.eye(_KNOTS), bc_type="natural")(np.linspace(0, 1, _BINS))
    fitted = counts + 0.1
    for _ in range(100):
        root = np.sqrt(fitted)
        working = np.log(fitted) + (counts - fitted) / fitted
        coefficients = np.linalg.lstsq(basis * root[:, None], working * root)[0]
        previous, fitted = fitted, np.exp(np.clip(basis @ coefficients, -30, np.log(counts.sum())))
        if np.allclose(fitted, previous, rtol=1e-8, atol=1e-8):
            return fitted, True
    return fitted, False


def _curves(z: Floats, centres: Floats, fitted: Floats, null: _NormalNull) -> Curves:
    step = centres[1] - centres[0]
    mixture = fitted / fitted.sum()
    null_part = null.pi0 * scipy.special.softmax(-(((centres - null.center) / null.scale) ** 2) / 2)
    local = np.minimum(1, null_part / mixture)
    ones = np.flatnonzero((local == 1) | (np.abs(centres - null.center) <= null.scale))
    if ones.size:
        local[ones[0] : ones[-1] + 1] = 1

    # Tails are two-sided, like the recalibrated p-values: all bins at least as far from the centre.
    outward = np.argsort(np.abs(centres - null.center))
    share, null_share = mixture[outward], (mixture * local)[outward]
    tail, fndr = np.empty(_BINS), np.empty(_BINS)
    tail[outward] = (np.cumsum(null_share[::-1]) / np.cumsum(share[::-1]))[::-1]
    fndr[outward] = 1 - np.cumsum(null_share) / np.cumsum(share)
    edges, observed = observed_density(z, z.min(), z.max())
    return Curves(
        x=centres,
        null_density=null_part / step,
        mixture_density=mixture / step,
        null_cdf=np.cumsum(null_part) - null_part / 2,
        mixture_cdf=np.cumsum(mixture) - mixture / 2,
        local_fdr=local,
        tail_fdr=np.clip(tail, 0, 1),
        fndr=np.clip(fndr, 0, 1),
        edges=edges,
        observed_density=observed,
    )


def _poor_fit(counts: Ints, fitted: Floats, edges: Floats, null: _NormalNull) -> Note | None:
    # The share of tests that the spline puts in the wrong bin, beyond what counting noise explains.
    misplaced = (np.abs(counts - fitted).sum() - np.sqrt(fitted).sum()) / (2 * counts.sum())
    if misplaced < 0.05 and edges[1] - edges[0] < null.scale / 2:
        return None
    seen = "The spline does not follow the histogram, as happens when a few z-scores lie far out."
    return Note.of("poor_fit", seen, "Use the Grenander density.")

"""The qvalue package's local FDR: a kernel density of the p-values on the probit scale."""

import numpy as np
import scipy

from fdr_core.adjustment.qvalue import unscaled_qvalues
from fdr_core.arrays import Floats, sorted_quantile
from fdr_core.mixture.options import FitOptions
from fdr_core.mixture.p_scale import PModel, in_input_order
from fdr_core.mixture.result import Fitted
from fdr_core.pi0 import Tuning, resolve_pi0
from fdr_core.pi0.sample import SortedSample
from fdr_core.pi0.tail import smoother_standard_error
from fdr_core.sorting import sort_with_order

_CLIP = 1e-8
_GRID_POINTS = 4096


def fit_kernel(x: Floats, options: FitOptions) -> Fitted:
    p, order = sort_with_order(x)
    sample = SortedSample(p)
    pi0 = resolve_pi0(sample, "smoother", Tuning())
    u = _probit(p)
    null_density = np.exp(-u * u / 2) / np.sqrt(2 * np.pi)
    local_fdr = np.maximum.accumulate(np.minimum(1, pi0.value * null_density / _kernel_density(u)))
    unscaled_q = unscaled_qvalues(p, None)
    # F is chosen so that the tail FDR is the q-value, as in qvalue.
    cdf = np.divide(p, unscaled_q, out=np.full(p.size, np.mean(p == 0)), where=p > 0)
    model = PModel(
        pi0.value,
        pdf=lambda at: pi0.value / np.interp(_probit(at), u, local_fdr),
        cdf=lambda at: np.interp(at, np.append(p, 1.0), np.append(cdf, 1.0)),
    )
    return Fitted(
        pi0=pi0.value,
        pi0_se=None if pi0.fell_back else smoother_standard_error(sample),
        rates=in_input_order(model.rates(p), order),
        draw=lambda: model.curves_of_p(p),
        notes=tuple(note for note in pi0.notes if note.code != "few_tests"),
    )


def _probit(p: Floats) -> Floats:
    return scipy.special.ndtri(np.clip(p, _CLIP, 1 - _CLIP))


def _kernel_density(u: Floats) -> Floats:
    """A Gaussian kernel density at each of the ascending `u`, through linear binning."""
    sd = float(u.std(ddof=1))
    spread = min(sd, (sorted_quantile(u, 0.75) - sorted_quantile(u, 0.25)) / 1.34) or sd
    grid, step = np.linspace(u[0] - 1, u[-1] + 1, _GRID_POINTS, retstep=True)
    bandwidth = max(1.5 * 0.9 * spread * u.size**-0.2, step)
    place = (u - grid[0]) / step
    left = place.astype(np.intp)
    weights = np.bincount(left, left + 1 - place, _GRID_POINTS) + np.bincount(left + 1, place - left, _GRID_POINTS)
    smooth = scipy.ndimage.gaussian_filter1d(weights, bandwidth / step, mode="constant", truncate=6)
    density: Floats = np.interp(u, grid, smooth) / (u.size * step)
    return density

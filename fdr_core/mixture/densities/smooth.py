"""Fits FDR Explorer's own density, Smooth, to p-values or to z-scores under the theoretical null."""

import numpy as np

from fdr_core.arrays import Floats, blocks
from fdr_core.mixture.options import FitOptions
from fdr_core.mixture.p_scale import PModel, fndr_of
from fdr_core.mixture.result import Fitted, Rates
from fdr_core.nulls.distributions import NULLS
from fdr_core.pi0.shapes import Z_GRID
from fdr_core.pi0.smooth import fit_smooth_model
from fdr_core.sorting import sorted_values
from fdr_core.zvalues import p_from_z, z_from_p

_STEPS_PER_UNIT = 40


def fit_smooth(x: Floats, options: FitOptions) -> Fitted:
    on_z = options.statistic == "z"
    p = p_from_z(x, "two-sided") if on_z else x.copy()
    fit = fit_smooth_model(sorted_values(p))
    # An evenly spaced grid can be indexed without a search.
    even = np.arange(Z_GRID[-1] * _STEPS_PER_UNIT + 2) / _STEPS_PER_UNIT
    tables = [np.interp(even, Z_GRID, np.log(rate)) for rate in (fit.local_fdr, fit.tail_fdr)]

    def rates_at(p: Floats) -> list[Floats]:
        place = np.minimum(z_from_p(p, "two-sided"), Z_GRID[-1]) * _STEPS_PER_UNIT
        left = place.astype(np.intp)
        return [np.exp(table[left] + (place - left) * np.diff(table)[left]) for table in tables]

    local, tail, fndr = np.empty((3, p.size))
    for part in blocks(p.size):
        local[part], tail[part] = rates_at(p[part])
        fndr[part] = fndr_of(p[part], fit.pi0 * p[part] / tail[part], fit.pi0)
    model = PModel(
        fit.pi0, lambda at: fit.pi0 / rates_at(at)[0], lambda at: np.minimum(1, fit.pi0 * at / rates_at(at)[1])
    )
    return Fitted(
        pi0=fit.pi0,
        pi0_se=None,
        rates=Rates(p, local, tail, fndr),
        draw=lambda: model.curves_of_statistic(np.sort(np.abs(x)), NULLS["z"], 1) if on_z else model.curves_of_p(p),
    )

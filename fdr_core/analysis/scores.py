"""The z-values of a family's tests, and their directions."""

import numpy as np

from fdr_core.analysis.family_result import FamilyResult
from fdr_core.arrays import Bools, Floats, Ints
from fdr_core.zvalues import z_from_log10_p, z_from_p


def z_at(result: FamilyResult, places: Ints, p: Floats | None = None) -> Floats:
    """The z-values of the tests at these places. `p` spares looking up their raw p-values again."""
    alternative, family, prepared = result.settings.alternative, result.family, result.prepared
    if prepared.z is not None:
        return prepared.z[result.rows[places]]
    z = z_from_p(result.raw_p(places) if p is None else p, alternative)
    if family.n_tiny:
        tiny = result.in_family(places) < family.n_tiny
        z[tiny] = z_from_log10_p(result.log10_raw_p(places[tiny]), alternative)
    if alternative == "two-sided" and prepared.negative is not None:
        np.subtract(0.0, z, out=z, where=prepared.negative[result.rows[places]])
    return z


def in_lower_tail(result: FamilyResult, places: Ints | slice) -> Bools:
    """Which of these tests are two-sided and have a negative z."""
    rows, prepared = result.rows[places], result.prepared
    if result.settings.alternative == "two-sided" and prepared.z is not None:
        return prepared.z[rows] < 0
    if result.settings.alternative == "two-sided" and prepared.negative is not None:
        return prepared.negative[rows]
    return np.zeros(rows.size, dtype=bool)

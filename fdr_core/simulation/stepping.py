"""Traces a step-up or step-down procedure as textbooks describe it, one p-value at a time."""

from dataclasses import dataclass

import numpy as np

from fdr_core.adjustment.methods import with_slack
from fdr_core.analysis.group_result import GroupResult
from fdr_core.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Walk:
    p: Floats
    critical: Floats
    meets: Bools
    """For each place, whether the p-value is at most its critical value."""
    visits: Ints
    """The places compared, in order, up to the one that ends the walk."""


def walk(result: GroupResult) -> Walk:
    """Trace the comparisons of p-values with their critical values that the result's method makes.

    Step-up starts at the largest p-value and stops at the first that passes. Step-down starts at the smallest and stops
    at the first that fails.
    """
    p = result.adjustment.tests.p
    critical = result.critical_p(np.arange(1.0, p.size + 1))
    meets = p <= with_slack(1.0) * critical
    up = result.method.step == "up"
    route = np.arange(p.size)[::-1] if up else np.arange(p.size)
    stops = np.flatnonzero(meets[route] == up)
    return Walk(p, critical, meets, route[: stops[0] + 1] if stops.size else route)

"""The true densities and FDRs of a simulated two-sided scenario, with which estimates can be compared."""

from dataclasses import dataclass, replace

import numpy as np

from fdr_core.arrays import Floats
from fdr_core.nulls.distributions import NULLS
from fdr_core.simulation.scenario import Scenario
from fdr_core.zvalues import z_from_p


@dataclass(frozen=True, eq=False)
class TwoGroups:
    """Densities and tail areas along |z|, weighted by π0 and 1 - π0."""

    null_density: Floats
    real_density: Floats
    null_tail: Floats
    real_tail: Floats

    @property
    def local_fdr(self) -> Floats:
        return _share(self.null_density, self.real_density)

    @property
    def tail_fdr(self) -> Floats:
        return _share(self.null_tail, self.real_tail)


def two_groups(scenario: Scenario, size_of_z: Floats) -> TwoGroups:
    pi0, normal = scenario.true_pi0, NULLS["z"]
    density, tail = scenario.real_density_and_tail(size_of_z)
    return TwoGroups(
        pi0 * np.exp(normal.log_pdf(size_of_z, scenario.null_sd)),
        (1 - pi0) * density,
        pi0 * normal.sf(size_of_z, scenario.null_sd),
        (1 - pi0) * tail,
    )


def _share(part: Floats, rest: Floats) -> Floats:
    return np.divide(part, part + rest, out=np.ones_like(part), where=part + rest > 0)


def two_groups_of_p(scenario: Scenario, p: Floats) -> TwoGroups:
    """The same model, with densities per unit of the two-sided p-value."""
    y = z_from_p(p, "two-sided")
    truth, p_per_z = two_groups(scenario, y), np.exp(NULLS["z"].log_pdf(y, 1.0))
    return replace(truth, null_density=truth.null_density / p_per_z, real_density=truth.real_density / p_per_z)

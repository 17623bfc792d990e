"""The true densities and FDRs of a simulated two-sided scenario, with which estimates can be compared."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from fdr_core.arrays import Floats
from fdr_core.effects.noise import Noise
from fdr_core.nulls.distributions import NULLS
from fdr_core.simulation.scenario import T_DF, Scenario
from fdr_core.zvalues import p_from_z, z_from_p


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
    density, tail = _real(scenario, size_of_z)
    return TwoGroups(
        pi0 * np.exp(normal.log_pdf(size_of_z, scenario.null_sd)),
        (1 - pi0) * density,
        pi0 * normal.sf(size_of_z, scenario.null_sd),
        (1 - pi0) * tail,
    )


def _real(scenario: Scenario, y: Floats) -> tuple[Floats, Floats]:
    size, sd, normal = scenario.size, scenario.null_sd, NULLS["z"]
    if scenario.effect == "shift":
        density = (np.exp(normal.log_pdf(y - size, sd)) + np.exp(normal.log_pdf(y + size, sd))) / 2
        return density, scipy.special.ndtr((size - y) / sd) + scipy.special.ndtr((-size - y) / sd)
    if scenario.effect == "far":
        return ((y >= size) & (y <= 2 * size)) / size, np.clip(2 - y / size, 0, 1)
    if scenario.effect == "wide":
        return np.exp(normal.log_pdf(y, size)), normal.sf(y, size)
    p, p_per_z = np.maximum(p_from_z(y, "two-sided"), 1e-300), np.exp(normal.log_pdf(y, 1.0))
    if scenario.effect == "t":
        t, real = Noise(T_DF).beyond(p / 2), scipy.stats.nct(T_DF, size)
        ratio = np.nan_to_num(real.pdf(t) + real.pdf(-t)) / np.exp(NULLS["t"].log_pdf(t, T_DF))
        return ratio * p_per_z, real.sf(t) + np.nan_to_num(real.cdf(-t))
    if scenario.effect == "beta":
        return size * p ** (size - 1) * p_per_z, p**size
    if scenario.effect == "uniform":
        return (p <= size) / size * p_per_z, np.minimum(p / size, 1)
    mass = -float(np.expm1(-size))
    return size * np.exp(-size * p) / mass * p_per_z, -np.expm1(-size * p) / mass


def _share(part: Floats, rest: Floats) -> Floats:
    return np.divide(part, part + rest, out=np.ones_like(part), where=part + rest > 0)


def two_groups_of_p(scenario: Scenario, p: Floats) -> TwoGroups:
    """The same model, with densities per unit of the two-sided p-value."""
    y = z_from_p(p, "two-sided")
    truth, p_per_z = two_groups(scenario, y), np.exp(NULLS["z"].log_pdf(y, 1.0))
    return replace(truth, null_density=truth.null_density / p_per_z, real_density=truth.real_density / p_per_z)

"""Two more ways in which real effects can be drawn."""

import numpy as np
import scipy

from fdr_core.arrays import Floats
from fdr_core.effects.noise import Noise
from fdr_core.nulls.distributions import NULLS
from fdr_core.simulation import Scenario
from fdr_core.zvalues import p_from_z

_DF = 4


class WideEffects(Scenario):
    """A real effect's z is drawn from N(0, size²)."""

    def real_z(self, noise: Floats, direction: Floats, rng: np.random.Generator) -> Floats:
        return noise * self.size

    def real_density_and_tail(self, y: Floats) -> tuple[Floats, Floats]:
        return np.exp(NULLS["z"].log_pdf(y, self.size)), NULLS["z"].sf(y, self.size)


class TTestEffects(Scenario):
    """A real effect is a t-test of 3 against 3 samples, with the noncentrality `size`."""

    def real_z(self, noise: Floats, direction: Floats, rng: np.random.Generator) -> Floats:
        t = (noise + self.size) / np.sqrt(rng.chisquare(_DF, noise.size) / _DF)
        return -direction * np.sign(t) * scipy.special.ndtri(scipy.special.stdtr(_DF, -np.abs(t)))

    def real_density_and_tail(self, y: Floats) -> tuple[Floats, Floats]:
        t, real = Noise(_DF).beyond(np.maximum(p_from_z(y, "two-sided"), 1e-300) / 2), scipy.stats.nct(_DF, self.size)
        ratio = np.nan_to_num(real.pdf(t) + real.pdf(-t)) / np.exp(NULLS["t"].log_pdf(t, _DF))
        return ratio * np.exp(NULLS["z"].log_pdf(y, 1.0)), real.sf(t) + np.nan_to_num(real.cdf(-t))

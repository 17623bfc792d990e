"""The candidate distributions (shapes) of real effects' p-values for the Smooth estimator, tabulated along |z|.

Each density falls as p grows.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from fdr_core.arrays import Floats
from fdr_core.zvalues import p_from_z

Z_EDGES = np.concatenate((np.arange(50) / 10, np.arange(20, 33) / 4, [np.inf]))
"""The edges, in |z|, of the bins in which the tests are counted."""
Z_GRID = np.concatenate((np.arange(400) / 40, np.arange(20, 75) / 2))
"""The values of |z| at which the densities are tabulated."""
P_GRID = p_from_z(Z_GRID, "two-sided")

_P_EDGES = p_from_z(Z_EDGES, "two-sided")
_LARGEST_LOG = 680.0


@dataclass(frozen=True, eq=False)
class Shapes:
    """Tables that describe several distributions of p-values, with a column for each distribution."""

    chances: Floats
    """The probability of each bin of `Z_EDGES`."""
    density: Floats
    """The density of p at each point of `Z_GRID`."""
    cdf: Floats

    @classmethod
    def joined(cls, parts: Sequence["Shapes"]) -> "Shapes":
        return cls(*(np.hstack(tables) for tables in zip(*(vars(part).values() for part in parts), strict=True)))

    @property
    def count(self) -> int:
        return self.chances.shape[1]


def folded_normals(means: Floats, spread: float = 1.0) -> Shapes:
    """The distributions of |z| for z ~ N(mean, spread²). A spread over 1 stands for a range of effect sizes."""

    def beyond(z: Floats) -> Floats:
        return scipy.special.ndtr((means - z[:, None]) / spread) + scipy.special.ndtr((-means - z[:, None]) / spread)

    z = Z_GRID[:, None]
    logs = (
        np.logaddexp(*(-(((z + side * means) / spread) ** 2) / 2 for side in (-1, 1))) - np.log(2 * spread) + z * z / 2
    )
    return Shapes(-np.diff(beyond(Z_EDGES), axis=0), np.exp(np.minimum(logs, _LARGEST_LOG)), beyond(Z_GRID))


def shoulders(widths: Floats, steepness: float) -> Shapes:
    """Densities like exp(-(p/width)^steepness). They stay finite at 0, as those of t-tests with few samples do."""
    whole = scipy.special.gammainc(1 / steepness, widths**-steepness)
    height = 1 / (widths * scipy.special.gamma(1 + 1 / steepness) * whole)

    def up_to(p: Floats) -> Floats:
        scaled = p[:, None] / widths
        # The power underflows where the density is flat anyway.
        return np.where(
            scaled < 1e-20, height * p[:, None], scipy.special.gammainc(1 / steepness, scaled**steepness) / whole
        )

    density = height * np.exp(-((P_GRID[:, None] / widths) ** steepness))
    return Shapes(-np.diff(up_to(_P_EDGES), axis=0), density, up_to(P_GRID))

"""What a fit of the two-groups model hands back."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from fdr_core.arrays import Floats, number_in
from fdr_core.caching import cached_property
from fdr_core.checks.inflation import EmpiricalNull
from fdr_core.notes import NOTE_KINDS, Note, result_repr
from fdr_core.nulls.distributions import NULLS

if TYPE_CHECKING:
    import pandas as pd

MIXTURE_COLUMNS = ("recalibrated_p", "local_fdr", "tail_fdr", "fndr")


@dataclass(frozen=True, eq=False)
class Rates:
    recalibrated_p: Floats
    local_fdr: Floats
    tail_fdr: Floats
    fndr: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Curves:
    """The fitted model along `x`, which is p, the statistic's distance from the centre, or (spline) z.

    The null and alternative curves are weighted by π0 and 1 - π0, so they add up to the mixture.
    """

    x: Floats
    null_density: Floats
    mixture_density: Floats
    null_cdf: Floats
    mixture_cdf: Floats
    local_fdr: Floats
    tail_fdr: Floats
    fndr: Floats
    edges: Floats
    observed_density: Floats
    """The data's histogram over `edges`."""

    @property
    def alternative_density(self) -> Floats:
        return np.maximum(self.mixture_density - self.null_density, 0)

    @property
    def alternative_cdf(self) -> Floats:
        return np.maximum(self.mixture_cdf - self.null_cdf, 0)


@dataclass(frozen=True, eq=False, kw_only=True)
class Fitted:
    """What a density estimator returns, for the tests that are not missing.

    `fit_mixture` makes a `MixtureFit` of it.
    """

    pi0: float
    pi0_se: float | None
    rates: Rates
    draw: Callable[[], Curves]
    center: float = 0.0
    scale: float | None = None
    scale_se: float | None = None
    cutoff: float | None = None
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class MixtureFit:
    """The result of `fit_mixture`. A parameter that the model lacks, or an error that it cannot give, is None.

    Attributes
    ----------
    pi0, pi0_se
        The share of true nulls, and its standard error if the tests are independent.
    center, scale, scale_se
        The fitted null's centre, and its standard deviation or degrees of freedom.
    cutoff
        The value of the statistic that bounds the tests to which the null was fitted.
    recalibrated_p, local_fdr, tail_fdr, fndr
        One value per test, in the input's order, with NaN where it was missing.
    curves
        The fitted densities and rates on a grid.
    notes, trusted
        The doubts about the fit, and whether it can be used. A trusted fit can still have the note ``inflated``.
    empirical_null
        With that note: the inflation factor, and the local FDRs under a null that is widened by it.
    """

    statistic: str
    density: str
    n_tests: int
    pi0: float
    pi0_se: float | None
    center: float
    scale: float | None
    scale_se: float | None
    cutoff: float | None
    recalibrated_p: Floats
    local_fdr: Floats
    tail_fdr: Floats
    fndr: Floats
    notes: tuple[Note, ...]
    empirical_null: EmpiricalNull | None = None
    _draw: Callable[[], Curves]
    _index: Any = None

    def __repr__(self) -> str:
        return result_repr(
            f"MixtureFit: {self.density} on {self.n_tests:,} {self.statistic}-values, pi0={self.pi0:.4g}", self.notes
        )

    def __getstate__(self) -> dict[str, Any]:
        # The function that draws the curves is a closure, which cannot be pickled, so the curves go in its place.
        return vars(self) | {"_draw": partial(replace, self.curves)}

    @property
    def trusted(self) -> bool:
        """False if a note shows that the fit, or the data under it, is faulty."""
        return all(note.severity == "info" or not NOTE_KINDS[note.code].spoils_fit for note in self.notes)

    @cached_property
    def curves(self) -> Curves:
        return self._draw()

    def theoretical_density(self, design_df: float | None = None) -> Floats | None:
        """The density of the theoretical null along `curves.x`, scaled by π0 as the fitted null is.

        t-scores and correlations need the design's degrees of freedom (n - 2 for n pairs). Without
        them, t-scores get their limit N(0, 1) and correlations get None.
        """
        statistic, theta = self.statistic, 1.0
        if statistic in ("t", "r") and design_df is not None:
            theta = number_in("design_df", design_df, 1, np.inf, "[)") + (statistic == "r")
        elif statistic == "r":
            return None
        elif statistic == "t":
            statistic = "z"
        # The spline's axis is signed, so the same mass covers both sides.
        share = self.pi0 / 2 if self.density == "spline" else self.pi0
        return share * np.exp(NULLS[statistic].log_pdf(self.curves.x, theta))

    def count_below(self, threshold: float) -> int:
        """How many tests have a local FDR under `threshold`."""
        return int(np.count_nonzero(self.local_fdr < threshold))

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame({name: getattr(self, name) for name in MIXTURE_COLUMNS}, index=self._index)

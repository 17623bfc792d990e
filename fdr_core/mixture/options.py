"""The options of a local FDR fit."""

from dataclasses import dataclass

import numpy as np

from fdr_core.arrays import number_in, one_of
from fdr_core.nulls.distributions import NULLS
from fdr_core.nulls.fit import CUTOFF_RULES

STATISTIC_NAMES = {"p": "p-values", "z": "z-scores", "t": "t-scores", "r": "correlations"}


@dataclass(frozen=True)
class FitOptions:
    statistic: str
    cutoff: str
    pct0: float
    design_df: float | None = None

    @property
    def theoretical_theta(self) -> float | None:
        """The null's parameter by theory, where that is known."""
        if self.statistic in ("t", "r"):
            return None if self.design_df is None else self.design_df + (self.statistic == "r")
        return 1.0

    @classmethod
    def checked(cls, statistic: str, cutoff: str, pct0: float, design_df: float | None = None) -> "FitOptions":
        return cls(
            one_of("statistic", statistic, NULLS),
            one_of("cutoff", cutoff, CUTOFF_RULES),
            number_in("pct0", pct0, 0, 1, "(]"),
            None if design_df is None else number_in("design_df", design_df, 1, np.inf, "[)"),
        )

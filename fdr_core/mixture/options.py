"""The choices of a two-groups fit."""

from dataclasses import dataclass

from fdr_core.arrays import number_in, one_of
from fdr_core.nulls.distributions import NULLS
from fdr_core.nulls.fit import CUTOFF_RULES

STATISTIC_NAMES = {"p": "p-values", "z": "z-scores", "t": "t-scores", "r": "correlations"}


@dataclass(frozen=True)
class FitOptions:
    statistic: str
    cutoff: str
    pct0: float

    @classmethod
    def checked(cls, statistic: str, cutoff: str, pct0: float) -> "FitOptions":
        return cls(
            one_of("statistic", statistic, NULLS),
            one_of("cutoff", cutoff, CUTOFF_RULES),
            number_in("pct0", pct0, 0, 1, "(]"),
        )

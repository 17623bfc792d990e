"""The null distributions of test statistics, and how they are fitted to the data."""

from fdr_core.nulls.distributions import NULLS
from fdr_core.nulls.fit import CUTOFF_RULES

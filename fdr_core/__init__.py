"""The statistics of false discovery rates, as functions that take arrays and return immutable results.

The names in `__all__` are public.
"""

from fdr_core.adjustment.bound import false_discovery_bound
from fdr_core.adjustment.procedure import adjust
from fdr_core.adjustment.qvalue import fdr_at_cut, qvalues
from fdr_core.analysis.analyzing import analyze
from fdr_core.analysis.result import Analysis, Summary
from fdr_core.analysis.settings import Settings
from fdr_core.effects.shrinking import ShrunkenEffects, shrink_effects
from fdr_core.mixture import MixtureFit, fit_mixture
from fdr_core.notes import Note
from fdr_core.nulls.permutation import empirical_p_values
from fdr_core.pi0 import Pi0Estimate, estimate_pi0
from fdr_core.zvalues import lower_bound

__all__ = [
    "Analysis",
    "MixtureFit",
    "Note",
    "Pi0Estimate",
    "Settings",
    "ShrunkenEffects",
    "Summary",
    "adjust",
    "analyze",
    "empirical_p_values",
    "estimate_pi0",
    "false_discovery_bound",
    "fdr_at_cut",
    "fit_mixture",
    "lower_bound",
    "qvalues",
    "shrink_effects",
]

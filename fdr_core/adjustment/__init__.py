"""Multiple-testing procedures: adjusted p-values, q-values and the bound for a shortlist."""

from fdr_core.adjustment.conjunction import adafilter, conjunction_direction, conjunction_p, strongest_correlation
from fdr_core.adjustment.methods import METHODS, Method, is_selected, with_slack
from fdr_core.adjustment.qvalue import estimate_at_cut

"""Old names, until their last users have moved to sorted_p."""

from fdr_core.analysis.sorted_p import TIES, SortedPValues

__all__ = ["TIES", "Family"]

Family = SortedPValues

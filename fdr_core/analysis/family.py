"""Old names, until their last users have moved to sorted_p."""

from fdr_core.analysis.sorted_p import SortedPValues

__all__ = ["Family"]

Family = SortedPValues

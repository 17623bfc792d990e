"""Old names, until their last users have moved to group_result."""

from fdr_core.analysis.group_result import GroupResult

__all__ = ["FamilyResult"]

FamilyResult = GroupResult

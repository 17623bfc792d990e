"""Old names, until their last users have moved to prepared."""

from fdr_core.analysis.prepared import Companions

__all__ = ["Companions"]

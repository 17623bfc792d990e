"""Old names, until their last users have moved to result."""

from fdr_core.analysis.result import add_up, summarize

__all__ = ["add_up", "summarize"]

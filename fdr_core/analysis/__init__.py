"""A whole analysis: sorted families, their selections, and the output columns."""

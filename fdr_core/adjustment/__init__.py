"""Multiple-testing procedures: adjusted p-values, q-values and the bound for a shortlist."""

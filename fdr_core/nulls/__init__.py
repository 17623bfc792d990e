"""The null distributions of test statistics, and how they are fitted to the data."""

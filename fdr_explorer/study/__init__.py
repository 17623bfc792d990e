"""Inputs and choices to comparisons and their results; saving and reopening."""

"""Turns input files and the user's choices into comparisons and their results, and saves and reopens them."""

"""The three questions of the Decide page."""

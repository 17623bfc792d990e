"""Turns results into documents: the HTML report, the scripts and the JSON summary."""

"""Turns results into sentences, which the app, the terminal and the report share."""

"""Finds where the table lies among titles, headers and footnotes, in text and workbooks alike."""

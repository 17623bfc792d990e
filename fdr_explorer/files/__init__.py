"""Bytes to tables: containers, text, workbooks and layout."""

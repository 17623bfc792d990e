"""Reads a file's bytes into a table, whether it is text, a workbook or Parquet, and also from an archive."""

"""Turns results into tables for export: CSV, TSV, Excel, Parquet, DataFrames and the clipboard."""

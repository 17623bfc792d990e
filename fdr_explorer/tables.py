"""The public names for reading a table."""

from fdr_explorer.files.errors import AmbiguousTableError, TableError
from fdr_explorer.library import read_table

__all__ = ["AmbiguousTableError", "TableError", "read_table"]

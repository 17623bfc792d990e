"""Which of a user's columns can be shown and stored as numbers without losing anything."""

import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.caching import cached
from fdr_explorer.files import names
from fdr_explorer.files.cells import MISSING
from fdr_explorer.files.table import Table

# Unlike 007, 1E5 or a 16-digit code, these lose nothing by becoming a number.
_SAFE_NUMBER = r"^(-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?|-?[1-9](\.[0-9]+)?[eE][-+][0-2]?[0-9]{1,2})$"
_PADDED = r"\.[0-9]+0$"
_CODE = r"^[0-9]+(\.[0-9]{1,3})?$"


@cached
def holds_plain_numbers(table: Table, index: int) -> bool:
    """Whether a column of text has only plain numbers and gaps, and is not a list of codes such as 1.1 and 1.10."""
    column = table.columns[index]
    if column.type != pa.string():
        return False
    is_missing = pc.is_in(column, pa.array(sorted(MISSING)))
    if not pc.all(pc.or_(pc.match_substring_regex(column, _SAFE_NUMBER), is_missing)).as_py():
        return False
    return names.names_numbers(table.names[index]) or not has_telling_zeros(column)


def has_telling_zeros(column: pa.ChunkedArray) -> bool:
    """Whether trailing zeros seem to mean something: they tell two cells apart, or pad short ones unevenly."""
    if not pc.any(pc.match_substring_regex(column, _PADDED)).as_py():
        return False
    cells = pc.unique(column.filter(pc.match_substring_regex(column, _SAFE_NUMBER)))
    if len(pc.unique(cells.cast(pa.float64()))) < len(
        pc.unique(pc.replace_substring_regex(cells, r"^-(0[.0]*)$", r"\1"))
    ):
        return True
    n_decimals = pc.subtract(pc.utf8_length(cells), pc.find_substring(cells, "."))
    return bool(pc.all(pc.match_substring_regex(cells, _CODE)).as_py()) and len(pc.unique(n_decimals)) > 1

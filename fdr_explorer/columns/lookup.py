"""Finds rows by what the user types."""

import re
from functools import reduce

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.arrays import Bools, Ints
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.files.table import Table

_SEARCHED_COLUMNS = 30
_MOST_SEARCHED = 50
_BETWEEN_NAMES = r"[\s,;|/()]+"


def search(table: Table, identifier: int | None, query: str) -> Bools:
    """The rows whose identifier or other text contains the query, whatever the case."""
    found = np.zeros(table.n_rows, dtype=bool)
    if identifier is None and (row := _row_number(query, table.n_rows)) is not None:
        found[row] = True
    for index in _searched_columns(table, identifier):
        found |= pc.fill_null(pc.match_substring(table.text(index), query, ignore_case=True), False).to_numpy()
    return found


def _searched_columns(table: Table, identifier: int | None) -> list[int]:
    worded = (i for i in range(min(len(table.names), _SEARCHED_COLUMNS)) if not profile(table, i).is_numeric)
    return [index for index in dict.fromkeys((identifier, *worded)) if index is not None]


def match_identifiers(table: Table, identifier: int | None, pasted: str) -> tuple[Ints, list[str]]:
    """The rows that pasted identifiers name, and the identifiers that name none. Case is ignored.

    Each is looked for where `search` looks: as a whole cell, else as a word in one, else as a part of just one row.
    """
    columns = [pc.utf8_lower(pc.utf8_trim_whitespace(table.text(i))) for i in _searched_columns(table, identifier)]
    found = [np.arange(0)]

    def absent(wanted: list[str], cells: pa.ChunkedArray, rows: pa.ChunkedArray | None = None) -> list[str]:
        hits = pc.is_in(cells, pa.array([name.lower() for name in wanted], pa.string()))
        found.append(np.flatnonzero(hits.to_numpy()) if rows is None else rows.filter(hits).to_numpy())
        present = set(pc.unique(cells.filter(hits)).to_pylist())
        return [name for name in wanted if name.lower() not in present]

    # An identifier may hold spaces or semicolons, so a line is split only if it matches nothing whole.
    wanted = reduce(absent, columns, list(dict.fromkeys(filter(None, map(str.strip, pasted.splitlines())))))
    wanted = reduce(absent, columns, list(dict.fromkeys(re.findall(r"(?i:row (?=\d))?[^\s,;]+", "\n".join(wanted)))))
    for cells in columns if wanted else ():
        words = pc.split_pattern_regex(cells, _BETWEEN_NAMES)
        wanted = absent(wanted, pc.list_flatten(words), pc.list_parent_indices(words))
    unknown = []
    for count, name in enumerate(wanted):
        row = _row_number(name, table.n_rows) if identifier is None else None
        rows = (
            np.array([row])
            if row is not None
            else np.flatnonzero(count < _MOST_SEARCHED and search(table, identifier, name))
        )
        found.append(rows[: int(rows.size == 1)])
        if rows.size != 1:
            unknown.append(name)
    return np.unique(np.concatenate(found)), unknown


def _row_number(text: str, n_rows: int) -> int | None:
    match = re.fullmatch(r"(?i:row )?([0-9]{1,10})", text.strip().replace(",", ""))
    return int(match[1]) - 1 if match and 1 <= int(match[1]) <= n_rows else None

"""Finds rows by what the user types."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.arrays import Bools, Ints
from fdr_explorer.columns.finding.sampling import sample_numbers
from fdr_explorer.files.table import Table

_SEARCHED_COLUMNS = 30


def search(table: Table, identifier: int | None, query: str) -> Bools:
    """The rows whose identifier or other text contains the query, whatever the case."""
    found = np.zeros(table.n_rows, dtype=bool)
    if identifier is None and (row := _row_number(query, table.n_rows)) is not None:
        found[row] = True
    worded = [i for i in range(min(len(table.names), _SEARCHED_COLUMNS)) if not sample_numbers(table, i).size]
    for index in {*worded, identifier}:
        if index is not None:
            found |= pc.fill_null(pc.match_substring(table.text(index), query, ignore_case=True), False).to_numpy()
    return found


def match_identifiers(table: Table, identifier: int | None, pasted: str) -> tuple[Ints, list[str]]:
    """The rows that pasted identifiers name, and the identifiers that name none. Case is ignored."""
    lines = list(dict.fromkeys(filter(None, map(str.strip, pasted.splitlines()))))
    if identifier is None:
        words = re.findall(r"(?i:row )?[^\s,;]+", pasted)
        rows = {word: _row_number(word, table.n_rows) for word in words}
        hits = np.array([row for row in rows.values() if row is not None], dtype=np.int64)
        return np.unique(hits), [word for word, row in rows.items() if row is None]
    names = pc.utf8_lower(pc.utf8_trim_whitespace(table.text(identifier)))

    def absent(wanted: list[str]) -> list[str]:
        present = set(pc.unique(names.filter(_among(names, wanted))).to_pylist())
        return [name for name in wanted if name.lower() not in present]

    # An identifier may hold spaces or semicolons, so a line is split only if it matches nothing whole.
    pieces = [piece for line in absent(lines) for piece in re.split(r"[\s,;]+", line) if piece]
    return np.flatnonzero(_among(names, lines + pieces).to_numpy()), absent(list(dict.fromkeys(pieces)))


def _among(names: pa.ChunkedArray, wanted: list[str]) -> pa.ChunkedArray:
    return pc.is_in(names, pa.array([name.lower() for name in wanted], pa.string()))


def _row_number(text: str, n_rows: int) -> int | None:
    match = re.fullmatch(r"(?i:row )?([0-9]{1,10})", text.strip().replace(",", ""))
    return int(match[1]) - 1 if match and 1 <= int(match[1]) <= n_rows else None

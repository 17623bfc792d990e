"""A symmetric or triangular matrix of p-values, read as its pairs."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core import Note
from fdr_core.arrays import Bools, Floats
from fdr_explorer.columns.finding.recognition import named_candidates
from fdr_explorer.columns.numbers import read_numbers
from fdr_explorer.files.table import Table

PAIR_COLUMN = "p_value"

_FEWEST_ITEMS = 3
_MOST_ITEMS = 3000


def as_pairs(table: Table) -> Table | None:
    """The table of each pair's names and p-value, as typed; None if this is no such matrix."""
    size = table.n_rows
    first = len(table.names) - size
    if not _FEWEST_ITEMS <= size <= _MOST_ITEMS or first not in (0, 1) or named_candidates(table, None):
        return None
    numbers = [read_numbers(column, "p") for column in table.columns[first:]]
    values = np.column_stack([column.values for column in numbers])
    if any(column.unreadable.any() for column in numbers) or ((values < 0) | (values > 1)).any():
        return None
    across = list(table.names[first:]) if table.has_header else None
    down = table.row_names(0, np.arange(size)) if first else across or [str(i + 1) for i in range(size)]
    across = across or down
    if (half := _tested_half(values, has_diagonal=down[:-1] == across[1:] or down[1:] == across[:-1])) is None:
        return None
    rows, columns = np.nonzero(half)
    cells = pa.concat_arrays([table.text(j).combine_chunks() for j in range(first, len(table.names))])
    one, other = pa.array(down).take(rows), pa.array(across).take(columns)
    pairs = (pc.binary_join_element_wise(one, other, " – "), one, other, cells.take(columns * size + rows))
    return Table(
        names=("pair", "row", "column", PAIR_COLUMN),
        columns=tuple(pa.chunked_array([column]) for column in pairs),
        facts=(*table.facts, "a matrix, as its pairs"),
        notes=(*(note for note in table.notes if note.code != "short_rows"), _note(values, rows.size)),
        options=table.options,
        sheets=table.sheets,
    )


def _tested_half(values: Floats, has_diagonal: bool) -> Bools | None:
    """The cells that are tests. R's pairwise tables drop a row and a column, so their diagonal holds pairs too."""
    lower = np.tri(len(values), k=-1, dtype=bool)
    diagonal = np.eye(len(values), dtype=bool) & has_diagonal

    def is_filler(cells: Floats) -> bool:
        return bool(np.isnan(cells).all() or (cells == 0).all() or (cells == 1).all())

    def is_filled(cells: Floats) -> bool:
        return bool(((cells > 0) & (cells < 1)).any())

    for half in (lower, lower.T):
        if is_filler(values[half.T]) and is_filled(values[half]):
            return half | diagonal
    mirrored = np.allclose(values, values.T, rtol=1e-6, atol=0, equal_nan=True)
    return lower.T if mirrored and is_filled(values[lower]) else None


def _note(values: Floats, n_pairs: int) -> Note:
    seen = f"The table is a matrix, so each of its {n_pairs:,} pairs counts once."
    if (np.diag(values) == 1).all():
        return Note("matrix", "warning", seen, "Its diagonal is 1: check that it holds p-values, not correlations.")
    return Note("matrix", "info", seen)

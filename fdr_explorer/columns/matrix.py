"""Converts a symmetric or triangular matrix of p-values to a table with a row for each pair."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.arrays import Bools, Floats, Ints
from fdr_core.notes import Note, without_replaced
from fdr_explorer.columns.evidence.headers import PAIR_COLUMN
from fdr_explorer.columns.evidence.p_values import named_tests
from fdr_explorer.columns.numbers import read_numbers
from fdr_explorer.files.errors import TableError, listed
from fdr_explorer.files.table import Table, take

_FEWEST_ITEMS = 3
_MOST_ITEMS = 3000
_CORNER = 40


@dataclass(frozen=True)
class _Square:
    """The rows and columns of a table that may form a matrix, with their names."""

    rows: Ints
    columns: list[int]
    down: list[str]
    across: list[str]


def as_pairs(table: Table) -> Table | None:
    """The table of each pair's names and p-value, as typed; None if this is no such matrix."""
    if table.n_rows < _FEWEST_ITEMS or len(table.names) < table.n_rows - 1 or named_tests(table):
        return None
    if table.n_rows <= _MOST_ITEMS:
        return next(filter(None, (_pairs(table, square) for square in _squares(table))), None)
    corners = (
        _Square(s.rows[:_CORNER], s.columns[:_CORNER], s.down[:_CORNER], s.across[:_CORNER]) for s in _squares(table)
    )
    if any(_pairs(table, corner) for corner in corners):
        raise TableError(
            f"The table is a matrix of {table.n_rows:,} rows, and a matrix may have at most {_MOST_ITEMS:,}. "
            "Save it with one row for each pair, and the p-values in one column."
        )
    return None


def _squares(table: Table) -> Iterator[_Square]:
    """Yield the parts of a table that may be a matrix: first all of it, then the rows and columns with matching names.

    The second allows for a total, a remark or another order.
    """
    size, rows = table.n_rows, np.arange(table.n_rows)
    first, labels = len(table.names) - size, table.row_names(0, rows)
    if first in (0, 1):
        across = list(table.names[first:]) if table.has_header else None
        down = labels if first else across or [str(i + 1) for i in range(size)]
        yield _Square(rows, list(range(first, first + size)), down, across or down)
    column_of = {name: j for j, name in enumerate(table.names) if j}
    rows = rows[[label in column_of for label in labels]]
    names = [labels[i] for i in rows]
    if len(set(names)) == len(names) >= max(_FEWEST_ITEMS, size - 1, len(column_of) - 2):
        yield _Square(rows, [column_of[name] for name in names], names, names)


def _pairs(table: Table, square: _Square) -> Table | None:
    numbers = [read_numbers(take(table.columns[j], square.rows), "p") for j in square.columns]
    values, down, across = np.column_stack([column.values for column in numbers]), square.down, square.across
    if any(column.unreadable.any() for column in numbers) or ((values < 0) | (values > 1)).any():
        return None
    raw_half = _half_beside_adjusted(values) if down == across else None
    has_diagonal = down[:-1] == across[1:] or down[1:] == across[:-1]
    if (half := _tested_half(values, has_diagonal) if raw_half is None else raw_half) is None:
        return None
    rows, columns = np.nonzero(half)
    cells = pa.concat_arrays([table.text(j, square.rows).combine_chunks() for j in square.columns])
    one, other = pa.array(down).take(rows), pa.array(across).take(columns)
    pairs = (pc.binary_join_element_wise(one, other, " – "), one, other, cells.take(columns * len(down) + rows))
    remarks = ["The other half looks adjusted, and was not read."] if raw_half is not None else []
    unused = [table.labels[j] for j in sorted(set(range(1, len(table.names))) - set(square.columns))]
    if unused := unused + table.row_names(0, np.setdiff1d(np.arange(table.n_rows), square.rows)):
        remarks.append(f"Not part of it: {listed(unused)}.")
    # An item without any value was not tested. Any other gap may be a p-value that was left out.
    gaps = np.isnan(values[rows, columns])
    in_use = np.bincount(np.append(rows[~gaps], columns[~gaps]), minlength=len(down)) > 0
    return Table(
        names=("pair", "row", "column", PAIR_COLUMN),
        columns=tuple(pa.chunked_array([column]) for column in pairs),
        facts=(*table.facts, "a matrix, as its pairs"),
        notes=without_replaced((*table.notes, _note(values, rows.size, remarks))),
        options=table.options,
        sheets=table.sheets,
        is_whole=not (gaps & in_use[rows] & in_use[columns]).any(),
    )


def _half_beside_adjusted(values: Floats) -> Bools | None:
    """The raw half of a matrix whose other half is its adjustment, as psych's corr.test writes it."""
    lower = np.tri(len(values), k=-1, dtype=bool)
    for half in (lower, lower.T) if len(values) > _FEWEST_ITEMS else ():
        raw, other = values[half], values.T[half]
        in_step = (np.diff(other[np.lexsort((other, raw))]) >= 0).all()
        if in_step and (other >= raw).all() and (other > 1.5 * raw).any() and np.ptp(raw) > 0 and np.ptp(other) > 0:
            return half
    return None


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
    # A pair that is missing on one side only is read from the other.
    lone = np.isnan(values) & ~np.isnan(values.T)
    whole = np.where(lone, values.T, values)
    mirrored = np.allclose(whole, whole.T, rtol=1e-6, atol=0, equal_nan=True) and lone.sum() < lower.sum() / 2
    return (lower.T & ~lone) | (lower & lone.T) if mirrored and is_filled(whole[lower]) else None


def _note(values: Floats, n_pairs: int, remarks: list[str]) -> Note:
    seen = " ".join([f"The table is a matrix, so each of its {n_pairs:,} pairs counts once.", *remarks])
    if (np.diag(values) == 1).all():
        return Note.of(
            "matrix", seen, "Its diagonal is 1: check that it holds p-values, not correlations.", severity="warning"
        )
    return Note.of("matrix", seen)

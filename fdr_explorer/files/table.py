"""The `Table` class, which holds a file's columns with their cells exactly as they were written."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.arrays import Ints
from fdr_core.caching import cached, cached_property
from fdr_core.notes import Note, quoted
from fdr_explorer.files.errors import TableError, listed
from fdr_explorer.files.options import NONE, ColumnRef, FileOptions

_SAMPLE_ROWS = 200
_CHEAP_TO_COPY = 5000


@dataclass(frozen=True)
class Block:
    """A run of rows under a title and a header of its own."""

    title: str
    start: int
    stop: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Table:
    """Named columns of equal length. They hold text, unless they came from Parquet; names may be empty or repeat."""

    names: tuple[str, ...]
    columns: tuple[pa.ChunkedArray, ...]
    facts: tuple[str, ...] = ()
    """What the reader understood of the format, in a few words each."""
    notes: tuple[Note, ...] = ()
    options: FileOptions = field(default_factory=FileOptions)
    """The options with which the table was read, including those that were detected."""
    sheets: tuple[str, ...] = ()
    spans: tuple[str, ...] = ()
    """The title above each column, where titles tell repeated names apart."""
    blocks: tuple[Block, ...] = ()
    sections: tuple[tuple[str, int], ...] = ()
    """The title and header row of each table on the sheet, if this one was taken from several without asking."""
    is_whole: bool = False
    """Whether its layout shows that no test was left out, as that of a full matrix does."""

    @property
    def n_rows(self) -> int:
        return len(self.columns[0])

    @cached_property
    def n_bytes(self) -> int:
        return sum(column.nbytes for column in self.columns)

    @property
    def has_header(self) -> bool:
        return self.options.header_row != NONE

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """A distinct name for each column, for menus and messages."""
        counts = Counter(self.names)
        labels = [
            name if name and counts[name] == 1 else f"{name} (column {i})".lstrip()
            for i, name in enumerate(self.names, 1)
        ]
        if not self.names[0]:
            labels[0] = "(row names)"
        return distinct(labels)

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {label: index for index, label in enumerate(self.labels)}

    def find(self, column: ColumnRef) -> int:
        """The index of a column. Text is a name if some column has it, and otherwise a position."""
        if isinstance(column, str) and column in self._positions:
            return self._positions[column]
        if isinstance(column, str):
            for names, wanted in (
                (self.names, column.strip()),
                ([name.casefold() for name in self.names], column.strip().casefold()),
            ):
                matches = [i for i, name in enumerate(names) if name == wanted]
                if len(matches) == 1:
                    return matches[0]
                if matches:
                    positions = ", ".join(str(i + 1) for i in matches)
                    raise TableError(f"Several columns are named {quoted(column)}. Give a position: {positions}.")
        # A label that an earlier release gave an unnamed column may since have been replaced by a name.
        position = re.sub(r"^\(column (\d+)\)$", r"\1", str(column).replace("(row names)", "1"))
        if position.isdecimal() and 1 <= int(position) <= len(self.names):
            return int(position) - 1
        raise TableError(f"There is no column {quoted(column)}. The columns are {listed(self.labels, 30)}.")

    def text(self, index: int, rows: Ints | None = None) -> pa.ChunkedArray:
        return as_text(self.columns[index] if rows is None else take(self.columns[index], rows))

    def cells(self, index: int, rows: Ints) -> list[str]:
        return [cell or "" for cell in self.text(index, rows).to_pylist()]

    def row_names(self, identifier: int | None, rows: Ints) -> list[str]:
        cells = [""] * rows.size if identifier is None else self.cells(identifier, rows)
        return [cell.strip() or f"Row {row + 1:,}" for cell, row in zip(cells, rows, strict=True)]

    @cached
    def sample(self, index: int) -> list[str]:
        """Cells from all over the column, enough to tell what it holds."""
        return self.cells(index, self.spread_rows(_SAMPLE_ROWS))

    def spread_rows(self, count: int) -> Ints:
        """Up to `count` rows from all over the table."""
        return np.unique(np.linspace(0, self.n_rows - 1, count).astype(np.int64))

    def reference(self, index: int | None) -> ColumnRef:
        """How a script or a command should name a column: by name, where that finds it."""
        if index is None:
            return NONE
        name = self.names[index]
        return name if name and self.labels[index] == name and not name.isdecimal() else index + 1

    def span(self, index: int) -> str:
        return self.spans[index] if index < len(self.spans) else ""

    def block(self, number: int) -> "Table":
        if number not in range(1, len(self.blocks) + 1):
            raise TableError(f"There is no block {number}: the table has {len(self.blocks) or 'no'} titled blocks.")
        block = self.blocks[number - 1]
        columns = tuple(column[block.start : block.stop] for column in self.columns)
        part = replace(self, columns=columns, blocks=(), notes=tuple(n for n in self.notes if n.code != "skipped_rows"))
        return replace(
            part, options=replace(self.options, block=number), facts=(*self.facts, f"block {quoted(block.title)}")
        )

    def described(self, *facts: str, notes: tuple[Note, ...] = ()) -> "Table":
        return replace(self, facts=(*facts, *self.facts), notes=(*notes, *self.notes))


def distinct(names: list[str]) -> tuple[str, ...]:
    seen: dict[str, None] = {}
    for position, name in enumerate(names, 1):
        while name in seen:
            name += f"_{position}"
        seen[name] = None
    return tuple(seen)


def take(column: pa.ChunkedArray, rows: Ints) -> pa.ChunkedArray:
    """Some rows of a column. Arrow's own take would first copy a chunked text column into one piece."""
    if column.num_chunks <= 1 or len(column) <= _CHEAP_TO_COPY or not rows.size:
        return column.take(rows) if rows.size else column.slice(0, 0)
    starts = np.cumsum([0, *map(len, column.chunks)])
    order = np.argsort(rows, kind="stable")
    pieces = np.split(rows[order], np.searchsorted(rows[order], starts[1:-1]))
    taken = [column.chunk(i).take(piece - starts[i]) for i, piece in enumerate(pieces) if piece.size]
    return pa.chunked_array(taken).take(np.argsort(order))


def in_one_chunk(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Join a column's chunks, so that rows can be taken from it quickly. One of over 2 GB stays in several."""
    return pa.table([column], [""]).combine_chunks()[0]


def as_text(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """A column of any type as text."""
    if column.type == pa.string():
        return column
    # Arrow would give the bytes in which an extension type, such as a UUID, is stored.
    if not isinstance(column.type, pa.BaseExtensionType):
        with suppress(pa.ArrowNotImplementedError, pa.ArrowInvalid):
            return pc.cast(column, pa.string())
    return pa.chunked_array([[_cell_text(cell) for cell in column]], pa.string())


def _cell_text(cell: pa.Scalar) -> str | None:
    try:
        value = cell.as_py()
    except (ValueError, OverflowError, KeyError):
        # Python has no such value: a date beyond the year 9999, say, or one in an unknown time zone.
        return " ".join(pa.repeat(cell, 1).to_string(container_window=2**30)[1:-1].split())
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return None if value is None else str(value)

"""Builds a `Table` from rows of text. Text files and workbooks share these steps."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.arrays import Bools, Ints
from fdr_core.notes import Note, counted, quoted
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.layout.finding import Layout
from fdr_explorer.files.layout.rows import Row, is_blank, is_comment, skipped_note
from fdr_explorer.files.layout.sections import blocks_of, spans_of
from fdr_explorer.files.table import Block, Table, take

_NO_ROWS = "No numbers were found: there is at most a header, and no rows of data."
_BATCH_CELLS = 1_000_000


@dataclass
class OddRows:
    """The irregular rows that were found among the data: those with too few fields, and comments."""

    short_lines: list[int] = field(default_factory=list)
    comments: list[Row] = field(default_factory=list)

    @property
    def notes(self) -> tuple[Note, ...]:
        if not (lines := self.short_lines):
            return skipped_note(self.comments)
        seen = f"{counted(len(lines), 'row has', 'rows have')} too few fields, the first on line {lines[0]:,}."
        advice = "The last cells count as empty. Check that the file is whole."
        return Note.of("short_rows", seen, advice), *skipped_note(self.comments)


def columns_from_rows(
    rows: Iterable[tuple[int, Row]], width: int, odd: OddRows, *, may_be_short: bool = True
) -> list[pa.ChunkedArray]:
    """Turn rows, each with its line number, into columns. Short rows and comments are recorded in `odd`.

    Without `may_be_short`, a short row is refused, since a missing field would shift the others.
    """
    chunks: list[list[pa.Array]] = [[] for _ in range(width)]
    rows = iter(rows)
    while batch := list(islice(rows, max(1, _BATCH_CELLS // width))):
        even = []
        for line, row in batch:
            if len(row) != width and not is_blank(row):
                if is_comment(row):
                    odd.comments.append(row)
                    continue
                if not is_blank(row[width:]) or (len(row) < width and not may_be_short):
                    raise TableError(
                        f"Line {line:,} has {counted(len(row), 'field')}, but the table has "
                        f"{counted(width, 'column')}: {quoted(' | '.join(row))}. Its values cannot be matched "
                        "to columns. Is there a separator inside a cell, or an empty cell with none?"
                    )
                if len(row) < width:
                    odd.short_lines.append(line)
            even.append(row if len(row) == width else [*row, *[""] * width][:width])
        for chunk, cells in zip(chunks, zip(*even, strict=True), strict=False):
            chunk.append(pa.array(cells, pa.string()))
    return [pa.chunked_array(chunk, pa.string()) for chunk in chunks]


def assemble(
    columns: Sequence[pa.ChunkedArray], layout: Layout, notes: tuple[Note, ...], *, keep_empty: bool = False
) -> Table:
    """Build the table, dropping empty rows and repeats of the header.

    Empty columns without a name are dropped too, unless `keep_empty` is set.
    """
    named = layout.header is not None
    kept = [
        j
        for j, column in enumerate(columns)
        if keep_empty or (named and layout.names[j]) or not _equals(column, "").all()
    ]
    names, columns = [layout.names[j] for j in kept], [columns[j] for j in kept]
    if not columns or not len(columns[0]):
        raise TableError(_NO_ROWS)
    blank, repeats = _rows_holding(columns, [""] * len(names)), _rows_holding(columns, names)
    # In a lone column a gap is a missing value, and keeps the rows in step with the user's sheet.
    if len(columns) == 1 and blank.size < len(columns[0]) // 2:
        blank = blank[:0]
    if repeats.size:
        notes += (Note.of("skipped_rows", f"The header is repeated {counted(repeats.size, 'time')}."),)
    blocks: tuple[Block, ...] = ()
    if blank.size or repeats.size:
        keep = np.ones(len(columns[0]), dtype=bool)
        keep[blank] = keep[repeats] = False
        if not keep.any():
            raise TableError(_NO_ROWS)
        blocks = blocks_of(columns, layout, repeats, keep)
        columns = [column.filter(pa.array(keep)) for column in columns]
    if named and len(names) > 2 and names[0] and not names[-1] and kept[-1] in layout.body.numeric:
        seen = "The last column has numbers but no name, which happens when the name above row names is missing."
        notes += (Note.of("unnamed_column", seen, "Check in the preview that each name is over its column."),)
    spans = spans_of(layout)
    return Table(
        spans=tuple(spans[j] for j in kept),
        blocks=blocks,
        names=tuple(names),
        columns=tuple(columns),
        facts=layout.facts,
        notes=notes,
        options=layout.options,
    )


def _equals(column: pa.ChunkedArray, text: str) -> Bools:
    parts = [pc.equal(pc.ascii_trim_whitespace(chunk), text) for chunk in column.chunks]
    return pa.chunked_array(parts, pa.bool_()).to_numpy()


def _rows_holding(columns: Sequence[pa.ChunkedArray], cells: Sequence[str]) -> Ints:
    """The rows that equal `cells`. The first column rules out nearly all, so the rest cost little."""
    rows = np.flatnonzero(_equals(columns[0], cells[0]))
    for column, cell in zip(columns[1:], cells[1:], strict=True):
        if rows.size:
            rows = rows[_equals(take(column, rows), cell)]
    return rows

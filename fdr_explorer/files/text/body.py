"""Reads the data rows of a text table. Arrow reads the regular stretches, and Python only the irregular ones."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.csv

from fdr_core.caching import cached_property
from fdr_core.notes import Note
from fdr_explorer.files.cells import is_number
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.layout.assembly import OddRows, columns_from_rows
from fdr_explorer.files.layout.finding import Layout
from fdr_explorer.files.layout.rows import Row
from fdr_explorer.files.text.dialect import Dialect

BLOCK = 2**22
LINE = re.compile(rb"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+")
_SHORT_STRETCH = 2**16
# Arrow gets no more than this at once, since one odd line wastes all that it has read.
_LONG_STRETCH = 8 * BLOCK
_PARTS = 8

Columns = list[pa.ChunkedArray]


@dataclass(frozen=True)
class Plan:
    """How to read a text file, judged from a sample of its lines: its dialect, its layout and where its data start."""

    dialect: Dialect
    layout: Layout
    body_start: int
    first_line: int


def arrow_options(plan: Plan, *, multiline: bool) -> dict[str, object]:
    """The options under which Arrow reads every cell as text, exactly as typed."""
    names = [str(j) for j in range(len(plan.layout.names))]
    return {
        "read_options": pyarrow.csv.ReadOptions(column_names=names, block_size=4 * BLOCK),
        "parse_options": pyarrow.csv.ParseOptions(
            delimiter=plan.dialect.separator,
            quote_char='"' if plan.dialect.quoted else False,
            newlines_in_values=multiline,
        ),
        "convert_options": pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
    }


def _ends_inside_quotes(body: memoryview) -> bool:
    return bool(bytes(body[-(2**16) :]).rstrip().rpartition(b"\n")[2].count(b'"') % 2)


def single_spaced(body: memoryview) -> bytearray:
    """Squeeze runs of spaces and tabs to one space, with none at a line's ends."""
    squeezed, start = bytearray(), 0
    while start < len(body):
        rest = LINE.match(body, min(start + BLOCK, len(body) - 1))
        stop = rest.end() if rest else len(body)
        block = np.frombuffer(body[start:stop], np.uint8)
        block = np.where(block == ord("\t"), ord(" "), block)
        block = block[(block != ord(" ")) | np.append(block[1:] > ord(" "), False)]
        squeezed += block[(block != ord(" ")) | np.append(False, block[:-1] > ord(" "))].tobytes()
        start = stop
    return squeezed


def _holds_rows(cell: str, plan: Plan) -> bool:
    """Whether a cell has swallowed rows, as happens between two stray quotes such as ditto marks."""
    pieces = re.split(f"[\r\n{re.escape(plan.dialect.separator)}]+", cell)
    spans_row = cell.count(plan.dialect.separator) >= len(plan.layout.names) - 1
    return spans_row and bool(re.search("[\r\n]", cell)) and any(map(is_number, pieces))


@dataclass(frozen=True)
class Stretch:
    """A run of whole lines in a file, given by its byte offsets."""

    data: bytes
    start: int
    stop: int
    first_line: int

    @property
    def text(self) -> memoryview:
        return memoryview(self.data)[self.start : self.stop]

    @cached_property
    def n_lines(self) -> int:
        if self.stop - self.start > _LONG_STRETCH and self.parts[1:]:
            return sum(part.n_lines for part in self.parts)
        n_ends = self.data.count(b"\n", self.start, self.stop) or self.data.count(b"\r", self.start, self.stop)
        return n_ends + (self.data[self.stop - 1 : self.stop] not in (b"\n", b"\r"))

    @cached_property
    def parts(self) -> list["Stretch"]:
        size = self.stop - self.start
        step = _LONG_STRETCH - BLOCK if size > _LONG_STRETCH else max(_SHORT_STRETCH, size // _PARTS)
        parts, start, line = [], self.start, self.first_line
        while start < self.stop:
            stop = self.data.find(b"\n", start + step, self.stop) + 1 or self.stop
            parts.append(Stretch(self.data, start, stop, line))
            start, line = stop, line + (parts[-1].n_lines if stop < self.stop else 0)
        return parts


def read_body(body: Stretch, plan: Plan) -> tuple[Columns, tuple[Note, ...]]:
    dialect = plan.dialect
    has_quotes = body.data.find(b'"', body.start, body.stop) >= 0
    if not (dialect.padded or len(dialect.separator) > 1 or (dialect.is_spaces and has_quotes)):
        with suppress(csv.Error):
            odd = OddRows()
            pieces = list(_by_stretches(body, plan, has_quotes, odd))
            chunks = ([chunk for piece in column for chunk in piece.chunks] for column in zip(*pieces, strict=True))
            return [pa.chunked_array(column, pa.string()) for column in chunks], odd.notes
    try:
        return _line_by_line(body, plan, odd := OddRows()), odd.notes
    except _QuoteError as error:
        if dialect.separator == "\t" and dialect.quoted:
            return read_body(body, replace(plan, dialect=replace(dialect, quoted=False)))
        raise TableError(
            f"A quotation mark on line {error.args[0]:,} is not closed properly, so the cells from there on cannot "
            "be told apart. The file may be cut off."
        ) from None


def _by_stretches(stretch: Stretch, plan: Plan, has_quotes: bool, odd: OddRows) -> Iterator[Columns]:
    """Read a stretch with Arrow, splitting it where that fails until only the irregular parts are left for Python.

    A cell that spans two stretches raises csv.Error.
    """
    is_long = len(stretch.text) > _LONG_STRETCH and stretch.parts[1:]
    if not is_long and (columns := _by_arrow(stretch, plan, has_quotes)) is not None:
        yield columns
    elif stretch.parts[1:]:
        for part in stretch.parts:
            yield from _by_stretches(part, plan, has_quotes, odd)
    else:
        yield _line_by_line(stretch, plan, odd)


def _by_arrow(stretch: Stretch, plan: Plan, has_quotes: bool) -> Columns | None:
    """Read a stretch with Arrow, or return None unless each line is exactly one row."""
    try:
        text = single_spaced(stretch.text) if plan.dialect.is_spaces else stretch.text
        table = pyarrow.csv.read_csv(pa.py_buffer(text), **arrow_options(plan, multiline=has_quotes))
    except pa.ArrowInvalid:
        return None
    is_regular = table.num_rows == stretch.n_lines and not (has_quotes and _ends_inside_quotes(stretch.text))
    return table.columns if is_regular else None


class _QuoteError(csv.Error):
    """A quotation mark is not closed properly. The argument is the number of its line."""


def _line_by_line(stretch: Stretch, plan: Plan, odd: OddRows) -> Columns:
    line = stretch.first_line - 1

    def rows() -> Iterator[tuple[int, Row]]:
        nonlocal line
        lines = io.TextIOWrapper(io.BytesIO(stretch.text), encoding="utf-8", newline="")
        for end, row in plan.dialect.records(lines, strict=True):
            if stretch.first_line + end - 1 > line + 1 and any(_holds_rows(cell, plan) for cell in row):
                raise csv.Error
            line = stretch.first_line + end - 1
            yield line, row

    try:
        return columns_from_rows(rows(), len(plan.layout.names), odd, may_be_short=not plan.dialect.is_spaces)
    except csv.Error:
        raise _QuoteError(line + 1) from None

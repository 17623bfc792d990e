"""Finds the table among titles, comments and annotation rows, in text and workbooks alike."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from fdr_explorer.files.cells import is_missing, is_number, is_word
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.layout.header import (
    aligned_names,
    continues_header,
    find_header,
    joined_names,
    with_names_from_above,
)
from fdr_explorer.files.layout.rows import Body, Row, filled_width, is_blank, is_comment
from fdr_explorer.files.names import names_identifiers
from fdr_explorer.files.options import NONE, FileOptions

_TYPE_OR_UNIT = re.compile(r"[(\[<].*|[NE]|numeric|number|float\d*|double|real|int(eger)?\d*|units?", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """Where a table's header and data lie among a file's rows."""

    names: tuple[str, ...]
    header: int | None
    """The header's index among the rows."""
    first_data: int
    skipped: tuple[Row, ...]
    """The rows above the data that are not part of the header."""
    body: Body
    has_row_names: bool = False
    above: Row = ()
    """The last row above the header that is not blank, which may hold titles."""

    @property
    def options(self) -> FileOptions:
        return FileOptions(header_row=NONE if self.header is None else self.header + 1)

    @property
    def facts(self) -> tuple[str, ...]:
        header = "no header" if self.header is None else f"header in row {self.header + 1}"
        return (header, "row names") if self.has_row_names else (header,)


def find_layout(rows: Sequence[Row], later: Sequence[Row] = (), header_row: int | None = None) -> Layout:
    """Find the header and the data. `rows` are the first of the file, and `later` some from all over the rest.

    `header_row`, counted from 1, overrides the search.
    """
    if header_row is not None and header_row not in range(len(rows) + 1):
        raise TableError(f"The header cannot be in row {header_row}: it must be among the first {len(rows):,}.")
    body = Body.of([*rows[header_row or 0 :], *later])
    header = find_header(rows, body) if header_row is None else None if header_row == NONE else header_row - 1
    if header is None:
        first = next((i for i, row in enumerate(rows) if _is_headless_data(row, body)), 0)
        return Layout(tuple(f"column_{j + 1}" for j in range(body.width)), None, first, tuple(rows[:first]), body)
    names, shifted = aligned_names(rows[header], body)
    below, above = header + 1, next((row for row in reversed(rows[:header]) if not is_blank(row)), ())
    while below < len(rows) and continues_header(names, rows[below], body):
        names, below = joined_names(names, rows[below]), below + 1
    names = with_names_from_above(names, above, body)
    if below < len(rows) and not names[0] and filled_width(rows[below]) == 1 and names_identifiers(rows[below][0]):
        # pandas puts the name of its index on a row of its own.
        names[0], below = rows[below][0].strip(), below + 1
    first = next((i for i in range(below, len(rows)) if not _is_annotation(rows[i], body)), len(rows))
    return Layout(tuple(names), header, first, (*rows[:header], *rows[below:first]), body, shifted, above)


def _is_headless_data(row: Row, body: Body) -> bool:
    if is_blank(row) or is_comment(row):
        return False
    return any(is_number(cell) or (len(row) == body.width and is_missing(cell)) for cell in body.over_numbers(row))


def _is_annotation(row: Row, body: Body) -> bool:
    """Whether a row between the header and the data holds only units, types, a comment or a ruled line."""
    if is_blank(row):
        return body.width > 1
    if any(map(is_number, body.over_numbers(row))):
        return False
    if is_comment(row) or re.fullmatch(r"[-=_:\s]{4,}", "".join(row)):
        return True
    words = list(filter(is_word, body.over_numbers(row)))
    # The same word in every column, such as ND, is a row of data and not of descriptions.
    described = len(words) == len(body.numeric) and len(set(words)) > 1
    return bool(words) and (described or not row[0].strip() or all(map(_TYPE_OR_UNIT.fullmatch, words)))

"""Classifies rows of text, and infers from a sample of them which columns hold numbers and which hold words."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from fdr_core.notes import Note, counted, quoted
from fdr_explorer.files.cells import is_missing, is_number, is_word
from fdr_explorer.files.errors import TableError

Row = Sequence[str]

_JUDGED_CELLS = 5000
_MOST_JUDGED_ROWS = 200


def is_blank(row: Row) -> bool:
    return not any(cell.strip() for cell in row)


def is_comment(row: Row) -> bool:
    """Whether a row starts with a # that is neither a value, such as #N/A, nor a sample's name, such as #1."""
    return bool(row) and bool(re.match(r"\s*#(?!\d)", row[0])) and not is_missing(row[0])


def filled_width(row: Row) -> int:
    return next((j + 1 for j in range(len(row) - 1, -1, -1) if row[j].strip()), 0)


@dataclass(frozen=True)
class Body:
    """A sample of the rows that are most likely data, all with the same number of cells."""

    rows: tuple[Row, ...]
    numeric: frozenset[int]
    """The columns that hold numbers."""
    worded: frozenset[int]
    """The columns that hold words. One with only missing values is in neither set."""

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "Body":
        """The body of a table, judged from its last rows that hold a number, since titles come first."""
        filled = [row for row in rows if not is_blank(row)]
        filled = [row for row in filled if not is_comment(row)] or filled
        if not filled:
            raise TableError("The file holds no rows of data.")
        enough = min(_MOST_JUDGED_ROWS, max(10, _JUDGED_CELLS // max(map(len, filled))))
        with_numbers = (row for row in reversed(filled) if any(map(is_number, row)))
        sample = list(islice(with_numbers, enough)) or filled[:-21:-1]
        width = Counter(map(len, sample)).most_common(1)[0][0]
        even = tuple(row for row in sample if len(row) == width)
        counts = [(sum(map(is_number, cells)), sum(map(is_word, cells))) for cells in zip(*even, strict=True)]
        numeric = frozenset(j for j, (numbers, words) in enumerate(counts) if numbers >= max(1, words))
        return cls(even, numeric, frozenset(j for j, (numbers, words) in enumerate(counts) if words > numbers))

    @property
    def width(self) -> int:
        return len(self.rows[0])

    @property
    def filled_width(self) -> int:
        return max(map(filled_width, self.rows))

    def column(self, index: int) -> list[str]:
        return [row[index].strip() for row in self.rows] if index < self.width else []

    def over_numbers(self, row: Row) -> list[str]:
        """A row's cells in the columns that hold numbers, less the empty ones."""
        return [row[j].strip() for j in sorted(self.numeric) if j < len(row) and row[j].strip()]


def skipped_note(rows: Sequence[Row]) -> tuple[Note, ...]:
    """Tell the user of rows beside the data that were left out."""
    filled = [" ".join(filter(None, row)) for row in rows if not is_blank(row)]
    if not filled:
        return ()
    seen = f"{counted(len(filled), 'row')} of titles, comments or footnotes left out, such as {quoted(filled[-1], 50)}."
    return (Note.of("skipped_rows", seen),)

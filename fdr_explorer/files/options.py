"""What the user may decide about how a file is read."""

from dataclasses import dataclass

ColumnRef = str | int
"""A column's name, or its position counted from 1."""

NONE = 0
"""As a column or a header row: there is none."""

SEPARATORS = {
    "tab": "\t",
    "semicolon": ";",
    "comma": ",",
    "bar": "|",
    "spaces": " ",
    "wide-spaces": "  ",
    "none": "\x1f",
}


@dataclass(frozen=True, kw_only=True)
class FileOptions:
    """How to find the table in a file. None lets the reader work it out."""

    sheet: str | int | None = None
    encoding: str | None = None
    separator: str | None = None
    header_row: int | None = None
    block: int | None = None
    """One of several titled blocks under each other, counted from 1. None takes all rows as one table."""

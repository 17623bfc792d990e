"""What the user may decide about how a file is read."""

from dataclasses import dataclass

from fdr_core.declarations import Choice, Kind, Whole, setting

ColumnRef = str | int
"""A column's name, or its position counted from 1."""

NONE = 0
"""The value for a column or a header row which says that the table has none."""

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

    sheet: str | int | None = setting(
        None, Kind(), "Sheet", "The sheet of a workbook: a name, or a position counted from 1.", metavar="S"
    )
    encoding: str | None = setting(
        None, Kind(), "Encoding", "The encoding of a text file, such as cp1250.", metavar="E"
    )
    separator: str | None = setting(
        None, Choice({name: name for name in SEPARATORS}), "Separator", "What separates the cells of a text file."
    )
    header_row: int | None = setting(
        None, Whole(0), "Header row", "The row that holds the column names; 0 if there is none."
    )
    block: int | None = setting(
        None, Whole(1), "Block", "One of several titled blocks under each other, counted from 1, in place of all rows."
    )

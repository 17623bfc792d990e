"""xlsx, xls and ods workbooks to tables."""

import datetime
import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import islice

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from fdr_core.notes import Note, quoted
from fdr_explorer.files.containers import OLE, ZIP
from fdr_explorer.files.errors import AmbiguousTableError, TableError, listed
from fdr_explorer.files.layout.assembly import OddRows, assemble, columns_from_rows
from fdr_explorer.files.layout.finding import find_layout
from fdr_explorer.files.layout.footer import TAIL_ROWS, count_footer_rows
from fdr_explorer.files.layout.rows import Row, is_blank, skipped_note
from fdr_explorer.files.layout.sections import Section, sections_with_p_values
from fdr_explorer.files.limits import Limits
from fdr_explorer.files.options import FileOptions
from fdr_explorer.files.table import Table
from fdr_explorer.files.workbook_size import LOCKED, measured

_FIRST_ROWS = 300
_LATER_ROWS = 100

SheetChooser = Callable[[dict[str, Table]], str | None]
"""Picks a sheet, given the first rows of each that holds a table."""


class Workbook:
    """A workbook, measured and opened once for any number of its sheets."""

    def __init__(self, data: bytes, limits: Limits) -> None:
        if data.startswith(ZIP):
            data = measured(data, limits)
        elif data.startswith(OLE) and "EncryptedPackage".encode("utf-16-le") in data:
            raise TableError(LOCKED)
        with _calamine_errors():
            self._book, self._limits = CalamineWorkbook.from_filelike(io.BytesIO(data)), limits
        worksheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self._sheets = tuple(sheet.name for sheet in worksheets)
        self._visible = tuple(s.name for s in worksheets if s.visible == SheetVisibleEnum.Visible) or self._sheets
        if not self._sheets:
            raise TableError("The workbook has no sheets.")

    def table(self, options: FileOptions, choose_sheet: SheetChooser) -> Table:
        if options.sheet is not None:
            sheet = _find_sheet(self._sheets, options.sheet)
        else:
            chosen = choose_sheet(_previews(self._book, self._visible, self._limits)) if self._visible[1:] else None
            sheet = chosen or self._visible[0]
        rows = _rows(self._book, sheet, self._limits)
        sections = sections_with_p_values(rows)
        titles, header_row = {section.title: section.header + 1 for section in sections}, options.header_row
        if header_row is None and sections[1:]:
            seen = f"Sheet {quoted(sheet)} holds several tables: {listed(list(titles), 5)}."
            # If the search for a header picks the last table, take that without asking; the others count as titles
            # above it.
            if (header_row := find_layout(rows[:_FIRST_ROWS]).options.header_row) != sections[-1].header + 1:
                raise AmbiguousTableError(f"{seen} Which should be analysed?", "header_row", dict(titles), several=True)
            note = Note.of("passed_over", f"{seen} Only the last was analysed.", "Take them all, if you want them.")
            table = replace(_table(rows, header_row, sections).described(notes=(note,)), sections=tuple(titles.items()))
        else:
            table = _table(rows, header_row, sections)
        described = table.described("workbook", f"sheet {quoted(sheet)}")
        return replace(described, sheets=self._sheets, options=replace(table.options, sheet=sheet))


@contextmanager
def _calamine_errors() -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise TableError(LOCKED) from None
    except (KeyboardInterrupt, SystemExit, MemoryError, TableError):
        raise
    except BaseException:
        # A panic in calamine's Rust arrives as a BaseException.
        raise TableError("The workbook is cut off or damaged, or is another kind of document.") from None


def _find_sheet(sheets: tuple[str, ...], wanted: str | int) -> str:
    if isinstance(wanted, str):
        for name in sheets:
            if name.casefold() == wanted.casefold():
                return name
    if str(wanted).isdecimal() and 1 <= int(wanted) <= len(sheets):
        return sheets[int(wanted) - 1]
    raise TableError(f"There is no sheet {quoted(wanted)}. The sheets are {listed(sheets)}.")


def _previews(book: CalamineWorkbook, sheets: tuple[str, ...], limits: Limits) -> dict[str, Table]:
    previews = {}
    for sheet in sheets:
        rows = _rows(book, sheet, limits, _FIRST_ROWS)
        with suppress(TableError):
            previews[sheet] = _table(rows, None, sections_with_p_values(rows))
    return previews


def _rows(book: CalamineWorkbook, name: str, limits: Limits, count: int | None = None) -> list[Row]:
    with _calamine_errors():
        sheet = book.get_sheet_by_name(name)
        limits.check_shape(sheet.height - 1, sheet.width)
        # Empty rows on top are kept, so that row numbers are the sheet's own. Asking for all rows in one call would
        # stop every other thread until it ends.
        rows = islice(sheet.iter_rows(), count) if sheet.start else ()
        return [[_text(cell) for cell in row] for row in rows]


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    return cell.isoformat() if isinstance(cell, datetime.date | datetime.time) else str(cell)


def _table(rows: list[Row], header_row: int | None, sections: list[Section]) -> Table:
    """Build a table from a sheet's rows.

    Of several `sections`, take the one with this header, or by default the first.
    """
    if section := next((s for s in sections if header_row in (None, s.header + 1)), None):
        above = rows[max(0, section.header - 1) : section.header]
        rows = [*[[]] * (section.header - len(above)), *above, *rows[section.header : section.stop]]
        header_row = section.header + 1
    if all(map(is_blank, rows)):
        raise TableError("The sheet is empty.")
    top = next(i for i, row in enumerate(rows) if not is_blank(row))
    later = rows[top + _FIRST_ROWS :: 1 + len(rows) // _LATER_ROWS]
    layout = find_layout(rows[: top + _FIRST_ROWS], later, header_row)
    body = rows[layout.first_data :]
    end = len(body) - count_footer_rows(body[-TAIL_ROWS:], layout)
    columns = columns_from_rows(enumerate(body[:end]), len(layout.names), OddRows())
    return assemble(columns, layout, skipped_note([*layout.skipped, *body[end:]]))

"""Results to a workbook: text stays text, and numbers keep every digit."""

import itertools
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import IO, Any

import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.arrays import Progress
from fdr_core.notes import quoted
from fdr_explorer.export.results_table import ResultsTable
from fdr_explorer.files.cells import MISSING
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.table import Table, as_text

SHEET_ROWS = 1_048_576
SHEET_COLUMNS = 16_384
CELL_CHARACTERS = 32_767
_SHEET_NAME = 31

# Unlike 007, 1E5 or a 16-digit code, these lose nothing by becoming a number.
_SAFE_NUMBER = r"^(-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?|-?[1-9](\.[0-9]+)?[eE][-+][0-2]?[0-9]{1,2})$"


class _EveryDigit(float):
    """A float that prints all 17 digits, where XlsxWriter would print 16."""

    def __format__(self, spec: str) -> str:
        return repr(float(self))


def check_fits_sheet(table: Table, n_rows: int, n_columns: int) -> None:
    if n_rows >= SHEET_ROWS:
        _refuse(f"The table has {n_rows:,} rows, and a sheet holds {SHEET_ROWS - 1:,} under its header")
    if n_columns > SHEET_COLUMNS:
        _refuse(f"The table has {n_columns:,} columns, and a sheet holds {SHEET_COLUMNS:,}")
    for label, column in zip(table.labels, table.columns, strict=True):
        longest = pc.max(pc.utf8_length(column)).as_py() if column.type == pa.string() else 0
        if max(longest or 0, len(label)) > CELL_CHARACTERS:
            _refuse(f"Column {quoted(label)} has a cell over a sheet's limit of {CELL_CHARACTERS:,} characters")


def _refuse(reason: str) -> None:
    raise TableError(f"{reason}. Choose CSV, TSV or Parquet.")


def write_xlsx(sheets: Mapping[str, ResultsTable], out: IO[bytes], progress: Progress | None = None) -> None:
    import xlsxwriter

    # In memory, because no user's data may reach the host's disk.
    book = xlsxwriter.Workbook(out, {"in_memory": True, "use_zip64": True})
    plain, bold = book.add_format(), book.add_format({"bold": True})
    n_done, n_rows = 0, max(1, sum(results.n_rows for results in sheets.values()))
    for title, results in zip(_sheet_names(sheets), sheets.values(), strict=True):
        sheet, top = book.add_worksheet(title), 1
        numeric = {j for j, c in enumerate(results.table.columns) if j != results.identifier and _is_all_numbers(c)}
        sheet.freeze_panes(1, 0)
        for j, name in enumerate(results.names):
            sheet.set_column(j, j, min(40, max(14, len(name) + 2)))
            _write_cell(sheet, 0, j, name, bold)
        for batch in results.batches():
            for j, column in enumerate(batch):
                for row, cell in enumerate(_cells(column, j in numeric), top):
                    _write_cell(sheet, row, j, cell, plain)
            top, n_done = top + len(batch[0]), n_done + len(batch[0])
            if progress:
                progress(n_done / n_rows)
    book.close()


def _sheet_names(titles: Iterable[str]) -> Iterator[str]:
    """Names that Excel accepts: short, without its special characters, and distinct whatever their case."""
    taken = {"history"}
    for title in titles:
        plain = name = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "_", title)[:_SHEET_NAME].strip() or "_"
        for number in itertools.count(2):
            if name.lower() not in taken:
                break
            name = f"{plain[: _SHEET_NAME - 6]} ({number})"
        taken.add(name.lower())
        yield name


def _is_all_numbers(column: pa.ChunkedArray) -> bool:
    if column.type != pa.string():
        return False
    safe = pc.or_(pc.match_substring_regex(column, _SAFE_NUMBER), pc.is_in(column, pa.array(sorted(MISSING))))
    return bool(pc.all(safe).as_py())


def _cells(column: pa.ChunkedArray, numeric: bool) -> list[Any]:
    if pa.types.is_boolean(column.type) or column.type == pa.float64() or pa.types.is_integer(column.type):
        return column.to_pylist()
    cells = as_text(column).to_pylist()
    if numeric or pa.types.is_floating(column.type):
        return [cell if cell is None or cell in MISSING else float(cell) for cell in cells]
    return cells


def _write_cell(sheet: Any, row: int, column: int, cell: Any, style: Any) -> None:
    if cell is None or cell == "":
        return
    if isinstance(cell, bool):
        sheet.write_boolean(row, column, cell, style)
    elif (isinstance(cell, float) and math.isfinite(cell)) or (isinstance(cell, int) and abs(cell) < 10**15):
        sheet.write_number(row, column, _EveryDigit(cell), style)
    elif (text := str(cell)).startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this text for its own markup; in two pieces it is escaped.
        sheet.write_rich_string(row, column, text[0], style, text[1:])
    else:
        sheet.write_string(row, column, text, style)

"""Writes results as an Excel workbook, streaming blocks of rows into the zip; see docs/performance.md."""

import zipfile
from collections.abc import Iterator, Mapping
from typing import IO
from xml.sax.saxutils import escape, quoteattr

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.arrays import Ints, Progress
from fdr_core.caching import cached
from fdr_core.notes import quoted
from fdr_explorer.export.cells import cells_of, escaped, header_cell
from fdr_explorer.export.rendering import BLOCK_CELLS, characters, each_column, in_order
from fdr_explorer.export.results_table import ResultsTable
from fdr_explorer.export.sheet_layout import SheetLayout, styles
from fdr_explorer.export.sheet_names import excel_length, sheet_names
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.table import Table

SHEET_ROWS = 1_048_576
SHEET_COLUMNS = 16_384
CELL_CHARACTERS = 32_767

_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_KIND = "application/vnd.openxmlformats-officedocument.spreadsheetml"


def check_fits_sheet(table: Table, n_rows: int, n_columns: int) -> None:
    if n_rows >= SHEET_ROWS:
        _refuse(f"The table has {n_rows:,} rows, and a sheet holds {SHEET_ROWS - 1:,} under its header")
    if n_columns > SHEET_COLUMNS:
        _refuse(f"The table has {n_columns:,} columns, and a sheet holds {SHEET_COLUMNS:,}")
    for index, label in enumerate(table.labels):
        if excel_length(label) > CELL_CHARACTERS or _has_long_cell(table, index):
            _refuse(f"Column {quoted(label)} has a cell over a sheet's limit of {CELL_CHARACTERS:,} characters")


@cached
def _has_long_cell(table: Table, index: int) -> bool:
    if pa.types.is_primitive(table.columns[index].type):
        return False
    text = table.text(index)
    suspects = text.filter(pc.greater(pc.binary_length(text), CELL_CHARACTERS))
    return any(excel_length(cell.as_py()) > CELL_CHARACTERS for cell in suspects)


def _refuse(reason: str) -> None:
    raise TableError(f"{reason}. Choose CSV, TSV or Parquet.")


def write_xlsx(sheets: Mapping[str, ResultsTable], out: IO[bytes], progress: Progress | None = None) -> None:
    n_done, n_rows = 0, max(1, sum(results.n_rows for results in sheets.values()))
    layouts = dict(zip(sheet_names(sheets), map(SheetLayout.of, sheets.values()), strict=True))
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in _frame(layouts).items():
            archive.writestr(name, _XML + content)
        for number, (results, layout) in enumerate(zip(sheets.values(), layouts.values(), strict=True), 1):
            # Some programs reject ZIP64, so it is used only where the sheet may need it.
            is_huge = 5 * results.table.n_bytes + 80 * results.n_rows * len(results.names) > 2**31
            with archive.open(f"xl/worksheets/sheet{number}.xml", "w", force_zip64=is_huge) as sheet:
                sheet.write(_opening(results, layout).encode())
                for block, size in _blocks(results, layout):
                    sheet.write(block)
                    if progress:
                        progress((n_done := n_done + size) / n_rows)
                sheet.write(f"</sheetData>{layout.after_rows()}</worksheet>".encode())


def _frame(layouts: Mapping[str, SheetLayout]) -> dict[str, str]:
    """Return the workbook's XML files other than its sheets (content types, links and styles), by path in the zip."""

    def links(targets: Mapping[str, str]) -> str:
        lines = (
            f'<Relationship Id="r{i}" Type="{_LINKS}/{kind}" Target="{to}"/>'
            for i, (to, kind) in enumerate(targets.items(), 1)
        )
        return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(lines)}</Relationships>'

    parts = {f"worksheets/sheet{i}.xml": "worksheet" for i in range(1, len(layouts) + 1)} | {"styles.xml": "styles"}
    kinds = (
        f'<Override PartName="/xl/{part}" ContentType="{_KIND}.{kind}+xml"/>'
        for part, kind in (parts | {"workbook.xml": "sheet.main"}).items()
    )
    listed = (
        f'<sheet name={quoteattr(escaped(title))} sheetId="{i}" r:id="r{i}"/>' for i, title in enumerate(layouts, 1)
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{"".join(kinds)}</Types>',
        "_rels/.rels": links({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_LINKS}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{''.join(listed)}</sheets><definedNames>{''.join(_named_ranges(layouts))}</definedNames></workbook>",
        "xl/_rels/workbook.xml.rels": links(parts),
        "xl/styles.xml": f"<styleSheet {_MAIN}>{styles()}</styleSheet>",
    }


def _named_ranges(layouts: Mapping[str, SheetLayout]) -> Iterator[str]:
    for index, (title, layout) in enumerate(layouts.items()):
        for name, cells in layout.named_ranges(escape(escaped(title))).items():
            hidden = ' hidden="1"' if name.startswith("_") else ""
            yield f'<definedName name="_xlnm.{name}" localSheetId="{index}"{hidden}>{cells}</definedName>'


def _opening(results: ResultsTable, layout: SheetLayout) -> str:
    """Return a sheet's XML from its start to the end of its header row."""
    header = (header_cell(name, column.header) for name, column in zip(results.names, layout.columns, strict=True))
    return f'{_XML}<worksheet {_MAIN}>{layout.before_rows()}<sheetData><row r="1">{"".join(header)}</row>'


def _blocks(results: ResultsTable, layout: SheetLayout) -> Iterator[tuple[pa.Buffer, int]]:
    """Yield the sheet's XML a block of rows at a time, with the number of rows in the block."""
    looks = [(column.as_numbers, column.style) for column in layout.columns]

    def numbered() -> Iterator[tuple[Ints, list[pa.ChunkedArray]]]:
        top = 2
        for batch in results.batches(n_cells=BLOCK_CELLS // 2):
            yield np.arange(top, top := top + len(batch[0])), batch

    def rendered(block: tuple[Ints, list[pa.ChunkedArray]]) -> tuple[pa.Buffer, int]:
        numbers, batch = block
        cells = each_column(lambda column, look: cells_of(pa.chunked_array([column]), *look), batch, looks)
        start = '<row r="', pa.array(numbers).cast(pa.string()), '"', layout.row_heights(batch), ">"
        rows = pc.binary_join_element_wise(*start, *cells, "</row>", "")
        return characters(rows.combine_chunks())[0], numbers.size

    return in_order(rendered, numbered())

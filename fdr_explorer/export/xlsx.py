"""Writes results as an Excel workbook, streaming blocks of rows into the zip; see docs/performance.md."""

import itertools
import re
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import IO
from xml.sax.saxutils import quoteattr

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.arrays import Ints, Progress
from fdr_core.caching import cached
from fdr_core.notes import quoted
from fdr_explorer.export.cells import BOLD, DECIDING, PLAIN, WRAPPED, cells_of, escaped, holds_numbers, text_cells
from fdr_explorer.export.rendering import BLOCK_CELLS, characters, each_column, in_order
from fdr_explorer.export.results_table import ResultsTable
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.table import Table
from fdr_explorer.files.workbook_size import column_letters

_LONGEST = 31
_FORBIDDEN = r"[\[\]:*?/\\'\x00-\x1f\ufffe\uffff]"
# A run of letters or digits with the marks that follow it. A capital starts a new word, as in camelCase.
_WORD = r"(?:[A-Z]?[^\W\dA-Z_]{1,12}|[A-Z]{1,12}(?![a-z])|\d{1,12}|.)[\W_]{0,3}"

Word = tuple[str, int]
"""A word, and how often it has already occurred in its title."""


def excel_length(text: str) -> int:
    """The length as Excel counts it, in which a character such as an emoji takes two."""
    return len(text.encode("utf-16-le", "replace")) // 2


def sheet_names(titles: Iterable[str]) -> list[str]:
    """A name for each title: short, without Excel's special characters, and distinct whatever its case."""
    worded = [_words(re.sub(_FORBIDDEN, "_", title).strip() or "_") for title in titles]
    uses = Counter(word for words in worded for word in words)
    names, taken = [], {"history"}
    for words in worded:
        for number in itertools.count(1):
            suffix = f" ({number})" * (number > 1)
            name = _shortened(words, uses, _LONGEST - len(suffix)) + suffix
            if name.casefold() not in taken:
                break
        taken.add(name.casefold())
        names.append(name)
    return names


def _words(title: str) -> list[Word]:
    words, seen = [], Counter[str]()
    for word in re.findall(_WORD, title):
        words.append((word, seen[word]))
        seen[word] += 1
    return words


def _shortened(words: list[Word], uses: Counter[Word], length: int) -> str:
    """Shorten a title to `length`, with … for the words that are dropped.

    The words that the fewest other titles share are kept first, and then those next to them or to the start.
    """

    def joined(kept: set[int]) -> str:
        runs = itertools.groupby(range(len(words)), kept.__contains__)
        return "".join("".join(words[i][0] for i in run) if is_kept else "…" for is_kept, run in runs)

    if excel_length(whole := "".join(word for word, _ in words)) <= length:
        return whole
    rarest = sorted(range(len(words)), key=lambda i: uses[words[i]])
    telling = [i for i in rarest[:length] if uses[words[i]] < uses[words[rarest[-1]]]]
    near = sorted(range(len(words)), key=lambda i: min(abs(i - j) for j in (-1, *telling)))
    kept = set[int]()
    for i in (*telling, *near[:length]):
        if excel_length(joined(kept | {i})) <= length and (i in telling or i == 0 or kept & {i - 1, i + 1}):
            kept.add(i)
    return joined(kept).strip()


SHEET_ROWS = 1_048_576
SHEET_COLUMNS = 16_384
CELL_CHARACTERS = 32_767
_PROSE_WIDTHS = (26, 110)

_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_KIND = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_FONT = '<sz val="11"/><name val="Calibri"/>'
_STYLES = (
    f'<styleSheet {_MAIN}><fonts count="2"><font>{_FONT}</font><font><b/>{_FONT}</font></fonts>'
    '<fills count="3"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>'
    '<fill><patternFill patternType="solid"><fgColor rgb="FFCFE5F8"/></patternFill></fill></fills>'
    '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>'
    '<cellXfs count="4"><xf/><xf fontId="1" applyFont="1"/><xf fontId="1" fillId="2" applyFont="1" applyFill="1"/>'
    '<xf applyAlignment="1"><alignment vertical="top" wrapText="1"/></xf></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)
_FROZEN = (
    '<sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" state="frozen"/></sheetView></sheetViews>'
)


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
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in _frame(sheet_names(sheets)).items():
            archive.writestr(name, _XML + content)
        for number, results in enumerate(sheets.values(), 1):
            # Some programs reject ZIP64, so it is used only where the sheet may need it.
            is_huge = 5 * results.table.n_bytes + 70 * results.n_rows * len(results.names) > 2**31
            with archive.open(f"xl/worksheets/sheet{number}.xml", "w", force_zip64=is_huge) as sheet:
                sheet.write(_opening(results).encode())
                for block, size in _blocks(results):
                    sheet.write(block)
                    if progress:
                        progress((n_done := n_done + size) / n_rows)
                sheet.write(b"</sheetData></worksheet>")


def _frame(titles: Sequence[str]) -> dict[str, str]:
    """Return the workbook's XML files other than its sheets (content types, links and styles), by path in the zip."""

    def links(targets: Mapping[str, str]) -> str:
        lines = (
            f'<Relationship Id="r{i}" Type="{_LINKS}/{kind}" Target="{to}"/>'
            for i, (to, kind) in enumerate(targets.items(), 1)
        )
        return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(lines)}</Relationships>'

    parts = {f"worksheets/sheet{i}.xml": "worksheet" for i in range(1, len(titles) + 1)} | {"styles.xml": "styles"}
    kinds = (
        f'<Override PartName="/xl/{part}" ContentType="{_KIND}.{kind}+xml"/>'
        for part, kind in (parts | {"workbook.xml": "sheet.main"}).items()
    )
    listed = (
        f'<sheet name={quoteattr(escaped(title))} sheetId="{i}" r:id="r{i}"/>' for i, title in enumerate(titles, 1)
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{"".join(kinds)}</Types>',
        "_rels/.rels": links({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_LINKS}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{''.join(listed)}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": links(parts),
        "xl/styles.xml": _STYLES,
    }


def _opening(results: ResultsTable) -> str:
    """Return a sheet's XML from its start to the end of its header row."""
    names, table = results.names, results.table
    widths = [min(40, max(14, len(name) + 2)) for name in names]
    if results.identifier is not None:
        widths[results.identifier] = min(40, max(14, 4 + max(map(len, table.sample(results.identifier)), default=0)))
    columns = (
        f'<col min="{i}" max="{i}" width="{width}" customWidth="1"/>'
        for i, width in enumerate(_PROSE_WIDTHS if results.is_prose else widths, 1)
    )
    deciding = results.deciding
    header = (
        text_cells(pa.chunked_array([[name]]), DECIDING if name in deciding else BOLD)[0].as_py() for name in names
    )
    return (
        f'{_XML}<worksheet {_MAIN}><dimension ref="A1:{column_letters(len(names))}{results.n_rows + 1}"/>{_FROZEN}'
        f'<cols>{"".join(columns)}</cols><sheetData><row r="1">{"".join(header)}</row>'
    )


def _blocks(results: ResultsTable) -> Iterator[tuple[pa.Buffer, int]]:
    """Yield the sheet's XML a block of rows at a time, with the number of rows in the block."""
    table, style = results.table, WRAPPED if results.is_prose else PLAIN
    numeric = [
        j < len(table.names) and j != results.identifier and holds_numbers(table, j) for j in range(len(results.names))
    ]

    def numbered() -> Iterator[tuple[Ints, list[pa.ChunkedArray]]]:
        top = 2
        for batch in results.batches(n_cells=BLOCK_CELLS // 2):
            yield np.arange(top, top := top + len(batch[0])), batch

    def rendered(block: tuple[Ints, list[pa.ChunkedArray]]) -> tuple[pa.Buffer, int]:
        numbers, batch = block
        cells = each_column(lambda column, flag: cells_of(pa.chunked_array([column]), flag, style), batch, numeric)
        rows = pc.binary_join_element_wise('<row r="', pa.array(numbers).cast(pa.string()), '">', *cells, "</row>", "")
        return characters(rows.combine_chunks())[0], numbers.size

    return in_order(rendered, numbered())

"""Measures a zipped workbook before it is opened.

A sheet is read as a full rectangle however few cells are filled, so a tiny file can describe billions.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO
from xml.parsers import expat

import numpy as np

from fdr_explorer.files.containers import unpacking
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.limits import Limits

LOCKED = "The workbook is locked with a password. Save a copy without one."

_BYTES_PER_CELL = 64
_SMALL_SHEET = 2_000_000
_LEAST_FILLED = 0.01
_LONG_GAP, _CLOSED_GAP = 10_000, 50
_CELL_ADDRESS = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br\s*=\s*["']([A-Za-z]{1,9})(\d{1,12})["'][^>]*(?<!/)>""")
_ODS_GAP = re.compile(
    rb'(?<=table:number-rows-repeated=")\d{5,}(?="[^>]*>(?:\s*<table:table-cell(?:(?!office:|formula)[^>])*/>)*'
    rb"\s*</table:table-row>)"
)
# The record types of [MS-XLSB], section 2.3.
_XLSB_ROW, _XLSB_CELLS, _XLSB_SHEET_DATA = 0, range(2, 12), 145
_XLSB_NO_SHEET = re.compile(r"(?i)\.(xml|rels)$|media/|printersettings/|embeddings/|vbaproject")


def column_letters(number: int) -> str:
    return "" if not number else column_letters((number - 1) // 26) + chr(ord("A") + (number - 1) % 26)


@dataclass
class _Extent:
    """The far corner of a sheet's filled cells, counted from 1, and their number."""

    n_rows: int = 0
    n_columns: int = 0
    n_filled: int = 0

    def add(self, row: int, column: int, count: int = 1) -> None:
        self.n_rows, self.n_columns = max(self.n_rows, row), max(self.n_columns, column)
        self.n_filled += count

    def check(self, limits: Limits, n_closed: int = 0) -> None:
        n_cells = (self.n_rows - n_closed) * self.n_columns
        if n_cells > _SMALL_SHEET and self.n_filled < _LEAST_FILLED * n_cells:
            raise TableError(
                f"A sheet reaches to cell {column_letters(self.n_columns)}{self.n_rows}, but only {self.n_filled:,} "
                "cells are filled. Delete the stray ones in its last row or column, or copy the table to a new file."
            )
        limits.check_shape(self.n_rows - n_closed - 1, self.n_columns)
        limits.check_unpacked(n_cells * _BYTES_PER_CELL)


def measured(data: bytes, limits: Limits) -> bytes:
    """Check a workbook against the limits, and return its bytes with any very long run of empty rows shortened."""
    with unpacking("workbook"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check_unpacked(sum(member.file_size for member in archive.infolist()))
        names, changed = archive.namelist(), dict[str, bytes | None]()
        for member in archive.infolist():
            with archive.open(member) as stream:
                if (name := member.filename) == "META-INF/manifest.xml" and b"encryption-data" in stream.read(2**20):
                    raise TableError(LOCKED)
                if name == "content.xml":
                    changed[name] = _measure_ods(stream.read(), limits)
                elif name.lower().endswith(".xml"):
                    changed[name] = _measure_xlsx(stream, limits)
                elif "xl/workbook.bin" in names and not _XLSB_NO_SHEET.search(name):
                    _xlsb_extent(stream.read()).check(limits)
        if not any(changed.values()):
            return data
        with zipfile.ZipFile(out := io.BytesIO(), "w") as copy:
            for name in dict.fromkeys(names):
                copy.writestr(name, changed.get(name) or archive.read(name))
        return out.getvalue()


def _whole_tags(stream: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while piece := stream.read(2**22):
        whole, mark, rest = (rest[-4096:] + piece).rpartition(b">")
        yield whole + mark


def _measure_xlsx(stream: IO[bytes], limits: Limits) -> bytes | None:
    """Check an xlsx sheet against the limits.

    Return its XML with long runs of empty rows shortened, or None if it has none.
    """
    extent, filled = _Extent(), set[int]()
    for piece in _whole_tags(stream):
        if addresses := _CELL_ADDRESS.findall(piece):
            columns, numbers = zip(*addresses, strict=True)
            filled.update(rows := list(map(int, set(numbers))))
            widths = (sum((c - 64) * 26**i for i, c in enumerate(name.upper()[::-1])) for name in set(columns))
            extent.add(max(rows), max(widths), len(addresses))
    in_order = np.array(sorted(filled), dtype=np.int64)
    gaps = np.diff(in_order, prepend=in_order[:1])
    shifts = np.cumsum(np.where(gaps > _LONG_GAP, gaps - _CLOSED_GAP, 0))
    extent.check(limits, int(shifts.max(initial=0)))
    moved = dict(zip(in_order[shifts > 0].tolist(), (in_order - shifts)[shifts > 0].tolist(), strict=True))
    if not moved:
        return None

    def readdressed(cell: re.Match[bytes]) -> bytes:
        row = moved.get(int(cell[2]))
        return cell[0] if row is None else cell[0].replace(cell[1] + cell[2], b"%s%d" % (cell[1], row), 1)

    stream.seek(0)
    return _CELL_ADDRESS.sub(readdressed, stream.read())


def _xlsb_extent(data: bytes) -> _Extent:
    extent, at, row, in_sheet = _Extent(), 0, 0, False

    def number(most_bytes: int) -> int:
        nonlocal at
        value = 0
        for i, byte in enumerate(data[at : at + most_bytes]):
            value, at = value | (byte & 0x7F) << 7 * i, at + 1
            if byte < 0x80:
                break
        return value

    while at < len(data):
        kind, size = number(2), number(4)
        index, at = 1 + int.from_bytes(data[at : at + 4], "little"), at + size
        in_sheet |= kind == _XLSB_SHEET_DATA
        if in_sheet and kind == _XLSB_ROW:
            row = index
        elif in_sheet and kind in _XLSB_CELLS:
            extent.add(row, index)
    return extent


def _measure_ods(content: bytes, limits: Limits) -> bytes | None:
    """Check an ods workbook against the limits, and shorten long runs of empty rows, as `_measure_xlsx` does.

    OpenDocument writes a run of equal rows or cells once, with a count.
    """
    closed, extents = _ODS_GAP.sub(b"%d" % _CLOSED_GAP, content), [_Extent()]
    row = column = n_rows = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, n_rows
        if tag == "table:table":
            extents.append(_Extent())
            row = 0
        elif tag == "table:table-row":
            row, column = row + (n_rows := int(attributes.get("table:number-rows-repeated", 1))), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            column += (n_columns := int(attributes.get("table:number-columns-repeated", 1)))
            if any(name.startswith("office:") or name == "table:formula" for name in attributes):
                extents[-1].add(row, column, n_rows * n_columns)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    try:
        parser.Parse(closed, True)
    except (expat.ExpatError, LookupError) as error:
        raise ValueError from error
    for extent in extents:
        extent.check(limits)
    return None if closed == content else closed

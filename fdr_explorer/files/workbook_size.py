"""Measures a zipped workbook before it is opened: a tiny one can describe billions of cells."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO
from xml.parsers import expat

from fdr_explorer.files.containers import unpacking
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.limits import Limits

LOCKED = "The workbook is locked with a password. Save a copy without one."

_BYTES_PER_CELL = 64
_CELL_ADDRESS = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br\s*=\s*["']([A-Za-z]{1,9})(\d{1,12})["'][^>]*(?<!/)>""")


def check_workbook_size(data: bytes, limits: Limits) -> None:
    with unpacking("workbook"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check_unpacked(sum(member.file_size for member in archive.infolist()))
        for member in archive.infolist():
            with archive.open(member) as stream:
                if member.filename == "META-INF/manifest.xml" and b"encryption-data" in stream.read(2**20):
                    raise TableError(LOCKED)
                if member.filename == "content.xml":
                    _OdsExtent(limits).measure(stream)
                elif member.filename.lower().endswith(".xml"):
                    _check_extent(*_xlsx_extent(stream), limits)


def _check_extent(n_rows: int, n_columns: int, limits: Limits) -> None:
    """Check a sheet's size as a full rectangle, which is how it is read however few cells are filled."""
    limits.check_shape(n_rows - 1, n_columns)
    limits.check_unpacked(n_rows * n_columns * _BYTES_PER_CELL)


def _whole_tags(stream: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while piece := stream.read(2**22):
        whole, mark, rest = (rest[-4096:] + piece).rpartition(b">")
        yield whole + mark


def _xlsx_extent(stream: IO[bytes]) -> tuple[int, int]:
    n_rows, letters = 0, {b""}
    for piece in _whole_tags(stream):
        if addresses := _CELL_ADDRESS.findall(piece):
            columns, rows = zip(*addresses, strict=True)
            letters.update(columns)
            n_rows = max(n_rows, *map(int, set(rows)))
    return n_rows, max(sum((c - 64) * 26**i for i, c in enumerate(name.upper()[::-1])) for name in letters)


class _OdsExtent:
    """Measures an OpenDocument sheet, which writes a run of equal rows or cells once, with a count."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._row = self._column = self._widest = 0

    def measure(self, stream: IO[bytes]) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        try:
            parser.ParseFile(stream)
        except (expat.ExpatError, LookupError) as error:
            raise ValueError from error

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._row = self._widest = 0
        elif tag == "table:table-row":
            self._row += int(attributes.get("table:number-rows-repeated", 1))
            self._column = 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._column += int(attributes.get("table:number-columns-repeated", 1))
            if any(name.startswith("office:") or name == "table:formula" for name in attributes):
                self._widest = max(self._widest, self._column)
                _check_extent(self._row, self._widest, self._limits)

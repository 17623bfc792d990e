"""Loads a table from a file in any supported format."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import IO

from fdr_core.notes import quoted
from fdr_explorer.files.containers import open_container
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.limits import MEGABYTE, Limits
from fdr_explorer.files.options import FileOptions
from fdr_explorer.files.parquet import read_parquet
from fdr_explorer.files.table import Table
from fdr_explorer.files.text.delimited import read_text
from fdr_explorer.files.vcf import with_vcf_fields
from fdr_explorer.files.workbook import SheetChooser, Workbook

FileSource = bytes | str | PathLike[str] | IO[bytes]


def read_bytes(source: FileSource, limits: Limits) -> bytes:
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source)
    if not isinstance(source, str | PathLike):
        pieces, size = [], 0
        while piece := source.read(16 * MEGABYTE):
            pieces.append(piece.encode() if isinstance(piece, str) else piece)
            size += len(piece)
            limits.check_upload(size)
        return b"".join(pieces)
    try:
        limits.check_upload(Path(source).stat().st_size)
        return Path(source).read_bytes()
    except OSError as error:
        raise TableError(f"Cannot read {quoted(source, 300)}: {error.strerror}.") from None


def load_table(
    data: bytes,
    options: FileOptions,
    limits: Limits,
    choose_sheet: SheetChooser,
    open_workbook: Callable[[bytes, Limits], Workbook] = Workbook,
) -> Table:
    """The table in a file. `open_workbook` may keep what it opens, for its other sheets."""
    limits.check_upload(len(data))
    kind, data, wrappers = open_container(data, limits)
    if kind == "workbook":
        table = open_workbook(data, limits).table(options, choose_sheet)
    elif options.sheet is not None:
        raise TableError(f"The file is not a workbook, so it has no sheet {quoted(options.sheet)}.")
    else:
        table = read_parquet(data, limits) if kind == "parquet" else with_vcf_fields(read_text(data, options, limits))
    return table.described(*wrappers)

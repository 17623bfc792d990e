"""Reads a file that is larger than memory in blocks, each of which becomes a table."""

import gzip
from collections.abc import Iterator
from dataclasses import replace
from typing import IO, cast

import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from fdr_core.notes import quoted
from fdr_explorer.files.containers import GZIP, OLE, PARQUET, ZIP, refuse_foreign, unpacking
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.layout.assembly import assemble
from fdr_explorer.files.layout.rows import Row
from fdr_explorer.files.limits import Limits
from fdr_explorer.files.options import FileOptions
from fdr_explorer.files.parquet import parquet_errors, table_of
from fdr_explorer.files.table import Table
from fdr_explorer.files.text.body import Plan, arrow_options, single_spaced
from fdr_explorer.files.text.decoding import to_utf8
from fdr_explorer.files.text.delimited import cut_footer, plan_text
from fdr_explorer.files.vcf import with_vcf_fields

_FIRST_BYTES = 2**22


_PARQUET_ROWS = 200_000


def read_blocks(file: IO[bytes], options: FileOptions, skipped: list[Row]) -> Iterator[Table]:
    """The file's rows, a block at a time. Rows that are not data are added to `skipped`."""
    start = file.read(300)
    file.seek(0)
    refuse_foreign(start)
    if start.startswith((OLE, *ZIP)):
        raise TableError("Only CSV, TSV (also gzipped) and Parquet files can be streamed.")
    if start.startswith(PARQUET):
        with parquet_errors():
            for batch in pyarrow.parquet.ParquetFile(file, pre_buffer=False).iter_batches(_PARQUET_ROWS):
                yield table_of(pa.table(batch))
    elif start.startswith(GZIP):
        with unpacking("gzip archive"), gzip.open(file) as unpacked:
            yield from _text_blocks(cast(IO[bytes], unpacked), options, skipped)
    else:
        yield from _text_blocks(file, options, skipped)


def _text_blocks(file: IO[bytes], options: FileOptions, skipped: list[Row]) -> Iterator[Table]:
    text, encoding, _ = to_utf8(file.read(_FIRST_BYTES) + file.readline(_FIRST_BYTES))
    if not text.strip():
        raise TableError("The file is empty.")
    plan = plan_text(text, options, Limits.from_environment())
    if encoding != "UTF-8" or len(plan.dialect.separator) > 1:
        raise TableError("Streaming needs UTF-8 text with one kind of character between cells.")
    skipped += plan.layout.skipped
    block = text[plan.body_start :]
    while block:
        following = file.read(4 * _FIRST_BYTES) + file.readline(_FIRST_BYTES)
        if len(following) < _FIRST_BYTES // 4:
            block, following = block + following, b""
            end, footer = cut_footer(block, replace(plan, body_start=0))
            block = block[:end]
            skipped += footer
        if block and not block.isspace():
            yield with_vcf_fields(_block_table(block, plan))
        block = following


def _block_table(block: bytes, plan: Plan) -> Table:
    text = single_spaced(memoryview(block)) if plan.dialect.is_spaces else block
    try:
        table = pyarrow.csv.read_csv(pa.py_buffer(text), **arrow_options(plan, multiline=False))
    except pa.ArrowInvalid as error:
        raise TableError(f"Streaming needs UTF-8 with the same fields on every line: {quoted(error, 200)}.") from None
    if b'"' in block and table.num_rows != sum(map(bool, block.splitlines())):
        raise TableError("Streaming needs one row per line, but a quotation mark joins several.")
    return assemble(table.columns, plan.layout, (), keep_empty=True)

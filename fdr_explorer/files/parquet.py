"""Parquet files to tables. Their columns keep their types."""

from collections.abc import Iterator
from contextlib import contextmanager

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from fdr_explorer.files.errors import TableError
from fdr_explorer.files.limits import Limits
from fdr_explorer.files.table import Table


@contextmanager
def parquet_errors() -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError, UnicodeDecodeError):
        raise TableError("The Parquet file is cut off or damaged. Download or save it again.") from None


def read_parquet(data: bytes, limits: Limits) -> Table:
    with parquet_errors():
        metadata = pyarrow.parquet.read_metadata(pa.BufferReader(data))
        limits.check_shape(metadata.num_rows, metadata.num_columns)
        groups = [metadata.row_group(i) for i in range(metadata.num_row_groups)]
        n_values = sum(group.column(j).num_values for group in groups for j in range(group.num_columns))
        limits.check_unpacked(max(8 * n_values, sum(group.total_byte_size for group in groups)))
        schema = metadata.schema.to_arrow_schema()
        # One long text repeated is tiny on disk, so text stays a dictionary until it is measured.
        texts = [field.name for field in schema if field.type in (pa.string(), pa.large_string())]
        table = pyarrow.parquet.ParquetFile(pa.BufferReader(data), read_dictionary=texts).read()
        table.validate(full=True)
        limits.check_unpacked(sum(_decoded_size(chunk) for column in table.columns for chunk in column.chunks))
        return table_of(table)


def _decoded_size(chunk: pa.Array) -> int:
    if pa.types.is_dictionary(chunk.type) and chunk.type.value_type in (pa.string(), pa.large_string()):
        return pc.sum(pc.binary_length(chunk.dictionary).take(chunk.indices), min_count=0).as_py()
    return chunk.nbytes


def table_of(table: pa.Table) -> Table:
    if not table.num_rows or not table.num_columns:
        raise TableError("The file holds a header but no rows of data.")
    columns = (c.cast(c.type.value_type) if pa.types.is_dictionary(c.type) else c for c in table.columns)
    return Table(names=tuple(table.column_names), columns=tuple(columns), facts=("Parquet",))

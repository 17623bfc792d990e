"""Parquet files to tables. Their columns keep their types."""

from collections.abc import Iterator
from contextlib import contextmanager

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from fdr_core.notes import quoted
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.limits import Limits
from fdr_explorer.files.options import NONE, FileOptions
from fdr_explorer.files.table import Table

_TEXT = (pa.string(), pa.large_string(), pa.string_view())
_BYTES = (pa.binary(), pa.large_binary(), pa.binary_view())


@contextmanager
def parquet_errors() -> Iterator[None]:
    try:
        yield
    except pa.ArrowNotImplementedError as error:
        raise TableError(
            f"The Parquet file uses a feature that cannot be read here: {quoted(error, 200)}. Save the table as CSV."
        ) from None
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
        texts = [field.name for field in schema if field.type in (*_TEXT, *_BYTES)]
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(data), read_dictionary=texts)
        try:
            table = file.read()
        except pa.ArrowNotImplementedError:
            # Arrow reads lists of categories only a group of rows at a time.
            table = pa.concat_tables(map(file.read_row_group, range(len(groups))))
        table.validate(full=True)
        limits.check_unpacked(sum(_decoded_size(chunk) for column in table.columns for chunk in column.chunks))
        return table_of(table)


def _decoded_size(chunk: pa.Array) -> int:
    if pa.types.is_dictionary(chunk.type) and chunk.type.value_type in (*_TEXT, *_BYTES):
        return pc.sum(pc.binary_length(chunk.dictionary).take(chunk.indices), min_count=0).as_py()
    return chunk.nbytes


def table_of(table: pa.Table) -> Table:
    if not table.num_rows or not table.num_columns:
        raise TableError("The file holds a header but no rows of data.")
    names = tuple(table.column_names)
    # These are the names that we, and Polars, give to columns that had none.
    is_unnamed = all(name == f"column_{position}" for position, name in enumerate(names, 1))
    options = FileOptions(header_row=NONE if is_unnamed else None)
    return Table(names=names, columns=tuple(map(_plain, table.columns)), facts=("Parquet",), options=options)


def _plain(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """The same values in the ordinary layout. Arrow has several for text, and its functions do not take them all."""
    kind = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
    if kind in (*_TEXT, *_BYTES):
        return column.cast(pa.string() if kind in _TEXT else pa.binary())
    if (plain := _without_views(kind)) != kind:
        # Arrow's own cast gives a broken array for some nested types.
        return pa.chunked_array([chunk.to_pylist() for chunk in column.chunks], plain)
    return column.cast(kind)


def _without_views(kind: pa.DataType) -> pa.DataType:
    def plain(field: pa.Field) -> pa.Field:
        return field.with_type(_without_views(field.type))

    if kind in (pa.string_view(), pa.binary_view()):
        return pa.string() if kind in _TEXT else pa.binary()
    if isinstance(kind, pa.BaseExtensionType):
        return kind if (stored := _without_views(kind.storage_type)) == kind.storage_type else stored
    if all(plain(kind.field(i)) == kind.field(i) for i in range(kind.num_fields)):
        return kind
    if pa.types.is_struct(kind):
        return pa.struct(map(plain, kind))
    if pa.types.is_map(kind):
        return pa.map_(plain(kind.key_field), plain(kind.item_field))
    return pa.list_(plain(kind.value_field))

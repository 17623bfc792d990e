"""DataFrames, Series and arrays as input. Each becomes a Parquet file in memory, which is read like any other file."""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet

from fdr_core.caching import cached_property
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.table import Table

_UNNAMED = "column_1"
"""The name of an unnamed column, which is also that of the first column in a file without a header."""


@dataclass(frozen=True, eq=False)
class UserFrame:
    """A user's table in memory. The reader sees its index as the first columns, unless that only numbers the rows."""

    frame: pd.DataFrame

    @classmethod
    def of(cls, source: object) -> "UserFrame":
        frame = _as_frame(source)
        if frame.empty:
            raise TableError("The table is empty.")
        return cls(frame)

    @property
    def n_index_columns(self) -> int:
        index = self.frame.index
        only_numbers_rows = index.names == [None] and pd.api.types.is_integer_dtype(index)
        return 0 if only_numbers_rows else index.nlevels

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The name of each column as the reader sees it."""
        labels = self.frame.columns
        if isinstance(labels, pd.RangeIndex):
            # pandas has only numbered them, so they get the names of a file without a header.
            labels = pd.Index([f"column_{position}" for position in range(1, len(labels) + 1)])
        return tuple(map(_name, (*self.frame.index.names[: self.n_index_columns], *labels)))

    @property
    def only_column(self) -> str | None:
        """The name that the reader sees for an unnamed Series. Its values are the tests, so no guess is needed."""
        return _UNNAMED if self.names[self.n_index_columns :] == (_UNNAMED,) else None

    def column(self, position: int) -> "pd.Index[Any] | pd.Series[Any]":
        """One of the columns that the reader sees, counted from 0."""
        own = position - self.n_index_columns
        return self.frame.index.get_level_values(position) if own < 0 else self.frame.iloc[:, own]

    def reference(self, column: Hashable) -> Hashable:
        """Translate a column that the user gave by its label, or by its position from 1, to the reader's name or
        position.
        """
        labels = list(self.frame.columns)
        if not isinstance(column, str) and column in labels:
            return self.names[self.n_index_columns + labels.index(column)]
        is_position = isinstance(column, int | np.integer) and 1 <= column <= len(labels)
        return int(str(column)) + self.n_index_columns if is_position else column

    def has_rows_of(self, table: Table) -> bool:
        """Whether the reader has left the table as it was given. It turns a matrix, for one, into a row per pair."""
        return (table.names, table.n_rows) == (self.names, len(self.frame))

    def to_parquet(self) -> bytes:
        table = pa.table([_as_arrow(self.column(i)) for i in range(len(self.names))], names=list(self.names))
        out = pa.BufferOutputStream()
        pyarrow.parquet.write_table(table, out, compression="none", use_dictionary=False, write_statistics=False)
        return out.getvalue().to_pybytes()


def _as_frame(source: Any) -> pd.DataFrame:
    if isinstance(source, pd.DataFrame):
        # pandas copies the data only if the user later changes the original.
        return source.copy(deep=False)
    if isinstance(source, pd.Series):
        return source.to_frame(_UNNAMED if source.name is None else source.name)
    if isinstance(source, Mapping):
        return _as_frame(pd.Series(source))
    if hasattr(source, "__arrow_c_stream__"):
        # A table or column of Polars, Arrow or DuckDB.
        values = pa.chunked_array(source)
        if pa.types.is_struct(values.type):
            table: pd.DataFrame = pa.Table.from_struct_array(values).to_pandas()
            return table
        return _as_frame(values.to_pandas().rename(getattr(source, "name", None) or None))
    if isinstance(source, list | tuple) or np.ndim(source) == 1:
        return _as_frame(pd.DataFrame(source) if _has_fields(source) else pd.Series(source))
    if np.ndim(source) == 2:
        # Without names of their own the columns would be labelled from 0, where the reader counts them from 1.
        return pd.DataFrame(source).rename(columns=lambda position: f"column_{position + 1}")
    raise TableError(
        f"A value of type {type(source).__name__} is not a table. Give a DataFrame, a Series, a list of p-values, "
        "an array of one or two dimensions, or the path of a file."
    )


def _has_fields(values: object) -> bool:
    return isinstance(values, np.ndarray) and values.dtype.names is not None


def _name(label: Hashable) -> str:
    if isinstance(label, tuple):
        return " ".join(filter(None, map(_name, label)))
    return "" if label is None else _text(label)


def _text(value: object) -> str:
    return str(value).encode(errors="backslashreplace").decode()


def _as_arrow(values: "pd.Index[Any] | pd.Series[Any]") -> pa.Array | pa.ChunkedArray:
    """Numbers and truth values keep their type and every bit. Anything else becomes text, as it would be in a file."""
    with suppress(pa.ArrowException, TypeError, ValueError, OverflowError):
        column = pa.array(values, from_pandas=True)
        if pa.types.is_dictionary(column.type):
            column = column.cast(column.type.value_type)
        kinds = pa.types.is_floating, pa.types.is_integer, pa.types.is_boolean, pa.types.is_string
        if column.type == pa.large_string() or any(is_kind(column.type) for is_kind in kinds):
            return column
    return pa.array(
        [None if gap else _text(cell) for cell, gap in zip(values, values.isna(), strict=True)], pa.string()
    )

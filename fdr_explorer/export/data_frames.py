"""A study's results as pandas objects: the user's rows, index and types, followed by our columns."""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fdr_explorer.columns.numbers import read_numbers
from fdr_explorer.columns.reading import Reading
from fdr_explorer.export.cells import holds_numbers
from fdr_explorer.export.combining import stacked_columns
from fdr_explorer.export.results_table import ResultsTable
from fdr_explorer.export.tables import study_table
from fdr_explorer.files.cells import MISSING
from fdr_explorer.files.frames import UserFrame
from fdr_explorer.files.table import Table
from fdr_explorer.study.computed import Comparison, ComputedStudy
from fdr_explorer.study.definition import InputFile

Frames = Mapping[InputFile, UserFrame]
"""The DataFrame behind each input that came from one."""


@dataclass(frozen=True)
class UserColumns:
    """One input's own columns in pandas. They come from the user's DataFrame if the reader has kept its rows."""

    reading: Reading
    given: UserFrame | None

    @classmethod
    def of(cls, reading: Reading, given: UserFrame | None) -> "UserColumns":
        return cls(reading, given if given and given.has_rows_of(reading.table) else None)

    @property
    def n_index_columns(self) -> int:
        """The number of leading columns that form the index. In a file, that is an unnamed column of row names."""
        if self.given:
            return self.given.n_index_columns
        return int(self.reading.identifier == 0 and not self.reading.table.names[0])

    @property
    def index(self) -> "pd.Index[Any]":
        if self.given:
            return self.given.frame.index
        return pd.Index(self.values(0)) if self.n_index_columns else pd.RangeIndex(self.reading.table.n_rows)

    def values(self, position: int) -> Any:
        if self.given:
            return self.given.column(position).array
        reading = self.reading
        if position in (reading.effect, reading.columns["column"]):
            numbers = read_numbers(reading.table.columns[position])
            if not numbers.unreadable.any():
                return numbers.values
        return _typed(reading.table, position)

    def frame(self, names: Mapping[int, str]) -> pd.DataFrame:
        """Return the columns at the positions in `names`. Each keeps its DataFrame label unless `names` renames it."""
        frame = pd.DataFrame({i: self.values(i) for i in names}, copy=True).set_axis(self.index)
        if not self.given:
            return frame.set_axis(list(names.values()), axis="columns")
        own, labels = self.given.frame.columns, list[Hashable]()
        for i, name in names.items():
            is_own = i >= self.n_index_columns and name == self.given.names[i]
            labels.append(own[i - self.n_index_columns] if is_own else name)
        return frame.set_axis(own if labels == list(own) else pd.Index(labels, tupleize_cols=False), axis="columns")


def _typed(table: Table, position: int) -> Any:
    """Return a file's column as numbers if no information is lost by that. A code such as 007 stays text."""
    column = table.columns[position]
    if holds_numbers(table, position):
        text = pc.if_else(pc.is_in(column, pa.array(sorted(MISSING))), None, column)
        column = text.cast(pa.float64())
        with suppress(pa.ArrowInvalid):
            column = text.cast(pa.int64())
    return column.to_pandas().array


def results_frame(computed: ComputedStudy, frames: Frames) -> pd.DataFrame:
    """One row per row of the input, with the same columns as the table that is written to a file."""
    table, inputs = study_table(computed), computed.study.inputs
    parts = [UserColumns.of(computed.reading(source), frames.get(source.file)) for source in inputs]
    if computed.study.compares:
        # The table starts with the column of comparisons.
        renamed = dict(zip(table.table.names[1:], table.names[1:], strict=False))
        layouts = [
            {i: renamed.get(name, f"{name}_input") for name, i in own.items()} for own in stacked_columns(computed)
        ]
    else:
        layouts = [dict(enumerate(table.names[: len(table.table.names)]))]
    # If any input lacks an index, the names go into an ordinary column for all of them.
    all_indexed = all(part.n_index_columns for part in parts)
    pieces = [
        part.frame({i: name for i, name in layout.items() if i >= part.n_index_columns * all_indexed})
        for part, layout in zip(parts, layouts, strict=True)
    ]
    frame = pd.concat(pieces) if pieces[1:] else pieces[0]
    if computed.study.compares:
        frame.insert(0, "comparison", table.table.columns[0].to_pandas().array)
    return _with_our_columns(frame, table)


def wide_frame(table: ResultsTable) -> pd.DataFrame:
    """A table with one row per feature, indexed by the features' names."""
    theirs = table.table
    frame = pd.DataFrame({i: _typed(theirs, i) for i in range(1, len(theirs.names))}, index=range(theirs.n_rows))
    frame = frame.set_axis(table.names[1 : len(theirs.names)], axis="columns")
    return _with_our_columns(frame.set_axis(pd.Index(theirs.columns[0].to_pandas(), name=theirs.names[0])), table)


def _with_our_columns(frame: pd.DataFrame, table: ResultsTable) -> pd.DataFrame:
    ours = pd.DataFrame(table.compute(slice(None)), copy=False)
    if (depth := frame.columns.nlevels) > 1:
        ours.columns = pd.MultiIndex.from_tuples([(name, *[""] * (depth - 1)) for name in ours])
    # Joined by position, since the index may repeat.
    joined = pd.concat([frame.reset_index(drop=True), ours], axis="columns")
    return joined.set_axis(frame.index).set_axis(joined.columns.set_names(frame.columns.names), axis="columns")


def significant_names(comparison: Comparison, frames: Frames) -> list[Any]:
    """The names of a comparison's significant rows, in the order of the input."""
    reading, result = comparison.reading, comparison.result
    own, rows = (
        UserColumns.of(reading, frames.get(comparison.source.file)),
        np.sort(result.rows[result.selected_places]),
    )
    is_chosen = comparison.source.roles["identifier"] is not None
    if reading.identifier is None or (
        not is_chosen and own.n_index_columns and (reading.identifier < own.n_index_columns or own.index.is_unique)
    ):
        return own.index[rows].tolist()
    return pd.Index(own.values(reading.identifier)[rows]).tolist()

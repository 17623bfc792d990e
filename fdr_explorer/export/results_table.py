"""The results table that is exported: the user's columns unchanged, followed by the result columns."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa

from fdr_core.arrays import Ints, Progress
from fdr_core.caching import cached_property
from fdr_explorer.files.table import Table, take
from fdr_explorer.study.output_columns import OUTPUT_COLUMNS, OutputColumn

_BATCH_CELLS = 2_000_000
# Each column and each group has a fixed cost per batch. Were batches to shrink as those grow in number, the
# time would grow with the square of that number.
_LEAST_ROWS = 256
_MOST_CELLS = 20_000_000

Compute = Callable[[Ints | slice], dict[str, Any]]
Rows = dict[tuple[str, str], pa.ChunkedArray]
"""Some rows for the sheet of significant tests, as columns by what they hold and their heading."""
Listed = Callable[[Ints], Iterator[Rows]]


@dataclass(frozen=True, eq=False)
class ResultsTable:
    """A user's table, and the function that computes the result columns ("our columns") for any of its rows."""

    table: Table
    compute: Compute
    """Our columns, for some rows of the table."""
    identifier: int | None = None
    rows: Ints | None = None
    """The rows to give, in order; all by default."""
    effect: int | None = None
    """The column of the tests' own effects, which a page shows first."""
    gene: int | None = None
    """The column of genes, if the tests are counted by gene. A page shows it beside their names."""
    sheets: Callable[[], dict[str, "ResultsTable"]] | None = None
    """Returns the sheets to write in its place in a workbook, by title. By default it is written as one sheet."""
    listed: Listed | None = None
    """Yields the significant ones among some rows of the table, for a workbook's sheet of those."""
    about: Callable[[], list[tuple[str, str]]] | None = None
    """Returns the rows of a workbook's About sheet, as topics and sentences on how the results were made."""
    scope: Callable[[], str] = lambda: "All rows of the file, significant or not."
    """Returns a sentence that says which rows the table holds."""
    is_prose: bool = False
    n_groups: int = 1
    """The number of groups whose rows may be interleaved, which sets how many rows are computed at once."""
    keys: Mapping[str, str] = field(default_factory=dict)
    """The key of each of our columns that has another name, as KO_adjusted_p has when comparisons are side by side."""

    @classmethod
    def of(cls, table: Table, identifier: int | None = None, *, is_prose: bool = False) -> "ResultsTable":
        """Return a table that has no result columns."""
        return cls(table, lambda rows: {}, identifier, is_prose=is_prose)

    @property
    def n_rows(self) -> int:
        return self.table.n_rows if self.rows is None else self.rows.size

    @cached_property
    def names(self) -> list[str]:
        ours = self.compute(slice(0, 0)).keys()
        taken = {*ours, *self.table.names}

        def kept(name: str) -> str:
            clashes = name in ours
            while clashes and name in taken:
                name += "_input"
            return name

        return [*map(kept, self.table.names), *ours]

    def declared(self, index: int) -> OutputColumn | None:
        """What is declared of the column at an index, or None for one of the user's."""
        return None if index < len(self.table.names) else OUTPUT_COLUMNS[self.key_of(self.names[index])]

    def key_of(self, name: str) -> str:
        return self.keys.get(name, name)

    def with_columns(self, more: Mapping[str, Any]) -> "ResultsTable":
        """The table with further columns before ours, each of which has a value for every row."""
        return replace(self, compute=lambda rows: {name: more[name][rows] for name in more} | self.compute(rows))

    def only_selected(self) -> "ResultsTable":
        """Return only the rows that are significant in any comparison. For a single list, the strongest come first."""
        rows = np.arange(self.table.n_rows) if self.rows is None else self.rows
        kept, strengths = [], []
        for part in np.array_split(rows, 1 + rows.size // self._span(self._batch_rows(_BATCH_CELLS))):
            ours = self.compute(part)
            marks = [values for name, values in ours.items() if _marks_tests(OUTPUT_COLUMNS[self.key_of(name)])]
            if not marks:
                return self
            kept.append(part[(selected := np.logical_or.reduce(marks))])
            strengths.append(ours.get("rank", ours.get("local_fdr", part))[selected])
        order = slice(None) if self.sheets else np.argsort(np.concatenate(strengths), kind="stable")
        sheets = self.sheets
        return replace(
            self,
            rows=np.concatenate(kept)[order],
            scope=lambda: "Only the significant rows. They were adjusted together with all the others.",
            sheets=sheets and (lambda: {title: sheet.only_selected() for title, sheet in sheets().items()}),
        )

    def batches(self, progress: Progress | None = None, n_cells: int | None = None) -> Iterator[list[pa.ChunkedArray]]:
        """Yield the user's columns and the result columns, a batch of rows at a time."""
        size = self._batch_rows(n_cells or _BATCH_CELLS)
        span = self._span(size)
        for start in range(0, max(1, self.n_rows), size):
            if not (offset := start % span):
                computed = self.compute(self._at(start, span)).values()
                ours = [pa.chunked_array([pa.array(values, from_pandas=True)]) for values in computed]
            rows = self._at(start, size)
            theirs = [c[rows] if isinstance(rows, slice) else take(c, rows) for c in self.table.columns]
            yield [*theirs, *(column.slice(offset, size) for column in ours)]
            if progress:
                progress(min(1.0, (start + size) / max(1, self.n_rows)))

    def _at(self, start: int, size: int) -> Ints | slice:
        part = slice(start, start + size)
        return part if self.rows is None else self.rows[part]

    def _batch_rows(self, n_cells: int) -> int:
        width = len(self.names)
        return max(1, n_cells // width, min(_LEAST_ROWS, _MOST_CELLS // width))

    def _span(self, batch_rows: int) -> int:
        """The number of rows for which our columns are computed at once: one batch or several."""
        return batch_rows * (1 + _LEAST_ROWS * (self.n_groups - 1) // batch_rows)


def _marks_tests(column: OutputColumn) -> bool:
    """Whether one of our columns says which tests are significant, and not which genes."""
    return column.kind == "yes_or_no" and not column.of_gene

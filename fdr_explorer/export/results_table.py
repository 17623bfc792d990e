"""The tables that users take away: their own columns as typed, then ours."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa

from fdr_core import Analysis
from fdr_core.arrays import Ints, Progress
from fdr_core.errors import RefusalError
from fdr_core.mixture.result import MIXTURE_COLUMNS
from fdr_explorer.columns.reading import Reading
from fdr_explorer.files.table import Table, take
from fdr_explorer.study.local_fdr import fit_of
from fdr_explorer.study.results import Comparison, Results
from fdr_explorer.study.stream import Scan

_BATCH_CELLS = 2_000_000


@dataclass(frozen=True, eq=False)
class ResultsTable:
    """A user's table, and the function that gives our columns for any of its rows."""

    table: Table
    compute: Callable[[Ints | slice], dict[str, Any]]
    """Our columns, for some rows of the table."""
    identifier: int | None = None
    rows: Ints | None = None
    """The rows to give, in order; all by default."""

    @property
    def n_rows(self) -> int:
        return self.table.n_rows if self.rows is None else self.rows.size

    @cached_property
    def names(self) -> list[str]:
        ours = list(self.compute(slice(0, 0)))
        taken = {*ours, *self.table.names}

        def kept(name: str) -> str:
            clashes = name in ours
            while clashes and name in taken:
                name += "_input"
            return name

        return [*map(kept, self.table.names), *ours]

    def batches(self, progress: Progress | None = None) -> Iterator[list[pa.ChunkedArray]]:
        size = max(1, _BATCH_CELLS // len(self.names))
        for start in range(0, max(1, self.n_rows), size):
            part = slice(start, start + size)
            rows = part if self.rows is None else self.rows[part]
            theirs = [c[part] if isinstance(rows, slice) else take(c, rows) for c in self.table.columns]
            yield [*theirs, *(pa.chunked_array([pa.array(v, from_pandas=True)]) for v in self.compute(rows).values())]
            if progress:
                progress(min(1.0, (start + size) / max(1, self.n_rows)))


def analysis_table(reading: Reading, analysis: Analysis) -> ResultsTable:
    if analysis.prepared.n_rows != reading.table.n_rows:
        raise RefusalError("This analysis is not of this table: the numbers of rows differ.")
    return ResultsTable(reading.table, analysis.columns, reading.identifier)


def study_table(results: Results) -> ResultsTable:
    (source,) = results.study.inputs
    return analysis_table(results.reading(source), results.analysis(source))


def scan_table(scan: Scan) -> ResultsTable:
    reading = scan.comparisons[0].reading
    return ResultsTable(reading.table, scan.streamed.columns, reading.identifier, None if scan.n_kept else np.arange(0))


def fit_table(comparisons: Sequence[Comparison]) -> ResultsTable:
    """The rates of these comparisons' fits, on every row of their table."""
    reading, threshold = comparisons[0].reading, comparisons[0].results.study.local_fdr.threshold
    columns = {name: np.full(reading.table.n_rows, np.nan) for name in MIXTURE_COLUMNS}
    for comparison in comparisons:
        fit, rows = fit_of(comparison), comparison.rows
        for name, column in columns.items():
            column[rows] = getattr(fit, name)

    def compute(rows: Ints | slice) -> dict[str, Any]:
        found = {name: column[rows] for name, column in columns.items()}
        return {**found, "selected": found["local_fdr"] < threshold}

    return ResultsTable(reading.table, compute, reading.identifier)

"""Analyses files larger than memory, keeping only the rows with small p-values."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from fdr_core import Analysis, Note, Settings
from fdr_core.adjustment.methods import is_selected
from fdr_core.analysis.prepared import to_p_values
from fdr_core.analysis.streaming import Streamed, StreamedSample, analyze_stream, check_streamable
from fdr_core.arrays import Progress
from fdr_core.notes import quoted
from fdr_explorer.columns.choices import ColumnChoices
from fdr_explorer.columns.numbers import bounded_note
from fdr_explorer.columns.p_column import read_tests, settle_column
from fdr_explorer.columns.reading import Reading, interpret
from fdr_explorer.columns.recognition import PColumn
from fdr_explorer.files.blocks import read_blocks
from fdr_explorer.files.errors import TableError, listed
from fdr_explorer.files.layout.rows import Row, skipped_note
from fdr_explorer.files.options import FileOptions
from fdr_explorer.files.table import Table
from fdr_explorer.study.definition import Input, InputFile, Study
from fdr_explorer.study.results import Results
from fdr_explorer.study.sorted_tests import SortedTests


class Scan(Results):
    """The results of a stream: a study of one input, whose table holds only the rows that were kept."""

    def __init__(self, study: Study, reading: Reading, streamed: Streamed, n_kept: int) -> None:
        super().__init__(study)
        self._reading, self.streamed, self.n_kept = reading, streamed, n_kept

    def reading(self, source: Input) -> Reading:
        return self._reading

    def analysis(self, source: Input) -> Analysis:
        return self.streamed.analysis


def scan_files(
    paths: Sequence[Path],
    options: FileOptions,
    roles: ColumnChoices,
    settings: Settings,
    cut: float | None,
    progress: Progress,
) -> Scan:
    """Analyse all files as one family."""
    cut = check_streamable(settings, cut)
    if options.sheet is not None or options.encoding is not None:
        raise TableError("Streaming reads UTF-8 text and Parquet, so it takes no sheet or encoding.")
    if roles["group"]:
        raise TableError("Groups cannot be streamed. Run each group's files on their own.")
    sieve = _Sieve(roles, settings.alternative, cut)
    skipped: list[Row] = []
    sizes = [_size_of(path) for path in paths]
    for i, path in enumerate(paths):
        try:
            with path.open("rb") as file:
                sieve.start_file()
                for block in read_blocks(file, options, skipped):
                    sieve.add(block)
                    progress((sum(sizes[:i]) + file.tell()) / sum(sizes))
        except TableError as error:
            error.args = (f"In {quoted(path, 300)}: {error}",)
            raise
    if (first := sieve.reading) is None:
        raise TableError("The files hold no p-values.")
    reading = interpret(sieve.kept_table(first.table), first.settled, first.effect_is_ratio)
    notes = (
        *(n for n in first.notes if n.code != "bounded"),
        *sieve.column_notes,
        *bounded_note(sieve.n_bounded),
        *skipped_note(skipped),
    )
    kept, known_raw = (
        SortedTests.of(reading, settings.alternative),
        SortedTests.of(first, settings.alternative).known_raw,
    )
    streamed = analyze_stream(kept.prepared, sieve.sample, settings, cut, notes, known_raw)
    study = Study(inputs=(Input(InputFile(str(paths[0]), b""), options, roles),), settings=settings)
    return Scan(study, reading, streamed, reading.table.n_rows if sieve.kept else 0)


def _size_of(path: Path) -> int:
    if not path.is_file():
        raise TableError(f"Cannot stream {quoted(path, 300)}: it is not a file.")
    return path.stat().st_size


class _Sieve:
    """Counts every test in the blocks that it is given, and keeps the rows up to the cut."""

    def __init__(self, roles: ColumnChoices, alternative: str, cut: float) -> None:
        self.sample = StreamedSample()
        self.reading: Reading | None = None
        self.kept: list[list[pa.ChunkedArray]] = []
        self.n_bounded = 0
        self._roles, self._alternative, self._cut = roles, alternative, cut
        self._next_row = 1
        self._first: tuple[object, PColumn] | None = None
        self._best: tuple[float, list[pa.ChunkedArray]] = (np.inf, [])

    @property
    def column_notes(self) -> tuple[Note, ...]:
        return self._first[1].notes if self._first else ()

    def start_file(self) -> None:
        self._next_row = 1

    def add(self, block: Table) -> None:
        columns = [(name, column.type) for name, column in zip(block.names, block.columns, strict=True)]
        self._first = first_columns, found = self._first or (columns, settle_column(block, self._roles))
        if columns != first_columns:
            raise TableError(f"Its columns differ from the first file's, in name or type: {listed(block.labels)}.")
        numbers = read_tests(block, found.index, found.scale, self._next_row)
        p = to_p_values(numbers.values, found.scale, self._alternative, None)[0]
        if self.reading is None and not np.isnan(p).all():
            self.reading = interpret(block, self._roles.changed(column=found.index + 1, scale=found.scale))
        self.sample.add(p)
        self.n_bounded += numbers.n_bounded
        self._next_row += block.n_rows
        keep = is_selected(p, self._cut)
        if keep.any():
            self.kept.append([column.filter(pa.array(keep)) for column in block.columns])
        elif np.fmin.reduce(p) < self._best[0]:
            # If no row passes, the best one still carries the analysis that says so.
            self._best = float(np.nanmin(p)), [column.take([np.nanargmin(p)]) for column in block.columns]

    def kept_table(self, like: Table) -> Table:
        pieces = zip(*(self.kept or [self._best[1]]), strict=True)
        columns = tuple(pa.chunked_array([chunk for part in parts for chunk in part.chunks]) for parts in pieces)
        return replace(like, columns=columns)

"""Analyses files larger than memory, keeping only the rows with small p-values."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from fdr_core import Analysis, Note, Settings
from fdr_core.adjustment.methods import is_selected
from fdr_core.analysis.analyzing import Circumstances
from fdr_core.analysis.prepared import to_p_values
from fdr_core.analysis.streaming import Streamed, StreamedSample, analyze_stream, check_streamable
from fdr_core.arrays import Floats, Ints, Progress
from fdr_core.checks.shape import FILTERED_ADVICE
from fdr_core.notes import quoted
from fdr_explorer.columns.numbers import Numbers
from fdr_explorer.columns.reading import Reading, interpret
from fdr_explorer.columns.roles import WEIGHING_ROLES, ColumnChoices
from fdr_explorer.files.blocks import read_blocks
from fdr_explorer.files.errors import TableError, listed
from fdr_explorer.files.layout.rows import Row, skipped_note
from fdr_explorer.files.options import FileOptions
from fdr_explorer.files.table import Table, take
from fdr_explorer.study.definition import Input, InputFile, Study
from fdr_explorer.study.file_notes import left_out_note, one_sided_note, partial_note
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
    if options.sheet is not None or options.encoding is not None or options.block is not None:
        raise TableError("Streaming reads UTF-8 text and Parquet, so it takes no sheet, block or encoding.")
    if roles["group"]:
        raise TableError("Groups cannot be streamed. Run each group's files on their own.")
    if any(roles[role.key] not in (None, 0, "0") for role in WEIGHING_ROLES):
        raise TableError("Weights cannot be streamed: they can lift a p-value that the stream has already dropped.")
    if roles.match_file:
        raise TableError("A stream cannot count the tests as the file does. Give their total number instead.")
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
    if (first := sieve.first) is None or not sieve.sample.size:
        raise TableError("The files hold no p-values.")
    reading, n_rows = sieve.kept_reading(first), sieve.sample.size + sieve.sample.n_missing
    kept = SortedTests.of(reading, settings.alternative, n_rows - reading.table.n_rows)
    known_raw = SortedTests.of(replace(first, left_out=None), settings.alternative).known_raw
    known = Circumstances(notes=(*_notes(first, reading, settings, sieve), *skipped_note(skipped)), known_raw=known_raw)
    # Rules change the ranks, on which the file's own column could then not be recomputed.
    if settings.n_tests is None and not reading.rules and (column := kept.own.showing_partial(None)):
        note = replace(partial_note(reading.table, column, None), advice=FILTERED_ADVICE)
        known = replace(known, notes=(*known.notes, note))
    streamed = analyze_stream(
        kept.prepared, sieve.sample, settings, cut, known, reading.tests.n_untested + sieve.n_by_rules
    )
    study = Study(inputs=(Input(InputFile(str(paths[0]), b""), options, roles),), settings=settings)
    return Scan(study, reading, streamed, sieve.n_kept)


def _notes(first: Reading, kept: Reading, settings: Settings, sieve: "_Sieve") -> Iterator[Note]:
    """What the first block shows of the files' layout, and what all blocks show of their cells."""
    of_first_block = set(first.tests.notes)
    yield from (note for note in first.notes if note not in of_first_block)
    yield from kept.tests.notes
    if first.one_tail and first.one_tail[1] != settings.alternative:
        yield one_sided_note(first.table, *first.one_tail)
    if first.rules:
        yield left_out_note(first, sieve.n_by_rules, 0)


def _size_of(path: Path) -> int:
    if not path.is_file():
        raise TableError(f"Cannot stream {quoted(path, 300)}: it is not a file.")
    return path.stat().st_size


class _Sieve:
    """Counts every test in the blocks that it is given, and keeps the rows up to the cut."""

    def __init__(self, roles: ColumnChoices, alternative: str, cut: float) -> None:
        self.sample = StreamedSample()
        self.first: Reading | None = None
        """The reading of the first block that holds a p-value, which settles the roles for all."""
        self.n_by_rules = self.n_kept = 0
        self._roles, self._alternative, self._cut = roles, alternative, cut
        self._next_row = 1
        self._columns: object = None
        self._counts: Counter[str] = Counter()
        self._noted: dict[str, Any] = {}
        self._kept: list[_KeptRows] = []
        self._best: tuple[float, list[_KeptRows]] = (np.inf, [])

    def start_file(self) -> None:
        self._next_row = 1

    def add(self, block: Table) -> None:
        columns = [(name, column.type) for name, column in zip(block.names, block.columns, strict=True)]
        self._columns = self._columns or columns
        if columns != self._columns:
            raise TableError(f"Its columns differ from the first file's, in name or type: {listed(block.labels)}.")
        reading = interpret(block, self.first.settled if self.first else self._roles, self._next_row)
        tests, self._next_row = reading.tests, self._next_row + block.n_rows
        p = to_p_values(tests.numbers.values, tests.scale, self._alternative, None)[0]
        if self.first is None and not np.isnan(p).all():
            self.first = reading
        if reading.left_out is not None:
            self.n_by_rules += int(np.count_nonzero(~np.isnan(p[reading.left_out])))
            p = np.where(reading.left_out, np.nan, p)
        self.sample.add(p)
        self._counts.update(n_untested=tests.n_untested, n_rounded=tests.n_rounded, n_bounded=tests.numbers.n_bounded)
        self._noted |= {name: value for name in ("step", "untested_because") if (value := getattr(tests, name))}
        if (keep := is_selected(p, self._cut)).any():
            self._kept.append(_KeptRows.of(reading, np.flatnonzero(keep)))
            self.n_kept += int(keep.sum())
        elif np.fmin.reduce(p) < self._best[0]:
            # If no row passes, the best one still carries the analysis that says so.
            self._best = float(np.nanmin(p)), [_KeptRows.of(reading, np.array([np.nanargmin(p)]))]

    def kept_reading(self, first: Reading) -> Reading:
        """The kept rows as one table, with their tests as each block's reading gave them."""
        parts, counts = self._kept or self._best[1], dict[str, Any](self._counts)
        pieces = zip(*(part.columns for part in parts), strict=True)
        columns = tuple(pa.chunked_array([chunk for piece in column for chunk in piece.chunks]) for column in pieces)
        values, logs = np.concatenate([part.values for part in parts]), None
        if any(part.log10_p is not None for part in parts):
            logs = np.concatenate([p.values * np.nan if p.log10_p is None else p.log10_p for p in parts])
        numbers = Numbers(values, np.zeros(values.size, dtype=bool), counts.pop("n_bounded"), logs)
        tests = replace(first.tests, numbers=numbers, untested=None, **(self._noted | counts))
        return replace(first, table=replace(first.table, columns=columns), tests_or_refusal=tests, left_out=None)


@dataclass(frozen=True, eq=False)
class _KeptRows:
    columns: list[pa.ChunkedArray]
    values: Floats
    log10_p: Floats | None

    @classmethod
    def of(cls, reading: Reading, rows: Ints) -> "_KeptRows":
        numbers = reading.tests.numbers
        logs = None if numbers.log10_p is None else numbers.log10_p[rows]
        return cls([take(column, rows) for column in reading.table.columns], numbers.values[rows], logs)

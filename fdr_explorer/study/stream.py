"""Reads files larger than memory as one input of a study, keeping only the rows with small p-values."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from fdr_core import Analysis, Note, Settings
from fdr_core.adjustment import is_selected
from fdr_core.analysis import GroupResult, SortedPValues, StreamedSample, analyze_stream, to_p_values
from fdr_core.arrays import Floats, Ints
from fdr_core.caching import cached_property
from fdr_core.checks import FILTERED_ADVICE, LowInformation, check_p_values
from fdr_core.notes import Affects, affecting, quoted
from fdr_explorer.columns.evidence.independence import amounts
from fdr_explorer.columns.numbers import Numbers
from fdr_explorer.columns.reading import Reading, interpret
from fdr_explorer.columns.roles import WEIGHING_ROLES, ColumnChoices
from fdr_explorer.files.blocks import read_blocks
from fdr_explorer.files.errors import TableError, listed
from fdr_explorer.files.layout.rows import Row, skipped_note
from fdr_explorer.files.options import FileOptions
from fdr_explorer.files.table import Table, take
from fdr_explorer.study.definition import Input, InputFile, Stream, Study
from fdr_explorer.study.own_adjusted import OwnColumn, read_adjusted
from fdr_explorer.study.sorted_tests import SortedTests

_DRAWN_BYTES = 2**23
"""The memory limit for the random sample of rows, which is used in the checks that need other columns."""
_FEW_DRAWN = 1000


def streamed_study(stream: Stream, options: FileOptions, roles: ColumnChoices, settings: Settings) -> Study:
    """A study whose one input is a stream. Ways of reading that a stream cannot follow are refused here."""
    if options.sheet is not None or options.encoding is not None or options.block is not None:
        raise TableError("Streaming reads UTF-8 text and Parquet, so it takes no sheet, block or encoding.")
    if roles["group"]:
        raise TableError("Groups cannot be streamed. Run each group's files on their own.")
    if any(roles[role.key] not in (None, 0, "0") for role in WEIGHING_ROLES):
        raise TableError("Weights cannot be streamed: they can lift a p-value that the stream has already dropped.")
    if roles.aggregate not in (None, 0, "0"):
        raise TableError("A stream cannot count by gene: it drops the large p-values, and a gene's p-value needs all.")
    if roles.match_file:
        raise TableError("A stream cannot count the tests as the file does. Give their total number instead.")
    return Study(inputs=(Input(InputFile(str(stream.paths[0]), stream), options, roles),), settings=settings)


def read_stream(stream: Stream, options: FileOptions, roles: ColumnChoices, settings: Settings) -> SortedTests:
    """Read a stream's files, and sort the tests that it keeps."""
    sieve, sizes = _Sieve(roles, settings, stream.cut), [_size_of(path) for path in stream.paths]
    for i, path in enumerate(stream.paths):
        try:
            with path.open("rb") as file:
                sieve.start_file()
                for block in read_blocks(file, options, sieve.skipped):
                    sieve.add(block)
                    stream.progress((sum(sizes[:i]) + file.tell()) / sum(sizes))
        except TableError as error:
            error.args = (f"In {quoted(path, 300)}: {error}",)
            raise
    if (first := sieve.first) is None or not sieve.sample.size:
        raise TableError("The files hold no p-values.")
    reading, n_rows = sieve.reading_of(first, sieve.kept or sieve.best[1]), sieve.sample.size + sieve.sample.n_missing
    kept = SortedTests.of(reading, settings.alternative, n_rows - reading.table.n_rows)
    return _StreamedTests(
        reading=reading,
        prepared=kept.prepared,
        own=kept.own,
        n_by_rules=sieve.n_by_rules,
        first=SortedTests.of(replace(first, left_out=None), settings.alternative),
        drawn=SortedTests.of(sieve.reading_of(first, sieve.drawn), settings.alternative) if sieve.drawn else None,
        sample=sieve.sample,
        skipped=sieve.skipped,
        n_significant=sieve.n_significant,
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class _StreamedTests(SortedTests):
    """The tests that were kept from a stream.

    They get the same checks as a whole table, using counts and samples that were gathered from all rows.
    """

    first: SortedTests
    """The first block, which shows the files' layout and columns."""
    drawn: SortedTests | None
    """A random sample of rows with any p-value, or all rows if they are few. None if no check needs it."""
    sample: StreamedSample
    skipped: list[Row]
    n_significant: Counter[int]
    """How many rows each of the file's own adjusted columns makes significant."""

    def analyze(self, settings: Settings, *, weighted: bool = True) -> Analysis:
        known = self._circumstances(settings, self.general_notes(settings), None, self.prepared.by_group[0])
        n_noted = self.reading.tests.n_untested + self.n_by_rules
        return analyze_stream(self.prepared, self.sample, settings, known, n_noted)

    @cached_property
    def known_raw(self) -> bool:
        return self.first.known_raw

    def _described(self) -> tuple[Reading, tuple[Note, ...]]:
        first = self.first.reading
        on_cells = set(first.tests.notes)
        on_layout = (note for note in first.notes if note not in on_cells)
        return first, (*on_layout, *self.reading.tests.notes, *skipped_note(self.skipped))

    def _why_partial(self, raw: SortedPValues) -> Note | None:
        # Rules that drop rows change the ranks, so the file's adjusted column can no longer be recomputed.
        note = self.hits_note(raw) if self.reading.rules else super()._why_partial(raw)
        return note and replace(note, advice=FILTERED_ADVICE)

    def hits_note(self, raw: SortedPValues) -> Note | None:
        return self.drawn.hits_note(self.drawn.prepared.by_group[0]) if self.drawn else None

    def low_information(self, raw: SortedPValues, n_tests: int | None) -> tuple[int, LowInformation] | None:
        if not self.drawn or not affecting(Affects.HISTOGRAM, check_p_values(self.sample, n_tests, self.known_raw)):
            return None
        (drawn,) = self.drawn.prepared.by_group
        if (found := self.drawn.find_low_information(drawn)) and drawn.size < self.sample.size:
            return found[0], replace(found[1], n_below=None)
        return found

    def _n_significant_by(self, column: OwnColumn, result: GroupResult) -> int:
        return self.n_significant[column.index]

    def difference(self, result: GroupResult) -> Note | None:
        note, column = super().difference(result), self.differing_column(result)
        # The kept rows can show how the column was made, but not that no usual method made it.
        is_shown = column and column.audit.recipe and not self.reading.rules
        return note and (note if is_shown else replace(note, advice=""))


def _size_of(path: Path) -> int:
    if not path.is_file():
        raise TableError(f"Cannot stream {quoted(path, 300)}: it is not a file.")
    return path.stat().st_size


class _Sieve:
    """Counts every test in a stream's blocks, and keeps the rows up to the p-value cutoff and a random sample."""

    def __init__(self, roles: ColumnChoices, settings: Settings, cut: float) -> None:
        self.sample = StreamedSample()
        self.first: Reading | None = None
        """The reading of the first block that holds a p-value. Its column roles are used for all later blocks."""
        self.n_by_rules = 0
        self.n_significant: Counter[int] = Counter()
        self.skipped: list[Row] = []
        self.kept: list[_Rows] = []
        self.best: tuple[float, list[_Rows]] = (np.inf, [])
        self.drawn: list[_Rows] = []
        self._draws = False
        self._share_drawn, self._rng = 1.0, np.random.default_rng(settings.seed)
        self._roles, self._settings, self._cut = roles, settings, cut
        self._next_row = 1
        self._columns: object = None
        self._counts: Counter[str] = Counter()
        self._noted: dict[str, Any] = {}

    def start_file(self) -> None:
        self._next_row = 1

    def add(self, block: Table) -> None:
        columns = [(name, column.type) for name, column in zip(block.names, block.columns, strict=True)]
        self._columns = self._columns or columns
        if columns != self._columns:
            raise TableError(f"Its columns differ from the first file's, in name or type: {listed(block.labels)}.")
        reading = interpret(block, self.first.settled if self.first else self._roles, self._next_row)
        tests, self._next_row = reading.tests, self._next_row + block.n_rows
        p = to_p_values(tests.numbers.values, tests.scale, self._settings.alternative, None)[0]
        if self.first is None and not np.isnan(p).all():
            self.first = reading
            self._draws = bool(
                amounts(reading.near) or reading.near.rivals or (reading.tool and reading.tool.saves_hits)
            )
        for index in self.first.near.own_adjusted if self.first else ():
            theirs = read_adjusted(reading, index, block.columns[index])
            self.n_significant[index] += int(np.count_nonzero(is_selected(theirs, self._settings.threshold) & (p >= 0)))
        if reading.left_out is not None:
            self.n_by_rules += int(np.count_nonzero(~np.isnan(p[reading.left_out])))
            p = np.where(reading.left_out, np.nan, p)
        self.sample.add(p)
        if self._draws:
            self._draw(reading, np.flatnonzero(~np.isnan(p)))
        self._counts.update(n_untested=tests.n_untested, n_rounded=tests.n_rounded, n_bounded=tests.numbers.n_bounded)
        self._noted |= {name: value for name in ("step", "untested_because") if (value := getattr(tests, name))}
        if (keep := is_selected(p, self._cut)).any():
            self.kept.append(_Rows.of(block.columns, tests.numbers, np.flatnonzero(keep)))
        elif np.fmin.reduce(p) < self.best[0]:
            # Keep the best row, so that an analysis can still be made if no row passes the cutoff.
            self.best = float(np.nanmin(p)), [_Rows.of(block.columns, tests.numbers, np.array([np.nanargmin(p)]))]

    def _draw(self, reading: Reading, tested: Ints) -> None:
        """Add some of a block's rows to the random sample, and halve the sampling rate while it is too large."""
        rows = tested[self._lots(tested.size, self._share_drawn)]
        self.drawn.append(_Rows.of(reading.table.columns, reading.tests.numbers, rows))
        while (
            sum(part.n_bytes for part in self.drawn) > _DRAWN_BYTES
            and sum(part.values.size for part in self.drawn) > _FEW_DRAWN
        ):
            self._share_drawn /= 2
            self.drawn = [_Rows.of(part.columns, part, self._lots(part.values.size, 0.5)) for part in self.drawn]

    def _lots(self, n_rows: int, share: float) -> Ints:
        return np.flatnonzero(self._rng.random(n_rows) < share)

    def reading_of(self, first: Reading, parts: list["_Rows"]) -> Reading:
        """Join rows from several blocks into one `Reading`, reusing the numbers that were already parsed."""
        counts = dict[str, Any](self._counts)
        pieces = zip(*(part.columns for part in parts), strict=True)
        columns = tuple(pa.chunked_array([chunk for piece in column for chunk in piece.chunks]) for column in pieces)
        values, logs = np.concatenate([part.values for part in parts]), None
        if any(part.log10_p is not None for part in parts):
            logs = np.concatenate([p.values * np.nan if p.log10_p is None else p.log10_p for p in parts])
        numbers = Numbers(values, np.zeros(values.size, dtype=bool), counts.pop("n_bounded"), logs)
        tests = replace(first.tests, numbers=numbers, untested=None, **(self._noted | counts))
        return replace(first, table=replace(first.table, columns=columns), tests_or_refusal=tests, left_out=None)


@dataclass(frozen=True, eq=False)
class _Rows:
    """Some rows of a block, with the numbers in their column of tests."""

    columns: list[pa.ChunkedArray]
    values: Floats
    log10_p: Floats | None

    @classmethod
    def of(cls, columns: Sequence[pa.ChunkedArray], numbers: "Numbers | _Rows", rows: Ints) -> "_Rows":
        logs = None if numbers.log10_p is None else numbers.log10_p[rows]
        return cls([take(column, rows) for column in columns], numbers.values[rows], logs)

    @cached_property
    def n_bytes(self) -> int:
        """The memory of the rows, without any dictionary of labels, which does not shrink with them."""
        chunks = (chunk for column in self.columns for chunk in column.chunks)
        return sum(getattr(chunk, "indices", chunk).nbytes for chunk in chunks)

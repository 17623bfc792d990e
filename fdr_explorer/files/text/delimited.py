"""Text files to tables. The first lines settle the layout; Arrow then reads the body if it is regular."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, islice

import numpy as np
import pyarrow as pa
import pyarrow.csv

from fdr_core.notes import Note
from fdr_explorer.files.cells import is_number
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.layout.assembly import assemble, columns_from_rows
from fdr_explorer.files.layout.finding import Layout, find_layout
from fdr_explorer.files.layout.footer import TAIL_ROWS, count_footer_rows
from fdr_explorer.files.layout.rows import Row, skipped_note
from fdr_explorer.files.limits import Limits
from fdr_explorer.files.options import FileOptions
from fdr_explorer.files.table import Table
from fdr_explorer.files.text.decoding import to_utf8
from fdr_explorer.files.text.dialect import Dialect, find_dialect
from fdr_explorer.files.text.lists import read_list
from fdr_explorer.files.vcf import vcf_header_row

_FIRST_LINES = 300
_LATER_LINES = 100
_MOST_COMMENTS = 20_000
_LONGEST_LINE = 2**24
_BLOCK = 2**22
_LINE = re.compile(rb"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+")
_DECLARED = re.compile(rb'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)


@dataclass(frozen=True)
class Plan:
    """What the first lines say about the whole file."""

    dialect: Dialect
    layout: Layout
    body_start: int
    first_line: int


def read_text(data: bytes, options: FileOptions, limits: Limits) -> Table:
    data, encoding, notes = to_utf8(data, options.encoding)
    data = data.rstrip(b"\0\x1a") if data.endswith((b"\0", b"\x1a")) else data
    if not re.search(rb"\S", data):
        raise TableError("The file is empty.")
    if re.match(rb"\s*<(!doctype|html|table|\?xml|head|meta)", data, re.IGNORECASE):
        raise TableError("The file is a web page or XML, not a table. Open it in a spreadsheet and save it as CSV.")
    if options.separator is None and options.header_row is None and (table := read_list(data)):
        limits.check_shape(n_rows=table.n_rows)
        return table
    plan = plan_text(data, options, limits)
    body_end, footer = cut_footer(data, plan)
    n_lines = data.count(b"\n", plan.body_start, body_end) or data.count(b"\r", plan.body_start, body_end)
    limits.check_shape(n_rows=n_lines)
    n_lines += data[body_end - 1 : body_end] not in (b"\n", b"\r")
    body = memoryview(data)[plan.body_start : body_end]
    has_quotes = data.find(b'"', plan.body_start, body_end) >= 0
    columns, found = _read_regular(body, plan, n_lines, has_quotes) or _read_irregular(body, plan)
    table = assemble(columns, plan.layout, (*found, *skipped_note([*plan.layout.skipped, *footer])))
    table = replace(table, options=replace(table.options, encoding=encoding, separator=plan.dialect.name))
    return table.described(plan.dialect.fact, encoding, notes=notes)


def plan_text(data: bytes, options: FileOptions, limits: Limits) -> Plan:
    raw_lines = list(_first_lines(data))
    lines = [line.decode(errors="replace").rstrip("\r\n") + "\n" for line in raw_lines]
    separator, header_row = options.separator, options.header_row
    if header_row is None and (header_row := vcf_header_row(lines)):
        separator = separator or "tab"
    if declared := _DECLARED.fullmatch(raw_lines[0]):
        separator, lines[0] = separator or declared[1].decode(errors="replace"), "\n"
    longest = max(lines, key=len)
    if len(longest) > 50 * limits.columns:
        limits.check_shape(n_columns=max(map(longest.count, ",;\t")) + 1)
    later = list(_later_lines(data, sum(map(len, raw_lines))))
    dialect = find_dialect(lines + later, separator)
    ends, rows = zip(*dialect.records(lines), strict=True)
    limits.check_shape(n_columns=max(map(len, rows)))
    layout = find_layout(rows, [row for _, row in dialect.records(later)], header_row)
    n_before = ends[layout.first_data - 1] if layout.first_data else 0
    return Plan(dialect, layout, sum(map(len, raw_lines[:n_before])), n_before + 1)


def _later_lines(data: bytes, start: int) -> Iterator[str]:
    """Lines from all over the file, since a sorted one may open with hundreds that hold no value."""
    reached = start
    for position in np.linspace(start, len(data), _LATER_LINES, endpoint=False, dtype=np.int64).tolist():
        if reached <= position < len(data):
            lines = list(islice(_LINE.finditer(data, position, position + 2**17), 3))
            # The first is only the end of a line, and without a third the second may be cut short.
            if len(lines) == 3 and not lines[1][0].count(b'"') % 2:
                reached = lines[1].start()
                yield lines[1][0].decode(errors="replace").rstrip("\r\n") + "\n"


def _first_lines(data: bytes) -> Iterator[bytes]:
    uncommented = size = 0
    for count, match in enumerate(_LINE.finditer(data)):
        if match.end() - match.start() > _LONGEST_LINE:
            raise TableError(f"Line {count + 1:,} is over 16 MB long, so the file is not a table.")
        yield match[0]
        uncommented += not match[0].startswith(b"#")
        size += len(match[0])
        if uncommented >= (_FIRST_LINES if size < _BLOCK else 20) or count > _MOST_COMMENTS:
            return


def cut_footer(data: bytes, plan: Plan) -> tuple[int, list[Row]]:
    start = max(plan.body_start, len(data) - 2**18)
    raw_lines = _LINE.findall(data, start)[start > plan.body_start :][-TAIL_ROWS:]
    # A line with an odd number of quotes ends a cell that began earlier, so nothing up to it is a footnote.
    odd = [i for i, line in enumerate(raw_lines) if line.count(b'"') % 2 and not line.startswith(b"#")]
    raw_lines = raw_lines[odd[-1] + 1 :] if odd and plan.dialect.quoted else raw_lines
    rows = [next(plan.dialect.records([line.decode(errors="replace").rstrip("\r\n") + "\n"]))[1] for line in raw_lines]
    n_footer = count_footer_rows(rows, plan.layout)
    sizes = [0, *accumulate(map(len, reversed(raw_lines)))]
    return len(data) - sizes[n_footer], rows[len(rows) - n_footer :]


def arrow_options(plan: Plan, *, multiline: bool) -> dict[str, object]:
    """The options under which Arrow reads every cell as text, exactly as typed."""
    names = [str(j) for j in range(len(plan.layout.names))]
    return {
        "read_options": pyarrow.csv.ReadOptions(column_names=names, block_size=4 * _BLOCK),
        "parse_options": pyarrow.csv.ParseOptions(
            delimiter=plan.dialect.separator,
            quote_char='"' if plan.dialect.quoted else False,
            newlines_in_values=multiline,
        ),
        "convert_options": pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
    }


_ReadColumns = tuple[list[pa.ChunkedArray], tuple[Note, ...]]


def _read_regular(body: memoryview, plan: Plan, n_lines: int, has_quotes: bool) -> _ReadColumns | None:
    """The columns, read by Arrow; None unless each line is exactly one row."""
    dialect = plan.dialect
    if dialect.padded or len(dialect.separator) > 1 or (dialect.is_spaces and has_quotes):
        return None
    try:
        text = single_spaced(body) if dialect.is_spaces else body
        table = pyarrow.csv.read_csv(pa.py_buffer(text), **arrow_options(plan, multiline=has_quotes))
    except pa.ArrowInvalid:
        return None
    if table.num_rows != n_lines or (has_quotes and _ends_inside_quotes(body)):
        return None
    return table.columns, ()


def _ends_inside_quotes(body: memoryview) -> bool:
    return bool(bytes(body[-(2**16) :]).rstrip().rpartition(b"\n")[2].count(b'"') % 2)


def single_spaced(body: memoryview) -> bytearray:
    """Squeeze runs of spaces and tabs to one space, with none at a line's ends."""
    squeezed, start = bytearray(), 0
    while start < len(body):
        rest = _LINE.match(body, min(start + _BLOCK, len(body) - 1))
        stop = rest.end() if rest else len(body)
        block = np.frombuffer(body[start:stop], np.uint8)
        block = np.where(block == ord("\t"), ord(" "), block)
        block = block[(block != ord(" ")) | np.append(block[1:] > ord(" "), False)]
        squeezed += block[(block != ord(" ")) | np.append(False, block[:-1] > ord(" "))].tobytes()
        start = stop
    return squeezed


def _read_irregular(body: memoryview, plan: Plan) -> _ReadColumns:
    line = plan.first_line - 1

    def rows(dialect: Dialect) -> Iterator[tuple[int, Row]]:
        nonlocal line
        lines = io.TextIOWrapper(io.BytesIO(body), encoding="utf-8", newline="")
        for end, row in dialect.records(lines, strict=True):
            if plan.first_line + end - 1 > line + 1 and any(_holds_rows(cell, plan) for cell in row):
                raise csv.Error
            line = plan.first_line + end - 1
            yield line, row

    width, may_be_short = len(plan.layout.names), not plan.dialect.is_spaces
    try:
        return columns_from_rows(rows(plan.dialect), width, may_be_short=may_be_short)
    except csv.Error:
        if plan.dialect.separator == "\t" and plan.dialect.quoted:
            return _read_irregular(body, replace(plan, dialect=replace(plan.dialect, quoted=False)))
        raise TableError(
            f"A quotation mark on line {line + 1:,} is not closed properly, so the cells from there on cannot "
            "be told apart. The file may be cut off."
        ) from None


def _holds_rows(cell: str, plan: Plan) -> bool:
    """Whether a cell has swallowed rows, as happens between two stray quotes such as ditto marks."""
    pieces = re.split(f"[\r\n{re.escape(plan.dialect.separator)}]+", cell)
    spans_row = cell.count(plan.dialect.separator) >= len(plan.layout.names) - 1
    return spans_row and bool(re.search("[\r\n]", cell)) and any(map(is_number, pieces))

"""Reads delimited text, such as CSV, into a table. A sample of its lines decides the layout and where the data lie."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, islice

import numpy as np

from fdr_explorer.files.errors import TableError
from fdr_explorer.files.layout.assembly import assemble
from fdr_explorer.files.layout.finding import find_layout
from fdr_explorer.files.layout.footer import TAIL_ROWS, count_footer_rows
from fdr_explorer.files.layout.rows import Row, skipped_note
from fdr_explorer.files.limits import Limits
from fdr_explorer.files.options import FileOptions
from fdr_explorer.files.table import Table
from fdr_explorer.files.text.body import BLOCK, LINE, Plan, Stretch, read_body
from fdr_explorer.files.text.decoding import to_utf8
from fdr_explorer.files.text.dialect import find_dialect
from fdr_explorer.files.text.lists import read_list
from fdr_explorer.files.vcf import vcf_header_row

_FIRST_LINES = 300
_LATER_LINES = 100
_MOST_COMMENTS = 20_000
_LONGEST_LINE = 2**24
_DECLARED = re.compile(rb'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)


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
    body = Stretch(data, plan.body_start, body_end, plan.first_line)
    limits.check_shape(n_rows=body.n_lines)
    columns, found = read_body(body, plan)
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
    """Sample lines from all over the file, since a sorted one may start with hundreds of rows that hold no value."""
    reached = start
    for position in np.linspace(start, len(data), _LATER_LINES, endpoint=False, dtype=np.int64).tolist():
        if reached <= position < len(data):
            lines = list(islice(LINE.finditer(data, position, position + 2**17), 3))
            # The first is only the end of a line, and without a third the second may be cut short.
            if len(lines) == 3 and not lines[1][0].count(b'"') % 2:
                reached = lines[1].start()
                yield lines[1][0].decode(errors="replace").rstrip("\r\n") + "\n"


def _first_lines(data: bytes) -> Iterator[bytes]:
    uncommented = size = 0
    for count, match in enumerate(LINE.finditer(data)):
        if match.end() - match.start() > _LONGEST_LINE:
            raise TableError(f"Line {count + 1:,} is over 16 MB long, so the file is not a table.")
        yield match[0]
        uncommented += not match[0].startswith(b"#")
        size += len(match[0])
        if uncommented >= (_FIRST_LINES if size < BLOCK else 20) or count > _MOST_COMMENTS:
            return


def cut_footer(data: bytes, plan: Plan) -> tuple[int, list[Row]]:
    start = max(plan.body_start, len(data) - 2**18)
    raw_lines = LINE.findall(data, start)[start > plan.body_start :][-TAIL_ROWS:]
    # A line with an odd number of quotes ends a cell that began earlier, so nothing up to it is a footnote.
    odd = [i for i, line in enumerate(raw_lines) if line.count(b'"') % 2 and not line.startswith(b"#")]
    raw_lines = raw_lines[odd[-1] + 1 :] if odd and plan.dialect.quoted else raw_lines
    rows = [next(plan.dialect.records([line.decode(errors="replace").rstrip("\r\n") + "\n"]))[1] for line in raw_lines]
    n_footer = count_footer_rows(rows, plan.layout)
    sizes = [0, *accumulate(map(len, reversed(raw_lines)))]
    return len(data) - sizes[n_footer], rows[len(rows) - n_footer :]

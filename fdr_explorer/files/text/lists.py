"""Pasted lists: a row of numbers, c(0.01, 0.2), [0.01, 0.2], or what R's console prints."""

import re

import pyarrow as pa

from fdr_core.notes import Note
from fdr_explorer.files.cells import is_number, is_word
from fdr_explorer.files.table import Table

_WRAPPED = re.compile(
    r"\s*(?:[\w.]+\s*(?:<-|=)\s*)?(?:(?:c|(?:np\.|numpy\.)?array)\s*\(\s*\[?|[\[({])(?P<inner>[^()\[\]{}]*)[\])}]{1,2};?\s*"
)
_CONSOLE_INDEX = re.compile(r"^ *\[\d+\] ", re.MULTILINE)
_LABEL = re.compile(r"[^\W\d][\w .-]{0,40}?(?::| =)\s+")
_FIRST_LINE = re.compile(rb"\s*+([^\r\n]++)\s++\S")
_LONGEST = 50_000_000


def read_list(data: bytes) -> Table | None:
    """The values of a list as a table of one column; None if the text is a table rather than a list."""
    if len(data) > _LONGEST or not _may_be_list(data):
        return None
    text = data.decode().strip("\r\n ")
    if wrapped := _WRAPPED.fullmatch(text):
        # In code a comma always separates, and a value may have a name.
        inner = re.sub(r"[\w.]+\s*=\s*", "", wrapped["inner"])
        lines = [" ".join((inner if ";" in inner else inner.replace(",", ", ")).split())]
    elif _CONSOLE_INDEX.match(text):
        lines = [" ".join(_CONSOLE_INDEX.sub("", text).split())]
    else:
        lines = [line for line in text.splitlines() if line.strip()]
    name = "p"
    if len(lines) == 1 and (label := _LABEL.match(lines[0])):
        name, lines = label[0].rstrip(" :=\t"), [lines[0][label.end() :]]
    rows = [_split(line) for line in lines]
    if len(rows) == 1 and len(rows[0]) > 2 and is_word(rows[0][0]):
        name, rows = rows[0][0], [rows[0][1:]]
    cells = [cell for row in rows for cell in row]
    if not any(map(is_number, cells)):
        return None
    if len(rows) == 1 and sum(map(is_word, cells)) >= len(cells) / 2:
        return None
    if len(rows) > 1 and (any(map(is_word, cells)) or not _is_wrapped_list(lines, rows)):
        return None
    notes: tuple[Note, ...] = ()
    if len(rows) > 1 and len(rows[0]) > 1:
        seen = f"{len(rows):,} lines of several values each were read as one list of {len(cells):,}."
        notes = (Note.of("wrapped_list", seen, "If they are a table, give its columns a header."),)
    column = pa.chunked_array([cells], pa.string())
    return Table(names=(name,), columns=(column,), facts=("a list of values",), notes=notes)


def _may_be_list(data: bytes) -> bool:
    """Whether the text could be a list of values, judged only by its first and last lines."""
    opening = _FIRST_LINE.match(data)
    first = opening[1].decode() if opening else ""
    if not opening or re.match(r"([\w.]+\s*(<-|=)\s*)?([\w.]*\(|[\[{])", first):
        return True
    cells = _split(first)
    if any(map(is_word, cells)):
        return False
    last = data[-2 * len(opening[0]) - 4096 :].strip().splitlines()[-1:]
    return first.rstrip().endswith(",") or not last or len(_split(last[0].decode(errors="ignore"))) < len(cells)


def _is_wrapped_list(lines: list[str], rows: list[list[str]]) -> bool:
    """Whether several lines of numbers are one wrapped list: they end in commas, or the last is shorter."""
    if len(rows[-1]) < len(rows[0]) and not any("\t" in line for line in lines):
        return True
    carried = [line.rstrip().endswith(",") for line in lines]
    return all(carried[:-1]) and (not carried[-1] or max(map(len, rows)) == 1)


def _split(line: str) -> list[str]:
    line = re.sub(r"(?<=[<>≤≥])\s+", "", line.strip(" ").rstrip(",;"))
    for mark in "\t;":
        if mark in line:
            return [cell.strip() for cell in line.split(mark)]
    if is_number(line):
        return [line]
    spaced = [cell.rstrip(",") for cell in line.split()]
    # Without a full stop anywhere, a comma between digits is a decimal comma.
    if "," not in line or ("." not in line and not any(map(is_word, spaced))):
        return spaced
    return [part for cell in line.split(",") for part in ([cell.strip()] if is_number(cell) else cell.split() or [""])]

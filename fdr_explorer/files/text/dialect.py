"""Which separator a text table uses, and how its lines split."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from fdr_core.notes import quoted
from fdr_explorer.files.cells import is_number, is_word
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.layout.rows import Row, is_blank, is_comment
from fdr_explorer.files.options import SEPARATORS

_ONE_COLUMN = SEPARATORS["none"]
_SNIFFED_CHARACTERS = 20_000
_WORD_OR_QUOTED = re.compile(r'"((?:[^"]|"")*)"(?=\s|$)|(\S+)')

# A list of genes in one cell can pass the default of 128 kB, and the limit cannot be set per reader.
csv.field_size_limit(max(2**30, csv.field_size_limit()))


@dataclass(frozen=True)
class Dialect:
    separator: str
    quoted: bool = True
    padded: bool = False
    """Whether a space may stand between a separator and an opening quote."""

    @property
    def is_spaces(self) -> bool:
        return self.separator.startswith(" ")

    @property
    def name(self) -> str:
        return next((name for name, mark in SEPARATORS.items() if mark == self.separator), self.separator)

    @property
    def fact(self) -> str:
        if self.separator == _ONE_COLUMN:
            return "one column of text"
        return f"{'space' if self.is_spaces else self.name}-separated text"

    def records(self, lines: Iterable[str], *, strict: bool = False) -> Iterator[tuple[int, Row]]:
        """Each record with the number of the line that it ends on. A strict reader raises csv.Error."""
        if self.is_spaces:
            yield from enumerate(map(self._split_at_spaces, lines), 1)
            return
        reader = csv.reader(
            # A stray quote in a comment must not swallow the lines after it.
            (line.replace('"', "'") if line.startswith("#") and line.count('"') % 2 else line for line in lines),
            delimiter=self.separator,
            quoting=csv.QUOTE_MINIMAL if self.quoted else csv.QUOTE_NONE,
            skipinitialspace=self.padded,
            strict=strict,
        )
        for row in reader:
            yield reader.line_num, row

    def _split_at_spaces(self, line: str) -> Row:
        if self.separator != " ":
            return re.split(r"\s{2,}|\t", line.strip())
        return [bare or inner.replace('""', '"') for inner, bare in _WORD_OR_QUOTED.findall(line)]


def find_dialect(lines: Sequence[str], separator: str | None) -> Dialect:
    if separator is not None and separator not in SEPARATORS and not re.fullmatch(r"[\t !#-/:-@^_|~]", separator):
        raise TableError(f"The separator must be one of {', '.join(SEPARATORS)}, not {quoted(separator)}.")
    mark = SEPARATORS.get(separator, separator) if separator else _best_separator(lines)
    dialect = Dialect(mark, padded=any(f'{mark} "' in line for line in lines))
    # Tab-separated files are seldom quoted, so there a quote that breaks the rules is just a character.
    if mark == "\t" and not _quotes_are_sound(lines, dialect):
        return replace(dialect, quoted=False)
    return dialect


def _quotes_are_sound(lines: Sequence[str], dialect: Dialect) -> bool:
    try:
        return sum(1 for _ in dialect.records(lines, strict=True)) > len(lines) / 2
    except csv.Error:
        return False


def _best_separator(lines: Sequence[str]) -> str:
    """Choose the separator that leaves the most decimal numbers whole.

    In a tie, take the least likely to be in a cell.
    """
    filled = [line for line in lines if line.strip() and not is_comment([line])]
    enough = max(3, min(60, _SNIFFED_CHARACTERS // max(map(len, filled), default=1)))
    sample = filled if len(filled) <= 2 * enough else [*filled[:enough], *filled[-enough:]]
    marks = [mark for mark in SEPARATORS.values() if any(mark in line.strip("\r\n") for line in sample)]
    scores = {mark: _score(sample, Dialect(mark)) for mark in (*marks, _ONE_COLUMN)}
    others = [mark for mark in (_ONE_COLUMN, *marks) if mark != "," and all(scores[mark][:2])]
    if "," in marks and others and _commas_are_decimal(sample):
        marks.remove(",")
    plain = [mark for mark in marks if not mark.startswith(" ")]
    # Spaces also split titles and descriptions, so they are the last resort.
    if with_decimals := [mark for mark in plain if all(scores[mark][:2])]:
        return max(with_decimals, key=scores.__getitem__)
    # With no decimals to go by, as with 1,0 under a header id,p, an even split of every line decides.
    if even := [mark for mark in plain if _splits_header_too(sample, Dialect(mark))]:
        return even[0]
    return max((_ONE_COLUMN, *marks), key=scores.__getitem__)


def _commas_are_decimal(lines: Sequence[str]) -> bool:
    """Whether commas between digits are decimal commas, as in 4,9E-02.

    They are separators instead if the header has a comma too and the text before the first one differs in every row.
    """
    with_commas = [line for line in lines if re.search(r"\d,\d|^,\d", line)]
    if len(with_commas) <= sum("," in line for line in lines) / 3 or any(
        re.search(r"\d\.\d", line) for line in with_commas
    ):
        return False
    firsts = [line.partition(",")[0].strip() for line in with_commas]
    return not (_splits_header_too(lines, Dialect(",")) and len(set(firsts)) == len(firsts))


def _score(lines: Sequence[str], dialect: Dialect) -> tuple[bool, bool, bool, int, int]:
    rows = [row for _, row in dialect.records(lines) if not is_blank(row)]
    with_numbers = [row for row in rows if any(map(is_number, row))] or rows
    if not rows:
        return False, False, False, 0, 0
    width, count = Counter(len(row) for row in reversed(with_numbers)).most_common(1)[0]
    even = [row for row in with_numbers if len(row) == width]
    decimals = sum(is_number(cell) and not cell.strip().lstrip("-").isdecimal() for row in even for cell in row)
    splits = width > 1 or dialect.separator == _ONE_COLUMN
    headed = any(len(row) in (width, width - 1) and all(is_word(c) or not c for c in row) for row in rows)
    values = sum(bool(cell.strip()) and not is_word(cell) for row in even for cell in row)
    return splits and decimals > 0, splits and count > len(with_numbers) / 2, headed and values > 0, decimals, count


def _splits_header_too(lines: Sequence[str], dialect: Dialect) -> bool:
    rows = [row for _, row in dialect.records(lines)]
    width = len(rows[-1])
    even = [row for row in rows if len(row) == width]
    return width > 1 and len(even) > len(rows) / 2 and not any(map(is_number, even[0]))

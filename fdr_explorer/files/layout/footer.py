"""Tells footnotes from the last rows of data."""

import re
from collections.abc import Sequence

from fdr_explorer.files.cells import is_missing, is_number
from fdr_explorer.files.layout.finding import Layout
from fdr_explorer.files.layout.rows import Row, is_blank

TAIL_ROWS = 40

SUMMARY_NAME = re.compile(r"\s*(grand )?(total|sum|mean|average|median|count|n|summe|gesamt)\s*:?\s*", re.IGNORECASE)

_MARK = re.compile(r"\s*(#(?!\d)|[*†‡§©]|```|(notes?|source|abbreviations?|legend)\s*[:.]|[a-z][.)]\s)", re.IGNORECASE)


def count_footer_rows(tail: Sequence[Row], layout: Layout) -> int:
    """How many of the last rows are blank or footnotes."""
    kept = len(tail)
    for i in range(len(tail) - 1, -1, -1):
        # In a table that is double-spaced, a blank row sets nothing apart.
        blanks = [is_blank(row) for row in tail[: i + 1]]
        apart = any(blanks[-6:]) and not any(blanks[:-6]) and sum(blanks) < 3 and i > sum(blanks)
        if not is_blank(tail[i]) and not _is_footnote(tail[i], layout, apart):
            break
        kept = i
    return len(tail) - kept


def _is_footnote(row: Row, layout: Layout, apart: bool) -> bool:
    body, filled = layout.body, [cell.strip() for cell in row if cell.strip()]
    if is_missing(filled[0]) or is_number(filled[0]):
        return False
    if apart and body.width > 1 and SUMMARY_NAME.fullmatch(filled[0]):
        return True
    marked, cells = bool(_MARK.match(filled[0])), body.over_numbers(row)
    is_prose = len(re.findall(r"[^\W\d_]{2,}", " ".join(row))) >= 3
    if len(row) != body.width and marked:
        return True
    # A row of several words and a final number may be a malformed test, which must be refused and not dropped.
    if len(row) != body.width and is_prose and not is_number(filled[-1]):
        return sum(map(is_number, cells)) <= len(body.numeric) / 2 and (len(row) == 1 or apart or not _wordy(layout))
    if any(is_number(cell) or is_missing(cell) for cell in cells):
        return False
    if body.width == 1:
        return marked or is_prose
    is_remark = is_prose or bool(re.search(r"\s.*[:=<]|[:=<].*\s|\s.*\.$", filled[0]))
    return (
        marked or (apart and (len(filled) == 1 or is_prose)) or (len(filled) == 1 and is_remark and not _wordy(layout))
    )


def _wordy(layout: Layout) -> bool:
    """Whether the table's own first cells have several words, as pathways do."""
    cells = layout.body.column(0)
    return sum(" " in cell for cell in cells) > len(cells) / 4

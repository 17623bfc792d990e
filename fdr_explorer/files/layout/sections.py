"""Finds the comparisons that share a sheet: under titles above columns or rows, or as tables with their own headers."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from textwrap import shorten

import numpy as np
import pyarrow as pa

from fdr_core.arrays import Bools, Ints
from fdr_explorer.files.cells import is_number, is_word
from fdr_explorer.files.layout.finding import Layout
from fdr_explorer.files.layout.rows import Row, is_blank
from fdr_explorer.files.names import names_a_test, read_name, without_repeat_number
from fdr_explorer.files.table import Block

_MOST_BLOCKS = 1000


def spans_of(layout: Layout) -> list[str]:
    """The title that stands over each column, if the header repeats names under several."""
    named, titles = [name for name in layout.names if name], [cell.strip() for cell in layout.above]
    spans = [""] * len(layout.names)
    if len(set(named)) < len(named) and sum(map(bool, titles)) > 1:
        for j, title in enumerate(titles[: len(spans)]):
            spans[j:] = [title or spans[j]] * (len(spans) - j)
        return spans
    starts = _starts_of_lists(layout.names)
    for number, j in enumerate(starts, 1):
        spans[j:] = [f"List {number}"] * (len(spans) - j)
    return spans


def _starts_of_lists(header: Sequence[str]) -> list[int]:
    """Where each of several untitled tables begins, if they stand side by side under the same names."""
    bare = [without_repeat_number(name) for name in header]
    uses = Counter(bare)
    first = next((name for name in bare if name and uses[name] > 1), None)
    starts = [j for j, name in enumerate(bare) if name == first]
    lists = [[name for name in bare[a:b] if name and uses[name] > 1] for a, b in pairwise([*starts, len(bare)])]
    alike = bool(starts) and header[starts[0]] == first and all(one == lists[0] for one in lists)
    return starts if alike and len(lists[0]) > 1 and any(map(names_a_test, lists[0])) else []


def blocks_of(columns: Sequence[pa.ChunkedArray], layout: Layout, repeats: Ints, kept: Bools) -> tuple[Block, ...]:
    """Split the rows into titled blocks, if each repeat of the header has a title before it.

    The blocks' row numbers count only the `kept` rows.
    """
    if not 0 < repeats.size < _MOST_BLOCKS:
        return ()
    rows = np.flatnonzero(kept)
    starts = np.searchsorted(rows, repeats).tolist()
    titles = [_title(layout.above) or "Block 1"]
    for start in starts:
        titles.append(_title([column[int(rows[start - 1])].as_py() for column in columns]) if start else "")
    edges = zip([0, *starts], [*(start - 1 for start in starts), rows.size], strict=True)
    blocks = tuple(Block(title, *edge) for title, edge in zip(titles, edges, strict=True))
    return blocks if all(block.title and block.stop > block.start for block in blocks) else ()


def _title(row: Row) -> str:
    filled = [cell.strip() for cell in row if cell.strip()]
    return filled[0].lstrip("# ") if len(filled) == 1 and is_word(filled[0]) else ""


_MOST_ROWS = 20_000
_LONGEST_TITLE = 50


@dataclass(frozen=True)
class Section:
    title: str
    header: int
    """The index of its header among the sheet's rows."""
    stop: int


def sections_with_p_values(rows: Sequence[Row]) -> list[Section]:
    """Find the separate tables on a sheet that have p-values.

    The list is empty if the sheet can be read as one table, as when its header only repeats.
    """
    if len(rows) > _MOST_ROWS:
        return []
    edges = [-1, *(i for i, row in enumerate(rows) if is_blank(row)), len(rows)]
    found = [_section(rows, start + 1, stop) for start, stop in pairwise(edges) if stop - start > 2]
    sections = [section for section in found if section]
    with_p = [section for section in sections if _p_columns(rows[section.header])]
    headers = [rows[section.header] for section in sections]
    clash = (
        is_word(other[j])
        for s in with_p
        for j in _p_columns(rows[s.header])
        for other in headers
        if other != rows[s.header]
    )
    return with_p if any(clash) or any(rows[s.header] != rows[with_p[0].header] for s in with_p) else []


def _section(rows: Sequence[Row], start: int, stop: int) -> Section | None:
    """A run of rows as a table, if it has a row of names, under at most two titles, and then numbers."""
    first = next((i for i in range(start, min(stop, start + 4)) if _holds_data(rows[i])), start)
    names = [cell for cell in rows[first - 1] if cell.strip()] if first > start else []
    if len(names) < 2:
        return None
    title = next((cell.strip() for row in rows[start : first - 1] for cell in row if cell.strip()), "")
    return Section(f"{shorten(title, _LONGEST_TITLE, placeholder='…')} (row {first:,})".lstrip(), first - 1, stop)


def _holds_data(row: Row) -> bool:
    # A name such as p<.05 reads as a number.
    return any(is_number(cell) and not cell.startswith("p") for cell in row)


def _p_columns(header: Row) -> list[int]:
    return [j for j, name in enumerate(map(read_name, header)) if name.quantity == "p" and name.is_plain]

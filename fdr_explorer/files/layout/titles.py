"""The titles that set comparisons apart in one table: above groups of columns, or above blocks of rows."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pyarrow as pa

from fdr_core.arrays import Bools, Ints
from fdr_explorer.files.cells import is_word
from fdr_explorer.files.layout.finding import Layout
from fdr_explorer.files.layout.rows import Row
from fdr_explorer.files.names import names_a_test, without_repeat_number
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
    """The blocks, if each repeat of the header has a title before it. Their rows are counted among the `kept`."""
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

"""Helpers that the CSV and Excel writers share, for turning numbers into text and blocks of rows into bytes."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numpy as np
import orjson
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.arrays import Ints

T = TypeVar("T")
U = TypeVar("U")

BLOCK_CELLS = 300_000
FLOATS = (pa.float64(), pa.float32())
_THREADS = 2
_CELLS_PER_CALL = 10_000


def float_text(column: pa.Array) -> pa.Array:
    """Return each number as the shortest text that reads back exactly. orjson is several times faster than Arrow."""
    values = np.ascontiguousarray(column.to_numpy(zero_copy_only=False))
    listed = orjson.dumps(values, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1] + (b"," if values.size else b"")
    ends = np.flatnonzero(np.frombuffer(listed, np.uint8) == ord(",")) - np.arange(values.size)
    offsets = np.append(0, ends).astype(np.int32)
    text = pa.StringArray.from_buffers(values.size, pa.py_buffer(offsets), pa.py_buffer(listed.replace(b",", b"")))
    if (finite := np.isfinite(values)).all():
        return text
    # orjson writes NaN and infinities all as null, so take their text from Arrow.
    return pc.if_else(pa.array(finite), text, pc.replace_substring(column.cast(pa.string()), "nan", "NaN"))


def characters(text: pa.Array) -> tuple[pa.Buffer, Ints]:
    """Return the bytes of all cells joined together, and the offsets of the cells' boundaries within them."""
    _, offsets, data = text.buffers()
    edges = np.frombuffer(offsets, np.int32, len(text) + 1, 4 * text.offset)
    return (data or pa.py_buffer(b""))[edges[0] : edges[-1]], edges - edges[0]


def each_column(
    render: Callable[[pa.Array, T], pa.Array | pa.ChunkedArray],
    batch: Sequence[pa.ChunkedArray],
    flags: Sequence[T],
) -> list[pa.Array | pa.ChunkedArray]:
    """Call `render` on each column with its flag, and return the rendered columns.

    Short columns with the same type and flag are rendered in one call, since a call costs more than their cells.
    """
    n_rows, alike = len(batch[0]), defaultdict(list)
    for j, (column, flag) in enumerate(zip(batch, flags, strict=True)):
        alike[column.type, flag].append(j)
    rendered: dict[int, pa.Array | pa.ChunkedArray] = {}
    step = max(1, _CELLS_PER_CALL // max(1, n_rows))
    for (kind, flag), members in alike.items():
        for part in (members[start : start + step] for start in range(0, len(members), step)):
            joined = pa.chunked_array([chunk for j in part for chunk in batch[j].chunks], kind)
            cells = render(joined.combine_chunks(), flag)
            rendered |= {j: cells.slice(place * n_rows, n_rows) for place, j in enumerate(part)}
    return [rendered[j] for j in range(len(batch))]


def in_order(render: Callable[[T], U], blocks: Iterable[T]) -> Iterator[U]:
    """Render blocks in threads and yield them in order. Only a few are rendered ahead, so memory stays bounded."""
    pending: deque[Future[U]] = deque()
    with ThreadPoolExecutor(_THREADS) as pool:
        for block in blocks:
            pending.append(pool.submit(render, block))
            if len(pending) > _THREADS:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()

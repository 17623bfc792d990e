"""Chooses which points to draw when there are too many tests to draw them all."""

import numpy as np

from fdr_core.arrays import Floats, Ints, blocks
from fdr_explorer.figures.canvas import Canvas

MOST_POINTS = 400


def thin(start: int, stop: int, cut: int | None = None, most: int = MOST_POINTS) -> Ints:
    """Return about `most` indices in [start, stop): both ends, the neighbours of `cut`, and a spread between."""
    if stop - start <= most:
        return np.arange(start, stop)
    near = most // 10
    parts = [
        np.arange(start, start + near),
        np.arange(stop - near // 4, stop),
        np.linspace(start, stop - 1, most // 3),
        start - 1 + np.geomspace(near, stop - start, most // 3),
    ]
    if cut is not None and start <= cut <= stop:
        parts.append(np.arange(max(start, cut - near), min(stop, cut + near)))
    return np.unique(np.rint(np.concatenate(parts)).astype(np.int64))


def visible(x: Floats, y: Floats, canvas: Canvas) -> Ints:
    """Return the indices of the points to draw: one per cell of a grid too fine for the eye to resolve further."""
    known = np.isfinite(x) & np.isfinite(y)
    if np.count_nonzero(known) <= canvas.most_points:
        return np.flatnonzero(known)
    n_columns, n_rows = int(min(canvas.widths[-1], 850) / canvas.grain), int(380 / canvas.grain)
    ends = [(v.min(initial=np.inf, where=known), v.max(initial=-np.inf, where=known)) for v in (x, y)]
    first, last = np.full(n_columns * n_rows, x.size), np.full(n_columns, -1)
    for block in blocks(x.size):
        at = block.start + np.flatnonzero(known[block])
        columns, rows = (
            ((values[at] - low) / (high - low or 1.0) * (count - 1)).astype(np.intp)
            for values, (low, high), count in zip((x, y), ends, (n_columns, n_rows), strict=True)
        )
        np.minimum.at(first, columns * n_rows + rows, at)
        # Tests come strongest first, so also keep each column's last point, which shows the cloud's lower edge.
        np.maximum.at(last, columns, at)
    return np.union1d(first[first < x.size], last[last >= 0])

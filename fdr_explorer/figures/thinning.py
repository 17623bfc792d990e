"""Chooses which points to draw when there are too many tests to draw them all."""

from collections.abc import Sequence

import numpy as np

from fdr_core.arrays import Floats, Ints, blocks
from fdr_explorer.figures.canvas import Canvas

MOST_POINTS = 400
_COARSER = 1.12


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


def one_per_cell(x: Floats, y: Floats, frame: Sequence[float], cells: Sequence[float]) -> Ints:
    """Lay a grid of `cells` (columns, rows) over `frame` (x0, x1, y0, y1), and return each cell's first point.

    Points outside the frame, or with NaN, are left out.
    """
    (left, right, bottom, top), (n_columns, n_rows) = frame, (max(1, int(count)) for count in cells)
    first = np.full((n_columns + 1) * (n_rows + 1), x.size)
    for block in blocks(x.size):
        xs, ys = x[block], y[block]
        at = np.flatnonzero((xs >= left) & (xs <= right) & (ys >= bottom) & (ys <= top))
        columns = ((xs[at] - left) / (right - left or 1.0) * n_columns).astype(np.intp)
        rows = ((ys[at] - bottom) / (top - bottom or 1.0) * n_rows).astype(np.intp)
        np.minimum.at(first, columns * (n_rows + 1) + rows, block.start + at)
    return np.sort(first[first < x.size])


def within_budget(
    x: Floats, y: Floats, layers: Sequence[Ints], frame: Sequence[float], pixels: Sequence[float], most: int
) -> Ints:
    """Return at most `most` of the points in `layers`, each layer thinned on the finest grid that allows it.

    A point with no neighbour of its own layer is always kept. `pixels` is the frame's width and height.
    """
    # Taking each cell's strongest test would line the points up along the cells' upper edges.
    kept = mixed = [layer[np.argsort(layer * 2654435761 % 2**32)] for layer in layers]
    points, grain = [(x[layer], y[layer]) for layer in mixed], 1.0
    while sum(layer.size for layer in kept) > max(most, 4 * len(layers)):
        grain *= max(_COARSER, min(2.0, (sum(layer.size for layer in kept) / most) ** 0.25))
        cells = [length / grain for length in pixels]
        kept = [layer[one_per_cell(*xy, frame, cells)] for layer, xy in zip(mixed, points, strict=True)]
    return np.sort(np.concatenate(kept))


def visible(x: Floats, y: Floats, canvas: Canvas) -> Ints:
    """Return the indices of the points to draw: one per cell of a grid too fine for the eye to resolve further."""
    known = np.isfinite(x) & np.isfinite(y)
    if np.count_nonzero(known) <= canvas.most_points:
        return np.flatnonzero(known)
    frame = canvas.view or [end for v in (x[known], y[known]) for end in (v.min(), v.max())]
    return one_per_cell(x, y, frame, (min(canvas.widths[-1], 850) / canvas.grain, canvas.height(380) / canvas.grain))

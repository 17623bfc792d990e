"""Finds a place for each label near its point, so that no two labels or leader lines touch. All lengths are pixels.

Each label has the same set of candidate places around its point, and each place has a cost: its distance, and the data
that it covers. Labels take their cheapest free place in turn. One that finds none evicts others, which then look again.
"""

from collections import deque
from collections.abc import Iterable, Mapping

import numpy as np

from fdr_core.arrays import Bools, Floats, Ints

_DISTANCES = np.repeat([5.0, 12, 21, 32, 46, 64, 88, 118, 155], 16)
_ANGLES = np.tile(np.radians([0, 180, 25, 155, 90, -25, -155, 50, 130, -90, -50, -130, 72, 108, -72, -108]), 9)
_DIRECTIONS = np.column_stack((np.cos(_ANGLES), np.sin(_ANGLES)))
_DISTANCE_COSTS = _DISTANCES / 20 + (_DISTANCES / 60) ** 2 + np.arange(_DISTANCES.size) % 16 / 100
_POINT_RADIUS = 3.0
_CELL = 2
_EVICTION_COST = 100.0
_MOST_TURNS = 40
_LEAST_GAIN = 3.0
_FAN_DISTANCE = 40


def place(
    anchors: Floats, halves: Floats, sizes: Floats, data: Floats, pinned: Mapping[int, tuple[float, float]]
) -> Floats:
    """Return the offset of each label's centre from its point, with y upwards, or NaN if it has no room.

    `anchors` are the points, by label and by width of the canvas, and `sizes` the plotting area at each width. `halves`
    are half the width and height of each label. `data` are points that are best left uncovered, at the first width.
    The `pinned` labels get the given offsets, as far as these lie in the plot, and the others make way.
    """
    # Each candidate's box just touches the circle of its distance.
    reach = np.clip(2.5 * _DIRECTIONS, -1, 1) * halves[:, None]
    offsets = _inside(_DIRECTIONS * _DISTANCES[:, None] + reach, anchors, halves, sizes)
    costs = _costs(anchors, halves, offsets, sizes, data)
    board = _Board(anchors, halves, offsets, costs)
    board.settle()
    if board.waiting:
        # Near labels wall a tight cluster in. From further away they can fan out around it.
        fanned = _Board(anchors, halves, offsets, costs + _EVICTION_COST * (_DISTANCES < _FAN_DISTANCE))
        fanned.settle()
        fanned.costs = costs
        fanned.settle(range(len(costs)))
        board = min(board, fanned, key=lambda one: len(one.waiting))
    board.fill()
    board.trade()
    if pinned:
        for label, offset in pinned.items():
            offsets[label] = _inside(np.array([[offset]]), anchors[[label]], halves[[label]], sizes)
        before, board = board.chosen, _Board(anchors, halves, offsets, board.costs)
        for label in pinned:
            board.put(label, 0)
        board.costs = np.where(board.blocks.any(axis=0), np.inf, board.costs)
        # The others stay where they were if they can, so that one dragged label does not shuffle all.
        for label in np.flatnonzero(before >= 0).tolist():
            if label not in pinned and np.isfinite(board.costs[label, before[label]]):
                board.put(label, before[label])
        board.fill()
    return np.where(board.chosen[:, None] >= 0, offsets[np.arange(len(offsets)), board.chosen], np.nan)


def _inside(offsets: Floats, anchors: Floats, halves: Floats, sizes: Floats) -> Floats:
    """Move each candidate into the plotting area, at every width."""
    low, high = halves + 1 - anchors.min(axis=1), (sizes - anchors).min(axis=1) - halves
    return np.clip(offsets, low[:, None], high[:, None])


def _costs(anchors: Floats, halves: Floats, offsets: Floats, sizes: Floats, data: Floats) -> Floats:
    """Return the cost of each label's candidates. It is infinite for those that cover a labelled point."""
    # By label, candidate, width, labelled point and axis.
    towards = (anchors.transpose(1, 0, 2) - anchors[:, :, None])[:, None]
    offset, half = offsets[:, :, None, None], halves[:, None, None, None] + _POINT_RADIUS
    (x, y), (dx, dy) = _xy(towards), _xy(offset)
    covers = ((np.abs(x - dx) < half[..., 0]) & (np.abs(y - dy) < half[..., 1])).any(axis=(2, 3))
    # A leader that runs through another labelled point could belong to either.
    along, length = x * dx + y * dy, np.hypot(dx, dy)
    passes = (np.abs(x * dy - y * dx) < _POINT_RADIUS * length) & (along > _POINT_RADIUS * length) & (along < length**2)
    covered = _covered(anchors[:, None, 0] + offsets, halves[:, None] + _POINT_RADIUS, sizes[0], data)
    costs = _DISTANCE_COSTS + 5.0 * (covered > 0) + 1.5 * np.sqrt(covered) + 2.0 * passes.any(axis=(2, 3))
    return np.where(covers | (2 * halves > sizes.min(axis=0)).any(axis=1)[:, None], np.inf, costs)


def _covered(centres: Floats, halves: Floats, size: Floats, data: Floats) -> Ints:
    """Count the cells with data under each box, from a table of cumulative sums."""
    shape = (size // _CELL).astype(int) + 1
    cells = (data[((data >= 0) & (data <= size)).all(axis=1)] // _CELL).astype(int) + 1
    sums = np.zeros(shape + 1, dtype=np.int32)
    sums[cells[:, 0], cells[:, 1]] = 1
    sums = sums.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)
    (x0, y0), (x1, y1) = (
        _xy(np.clip(np.rint((centres + side * halves) / _CELL), 0, shape).astype(int)) for side in (-1, 1)
    )
    return sums[x1, y1] - sums[x0, y1] - sums[x1, y0] + sums[x0, y0]


def _xy(pairs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return pairs[..., 0], pairs[..., 1]


class _Board:
    """The labels that have a place so far, and the candidates that each of them blocks."""

    def __init__(self, anchors: Floats, halves: Floats, offsets: Floats, costs: Floats) -> None:
        self.anchors, self.halves, self.offsets, self.costs = anchors, halves, offsets, costs
        self.chosen = np.full(len(anchors), -1)
        self.blocks = np.zeros((len(anchors), *costs.shape), dtype=bool)

    @property
    def waiting(self) -> list[int]:
        """The labels that could have a place, but have none."""
        return np.flatnonzero((self.chosen < 0) & np.isfinite(self.costs).any(axis=1)).tolist()

    def put(self, label: int, candidate: int) -> None:
        self.chosen[label] = candidate
        self.blocks[label] = candidate >= 0 and self._blocked_by(label, candidate)
        self.blocks[label, label] = False

    def fill(self) -> None:
        """Place as many of the remaining labels as possible. If not all fit, the first ones count for more."""
        self.settle()
        waiting = deque(self.waiting)
        if not waiting:
            return
        best, tried = self.chosen.copy(), np.zeros(self.costs.shape)
        worth = 1 / (3 + np.arange(len(best)))
        for _ in range(_MOST_TURNS):
            label = waiting.popleft()
            blockers = self.blocks[:, label]
            # An eviction costs more each time that it is repeated, so two labels cannot evict each other for ever.
            loss = (1 + tried[label]) * (worth @ blockers) / worth[label]
            candidate = int(np.argmin(self.costs[label] + _EVICTION_COST * loss))
            for evicted in np.flatnonzero(blockers[:, candidate]).tolist():
                tried[label] += 0.5 * blockers[evicted]
                self.put(evicted, -1)
                waiting.appendleft(evicted)
            self.put(label, candidate)
            if worth @ (self.chosen >= 0) > worth @ (best >= 0):
                best = self.chosen.copy()
            if not waiting:
                break
        for label in np.flatnonzero(best != self.chosen).tolist():
            self.put(label, best[label])
        self.settle(range(len(best)))

    def trade(self) -> None:
        """Let each badly placed label take a place that one other blocks, if that lowers the cost of the two."""
        for label in np.flatnonzero(self.chosen >= 0).tolist():
            blockers, costs, own = self.blocks[:, label], self.costs[label], self.chosen[label]
            wanted = np.where(blockers.sum(axis=0) == 1, costs, np.inf)
            candidate = int(np.argmin(wanted))
            if (gain := costs[own] - wanted[candidate]) < _LEAST_GAIN:
                continue
            other = int(np.argmax(blockers[:, candidate]))
            self.put(label, candidate)
            free = self._free_costs(other)
            if free.min() - self.costs[other, self.chosen[other]] < gain:
                self.put(other, int(np.argmin(free)))
            else:
                self.put(label, own)

    def _free_costs(self, label: int) -> Floats:
        return np.where(self.blocks[:, label].any(axis=0), np.inf, self.costs[label])

    def settle(self, labels: Iterable[int] | None = None) -> None:
        """Move each of these labels, or of those without a place, to its cheapest free place."""
        for label in self.waiting if labels is None else labels:
            costs, now = self._free_costs(label), self.chosen[label]
            if costs.min() < (self.costs[label, now] if now >= 0 else np.inf):
                self.put(label, int(np.argmin(costs)))

    def _blocked_by(self, label: int, candidate: int) -> Bools:
        """Which candidates of all labels would touch this label or its leader, at any width."""
        # By width, label and candidate, with this label's point as the origin.
        x, y = _xy((self.anchors - self.anchors[label]).transpose(1, 0, 2)[:, :, None])
        (dx, dy), (w, h) = _xy(self.offsets), _xy(self.halves[:, None])
        (own_x, own_y), (own_w, own_h) = self.offsets[label, candidate], self.halves[label]
        end_x, end_y = x + dx, y + dy
        touches = (np.abs(end_x - own_x) < w + own_w) & (np.abs(end_y - own_y) < h + own_h)
        touches |= _enters(own_x, own_y, end_x, end_y, w, h) | _enters(dx, dy, own_x - x, own_y - y, own_w, own_h)
        # The leaders meet at these shares of their lengths, times `whole`. Under a marker, a crossing does not show.
        turn, length = own_x * dy - own_y * dx, np.hypot(own_x, own_y)
        own_share, share, whole = (x * dy - y * dx) * turn, (x * own_y - y * own_x) * turn, turn**2
        is_clear = (own_share * length > _POINT_RADIUS * whole) & (share * np.hypot(dx, dy) > _POINT_RADIUS * whole)
        touches |= is_clear & (own_share < whole) & (share < whole)
        return touches.any(axis=0)


def _enters(dx: Floats, dy: Floats, x: Floats, y: Floats, w: Floats, h: Floats) -> Bools:
    """Whether the line from the origin to (dx, dy) enters the box with centre (x, y) and half sizes (w, h)."""
    across, up = np.abs(dx), np.abs(dy)
    is_beside = (np.abs(x - dx / 2) < w + across / 2) & (np.abs(y - dy / 2) < h + up / 2)
    return is_beside & (np.abs(dx * y - dy * x) < w * up + h * across)

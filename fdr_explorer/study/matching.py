"""Matches the features (such as genes) of several comparisons by their identifiers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, cast

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.arrays import Ints
from fdr_core.notes import quoted
from fdr_explorer.columns.reading import Reading
from fdr_explorer.files.cells import MISSING
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.table import in_one_chunk, take
from fdr_explorer.study.computed import Comparison

MOST_CELLS = 50_000_000


@dataclass(frozen=True, eq=False)
class Matched:
    """Every feature of some comparisons, with its row in each."""

    comparisons: Sequence[Comparison]
    names: pa.ChunkedArray
    rows: Ints
    """For each feature (row) and comparison (column), the feature's row in that comparison's table, or -1."""
    n_ambiguous: int = 0
    """The number of rows left unmatched because their identifier is empty or repeats within their comparison."""
    ambiguous_example: str = ""

    @property
    def size(self) -> int:
        return len(self.rows)

    @property
    def n_in_all(self) -> int:
        return int((self.rows >= 0).all(axis=1).sum())

    @property
    def n_in_several(self) -> int:
        return int(((self.rows >= 0).sum(axis=1) > 1).sum())

    def names_of(self, features: Ints) -> list[str]:
        return [name or "(no name)" for name in take(self.names, features).to_pylist()]

    def gather(self, by_row: Callable[[Comparison], Any], absent: Any) -> Any:
        """Collect each comparison's per-row values into a matrix of features by comparisons, with `absent` in gaps."""
        matrix = np.full(self.rows.shape, absent)
        for j, comparison in enumerate(self.comparisons):
            present = self.rows[:, j] >= 0
            matrix[present, j] = by_row(comparison)[self.rows[present, j]]
        return matrix


def share_rows(comparisons: Sequence[Comparison]) -> bool:
    """Whether the comparisons are columns of one table, so that their rows match without comparing identifiers."""
    first = comparisons[0].reading
    return all(
        c.reading.table is first.table and c.reading.identifier == first.identifier and c.group is None
        for c in comparisons
    )


def match_features(comparisons: Sequence[Comparison]) -> Matched:
    if share_rows(comparisons):
        first = comparisons[0].reading
        rows = np.arange(first.table.n_rows, dtype=np.int32)
        names = (
            pa.chunked_array([first.feature_names(rows)])
            if first.identifier is None
            else first.table.text(first.identifier)
        )
        return Matched(comparisons, names, np.broadcast_to(rows[:, None], (rows.size, len(comparisons))))
    own_rows = [comparison.rows for comparison in comparisons]
    names_in = lru_cache(1)(_trimmed_names)
    identifiers = [names_in(_with_names(c)).take(rows) for c, rows in zip(comparisons, own_rows, strict=True)]
    encoded = pc.dictionary_encode(
        pa.chunked_array([chunk for ids in identifiers for chunk in ids.chunks])
    ).combine_chunks()
    codes = np.split(encoded.indices.to_numpy().astype(np.int64), np.cumsum([rows.size for rows in own_rows])[:-1])
    blank = pc.is_in(encoded.dictionary, pa.array(sorted(MISSING - {"NA"}))).to_numpy(zero_copy_only=False)
    n_names, keys, n_alone = len(encoded.dictionary), [], 0
    for own in codes:
        _, inverse, uses = np.unique(own, return_inverse=True, return_counts=True)
        alone = (uses[inverse] > 1) | blank[own]
        keys.append(np.where(alone, n_names + n_alone + np.cumsum(alone) - 1, own))
        n_alone += int(alone.sum())
    used, first_use = np.unique(np.concatenate(keys), return_index=True)
    if used.size * len(comparisons) > MOST_CELLS:
        raise TableError(f"{used.size:,} features in {len(comparisons):,} comparisons are too many to line up.")
    order = np.argsort(first_use)
    feature_of = np.argsort(order)
    matrix = np.full((used.size, len(comparisons)), -1, dtype=np.int32)
    for j, key in enumerate(keys):
        matrix[feature_of[np.searchsorted(used, key)], j] = own_rows[j]
    names = encoded.dictionary.take(np.concatenate(codes)[first_use[order]])
    example = names[int(np.argmax(used[order] >= n_names))].as_py() if n_alone else ""
    return Matched(comparisons, pa.chunked_array([names]), matrix, n_alone, example)


def _with_names(comparison: Comparison) -> Reading:
    if comparison.reading.identifier is None:
        raise TableError(
            f"{quoted(comparison.name)} has no column of names, so its rows cannot be matched with others."
        )
    return comparison.reading


def _trimmed_names(reading: Reading) -> pa.ChunkedArray:
    """All of an input's identifiers in one chunk, from which each of its groups can be taken quickly."""
    cells = reading.table.text(cast(int, reading.identifier))
    return in_one_chunk(pc.utf8_trim_whitespace(pc.fill_null(cells, "")))

"""Which column splits a table into groups, and each row's group."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.analysis.prepared import NO_GROUP, Groups
from fdr_core.arrays import Ints
from fdr_core.notes import quoted
from fdr_explorer.files import names
from fdr_explorer.files.cells import is_missing, is_word
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.table import Table

_MOST_GROUPS = 50_000
_EXAMINED_COLUMNS = 60


def read_groups(table: Table, index: int | None) -> Groups | None:
    if index is None:
        return None
    labels = pc.utf8_trim_whitespace(pc.fill_null(table.text(index), ""))
    encoded = pc.dictionary_encode(labels).combine_chunks()
    if len(encoded.dictionary) > _MOST_GROUPS:
        raise TableError(
            f"Column {quoted(table.labels[index])} has {len(encoded.dictionary):,} different values, and at most "
            f"{_MOST_GROUPS:,} groups can be analysed. Is it an identifier?"
        )
    return Groups(encoded.indices.to_numpy(), tuple(label or NO_GROUP for label in encoded.dictionary.to_pylist()))


def stacking_column(table: Table, identifier: int | None, within: int | None = None) -> int | None:
    """A column that splits the table, or each group of column `within`, into analyses of the same features."""
    return table.keep(("stacking", identifier, within), lambda: _find_stacking(table, identifier, within))


def _find_stacking(table: Table, identifier: int | None, within: int | None) -> int | None:
    named = [i for i, name in enumerate(table.names) if names.matches(names.GROUPS, name) and i != identifier]
    if identifier is None:
        return next((i for i in named if within is None and _has_groups_of_one_size(table, i)), None)
    others = (i for i in range(min(len(table.names), _EXAMINED_COLUMNS)) if i not in named and i != identifier)
    candidates = [*named, *(i for i in others if _may_label_groups(table, i, identifier))]
    if not candidates:
        return None
    # All rows of a few features show the pattern as well as the whole table would.
    some = pa.array([cell for cell in set(table.sample(identifier)) if not is_missing(cell)], pa.string())
    rows = np.flatnonzero(pc.is_in(table.text(identifier), some).to_numpy())
    if rows.size == len(some):
        return None
    features = _codes(table, identifier, rows)
    if within is not None:
        in_group = features + rows.size * _codes(table, within, rows).astype(np.int64)
        _, features = np.unique(in_group, return_inverse=True)
    return next((i for i in candidates if _stacks(features, _codes(table, i, rows), i in named)), None)


def _codes(table: Table, index: int, rows: Ints) -> Ints:
    return pc.dictionary_encode(pc.fill_null(table.text(index, rows), "")).combine_chunks().indices.to_numpy()


def _has_groups_of_one_size(table: Table, index: int) -> bool:
    sizes = pc.value_counts(table.text(index)).field("counts").to_numpy()
    return bool(1 < sizes.size <= table.n_rows / 2 and sizes.min() == sizes.max())


def _may_label_groups(table: Table, index: int, identifier: int) -> bool:
    sample = table.sample(index)
    # Two columns of the same names are the members of pairs.
    if any(map(is_word, set(sample) & set(table.sample(identifier)))):
        return False
    return 1 < len(set(sample)) <= len(sample) / 2 and not names.names_numbers(table.names[index])


def _stacks(features: Ints, groups: Ints, named_as_group: bool) -> bool:
    n_features, n_groups = int(features.max()) + 1, int(groups.max()) + 1
    repeats = np.unique(features.astype(np.int64) * n_groups + groups, return_counts=True)[1]
    if not 1 < n_groups <= features.size / 2 or repeats.size == n_features:
        return False
    if named_as_group:
        return True
    # Marker lists hold different features in each group, so the grid need not be full.
    once_each = repeats.size >= 0.98 * features.size and repeats.size >= max(1.5, 0.4 * n_groups) * n_features
    return once_each or (repeats.size == n_features * n_groups and repeats.min() == repeats.max())

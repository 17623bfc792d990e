"""Which column splits a table into groups, and each row's group."""

import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.analysis.prepared import NO_GROUP, Groups
from fdr_core.notes import quoted
from fdr_explorer.files import names
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.table import Table

_MOST_GROUPS = 50_000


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


def find_group(table: Table) -> list[int]:
    return [i for i, name in enumerate(table.names) if names.matches(names.GROUPS, name)]


def stacking_column(table: Table, identifier: int | None) -> int | None:
    """A column that splits the table into analyses of the same features."""
    for index in find_group(table):
        sizes = pc.value_counts(table.text(index)).field("counts").to_numpy()
        if index == identifier or not 1 < sizes.size <= table.n_rows / 2:
            continue
        if identifier is None:
            # Without names, only groups of one size suggest it.
            stacked = sizes.min() == sizes.max()
        else:
            pairs = pa.table({"group": table.text(index), "feature": table.text(identifier)})
            n_pairs = pairs.group_by(["group", "feature"]).aggregate([]).num_rows
            stacked = n_pairs > pc.count_distinct(pairs["feature"]).as_py()
        if stacked:
            return index
    return None

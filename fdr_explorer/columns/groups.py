"""Reads the columns of labels that split a table: into groups, or into blocks of correlated tests."""

import numpy as np
import pyarrow.compute as pc

from fdr_core.analysis.prepared import NO_GROUP, Groups
from fdr_core.arrays import Ints
from fdr_core.notes import quoted
from fdr_core.weights.covariate import block_codes
from fdr_explorer.files.cells import MISSING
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


def read_blocks(table: Table, index: int, rows: Ints | None = None) -> Ints:
    """The block of each row, or of these `rows`; -1 where its label is missing."""
    encoded = pc.dictionary_encode(pc.utf8_trim_whitespace(pc.fill_null(table.text(index, rows), ""))).combine_chunks()
    labels = np.array([None if label in MISSING else label for label in encoded.dictionary.to_pylist()], dtype=object)
    return block_codes(labels)[encoded.indices.to_numpy()]

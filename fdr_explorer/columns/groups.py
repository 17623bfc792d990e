"""Reads the columns of labels that sort a table's rows: into groups, blocks of correlated tests, or genes."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.analysis import NO_GROUP, GeneLabels, Groups
from fdr_core.arrays import Ints
from fdr_core.caching import cached
from fdr_core.notes import quoted
from fdr_core.weights import block_codes
from fdr_explorer.columns.evidence.identifiers import stacking_column
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.files.cells import MISSING
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.table import Table

_MOST_GROUPS = 50_000
_EXAMINED_COLUMNS = 60
_ROWS_FOR_A_GLANCE = 20_000
_FEWEST_GENES = 10
_SHARE_REPEATED = 0.1
_NAMES_GENES = re.compile(r"((gene|protein)s?(id|name|group|accession)?|symbol)s?$")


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


@cached
def read_genes(table: Table, index: int) -> GeneLabels:
    """The gene of each row. An empty cell, or one such as NA or a dash, names none."""
    return GeneLabels(_gene_codes(table.text(index)))


def _gene_codes(cells: pa.ChunkedArray) -> Ints:
    labels = pc.utf8_trim_whitespace(cells)
    encoded = pc.dictionary_encode(pc.if_else(pc.is_in(labels, pa.array(sorted(MISSING))), None, labels))
    return pc.fill_null(encoded.combine_chunks().indices, -1).to_numpy()


def unit_named_by(table: Table, index: int) -> str | None:
    """Return "gene" or "protein" if the column's header says that it holds such names, and otherwise None."""
    names = (re.sub(r"[\W_]", "", name.lower()) for name in (table.names[index], *table.names[:_EXAMINED_COLUMNS]))
    own = next(names)
    # DEXSeq calls the gene a group, and its exons features.
    if own == "groupid" and "featureid" in names:
        return "gene"
    return (found[2] or "gene") if (found := _NAMES_GENES.search(own)) else None


def _describes_sets(table: Table, index: int) -> bool:
    """Whether a column counts or lists the genes of each test, as in an enrichment table."""
    name, cells = table.names[index].lower(), profile(table, index)
    n_lists = sum("," in cell or "/" in cell for cell in cells.examples)
    return name.endswith("genes") or (cells.is_numeric and name.endswith("s")) or n_lists > len(cells.examples) / 5


@cached
def repeating_genes(table: Table, group: int | None) -> int | None:
    """The column of gene or protein names that gives many genes several rows within one analysis, if any does."""
    n_genes = {}
    for index in range(min(len(table.names), _EXAMINED_COLUMNS)):
        if index == group or table.blocks or not unit_named_by(table, index) or _describes_sets(table, index):
            continue
        # Most tables have one row per gene, and checking the first rows spares reading the whole column.
        glance = _gene_codes(table.text(index, np.arange(min(table.n_rows, _ROWS_FOR_A_GLANCE))))
        if glance.max(initial=-1) + 1 == np.count_nonzero(glance >= 0):
            continue
        codes = read_genes(table, index).codes
        labelled, groups = codes >= 0, read_groups(table, group)
        if groups:
            pairs = codes.astype(np.int64) * len(groups.labels) + groups.codes
            sizes = np.unique(pairs[labelled], return_counts=True)[1]
        else:
            sizes = np.bincount(codes[labelled])
        repeats = sizes.size >= _FEWEST_GENES and sizes[sizes > 1].sum() >= _SHARE_REPEATED * table.n_rows
        # In stacked analyses a gene also repeats, once in each, but that is no reason to count by gene.
        if repeats and labelled.mean() > 0.5 and stacking_column(table, index, group) is None:
            n_genes[index] = sizes.size
    return max(n_genes, key=n_genes.__getitem__, default=None)

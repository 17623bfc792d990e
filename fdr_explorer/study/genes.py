"""Counting by gene: when to offer it, the genes' names, and how a file that is added takes it over."""

import contextlib
from collections.abc import Sequence
from typing import cast

import numpy as np

from fdr_core.analysis import Aggregation
from fdr_core.arrays import Ints
from fdr_core.errors import RefusalError
from fdr_explorer.columns.groups import read_genes, repeating_genes
from fdr_explorer.study.computed import Comparison, ComputedStudy
from fdr_explorer.study.definition import Input


def counted_like(earlier: Sequence[Input], added: Input, computed: ComputedStudy) -> Input:
    """Return the added input with the gene column by which the earlier ones are counted, if it has one of that name.

    A study is counted by gene in all its comparisons or in none. A position is not taken over, since in another
    table it may hold anything.
    """
    for source in earlier:
        # A file that cannot be read stays as it is, and the page then names the cause.
        with contextlib.suppress(RefusalError):
            if (index := computed.reading(source).columns["aggregate"]) is not None:
                name = computed.table(source).names[index]
                if name and (table := computed.table(added)).names.count(name) == 1:
                    return added.with_roles(aggregate=table.reference(table.names.index(name)))
    return added


def genes_on_offer(computed: ComputedStudy) -> dict[Input, int]:
    """Return the gene column to suggest for each input, for counting by gene.

    The result is empty unless every input has a column in which genes repeat, all lists are whole and trusted, no
    other choice rules it out, and it is not in use already.
    """
    if computed.decision.gene or Aggregation.obstacle(computed.study.settings, computed.decision.is_weighted):
        return {}
    found = {}
    for source, reading in zip(computed.study.inputs, computed.readings, strict=True):
        if (index := repeating_genes(reading.table, reading.columns["group"])) is None:
            return {}
        found[source] = index
    return found if all(r.is_sound and r.n_tests == r.size for r in computed.group_results if r.size) else {}


def gene_places(comparison: Comparison) -> Ints:
    """The place of each gene's strongest test, for the strongest gene first. It is empty unless genes are counted."""
    genes = comparison.result.aggregation
    return genes.genes.best_places if genes else np.arange(0)


def gene_names(comparison: Comparison, places: Ints) -> list[str]:
    """Return the gene name of each test at these places, or "" for a test without one."""
    table, index = comparison.reading.table, cast(int, comparison.reading.columns["aggregate"])
    rows = comparison.result.rows[places]
    cells = zip(table.cells(index, rows), read_genes(table, index).codes[rows], strict=True)
    return [cell.strip() if code >= 0 else "" for cell, code in cells]


def is_named_by_gene(comparison: Comparison) -> bool:
    """Whether the tests have no other names than those of their genes."""
    return comparison.reading.identifier == comparison.reading.columns["aggregate"] is not None

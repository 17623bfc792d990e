"""The sentences about an analysis that counts by gene: for the answer, for one test and for the methods paragraph."""

from collections.abc import Iterator
from typing import cast

from fdr_core import references
from fdr_core.analysis import Aggregation, GroupResult
from fdr_core.arrays import Ints
from fdr_core.notes import counted, quoted
from fdr_explorer.columns.groups import read_genes
from fdr_explorer.formatting import beside_limit, from_log10
from fdr_explorer.study.results import Comparison, Results
from fdr_explorer.wording.citing import Citations
from fdr_explorer.wording.significance import Significance, gene_noun

_MOST_NAMED = 8


def gene_names(comparison: Comparison, places: Ints) -> list[str]:
    """Return the gene name of each test at these indices of the result, or "" for a test without one."""
    table, index = comparison.reading.table, cast(int, comparison.reading.columns["aggregate"])
    rows = comparison.result.rows[places]
    cells = zip(table.cells(index, rows), read_genes(table, index).codes[rows], strict=True)
    return [cell.strip() if code >= 0 else "" for cell, code in cells]


def gene_counts(*groups: GroupResult) -> tuple[int, int]:
    """The number of significant genes, and of all genes, over some groups."""
    found = [(group.aggregation, group.settings.threshold) for group in groups if group.aggregation]
    return sum(genes.n_selected(threshold) for genes, threshold in found), sum(genes.n_genes for genes, _ in found)


def count(results: Results, *groups: GroupResult) -> str:
    """Return the count of significant genes as a phrase, such as "12 of 300 genes"."""
    n_selected, n_genes = gene_counts(*groups)
    return f"{n_selected:,} of {counted(n_genes, gene_noun(results.readings))}"


def reasons(comparison: Comparison, place: int) -> Iterator[str]:
    """Explain why a test is significant or not: first whether its gene is, and then the test within that gene."""
    result, gene = comparison.result, gene_noun([comparison.reading])
    aggregation, threshold, test = cast(Aggregation, result.aggregation), result.settings.threshold, result.at([place])
    columns, size = test.columns(logarithms=True), int(aggregation.genes.sizes[aggregation.genes.of_place[place]])
    name, is_selected = gene_names(comparison, test.places)[0], columns["aggregate_selected"][0]
    if not name:
        yield f"It has no {gene} named, so it counts as a {gene} of its own."
    else:
        yield f"It is {'the only test' if size == 1 else f'one of {size:,} tests'} of the {gene} {quoted(name, 60)}."
    adjusted = beside_limit(-columns["neg_log10_aggregate_adjusted_p"][0], threshold)[0]
    yield (
        f"The {gene}'s p-value is {from_log10(-columns['neg_log10_aggregate_p'][0])}, and adjusted over "
        f"{counted(aggregation.adjustment.n_tests, gene)} it is {adjusted}."
    )
    if not is_selected:
        yield f"So the {gene} is not significant, and none of its tests can be."
        return
    own, asked = beside_limit(aggregation.genes.log10_within_at(test.places)[0], aggregation.level_within(threshold))
    yield (
        f"So the {gene} is significant. Adjusted among its tests, this one has {own}, and it needs at most {asked}: "
        f"the threshold times the share of {gene}s that are significant."
    )


def before_adjusting(results: Results, cite: Citations) -> str:
    """The sentence of the methods paragraph on how the genes got their p-values."""
    gene, groups = gene_noun(results.readings), results.group_results
    columns = dict.fromkeys(r.table.labels[i] for r in results.readings if (i := r.columns["aggregate"]) is not None)
    n_alone = sum(group.aggregation.genes.n_unlabelled for group in groups if group.aggregation)
    alone = f"; {counted(n_alone, 'test')} without a {gene} counted as one each" * bool(n_alone)
    return (
        "The p-values of "
        f"{counted(sum(group.n_tests for group in groups), 'test')} were combined into one for each {gene} "
        f"(column {' or '.join(columns)}{alone}) by the Simes method {cite(references.SIMES)}, which assumes that "
        f"the tests of a {gene} are independent or positively correlated."
    )


def after_adjusting(results: Results, cite: Citations) -> Iterator[str]:
    """The sentences of the methods paragraph on the significant genes, and on the tests within them."""
    significance, threshold = Significance.of_study(results), results.study.settings.threshold
    gene = gene_noun(results.readings)
    if not (n_selected := gene_counts(*results.group_results)[0]):
        yield f"No {gene} had {significance.criterion}."
        return
    tested = [comparison for comparison in results.comparisons if comparison.result.size]
    each = ", ".join(f"{gene_counts(c.result)[0]:,} in {c.name}" for c in tested[:_MOST_NAMED])
    each = f" ({each})" * (1 < len(tested) <= _MOST_NAMED)
    yield (
        f"In all, {counted(n_selected, gene)} with {significance.criterion} "
        f"{'was' if n_selected == 1 else 'were'} considered significant{each}."
    )
    control = f", which controls the mean FDR within those {gene}s at {threshold:g}" * significance.trusted
    yield (
        f"Within each significant {gene}, the Benjamini-Hochberg procedure was applied to its tests at {threshold:g} "
        f"times the proportion of {gene}s that were significant{control} {cite(references.BENJAMINI_BOGOMOLOV)}."
    )

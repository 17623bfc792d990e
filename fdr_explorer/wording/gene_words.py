"""The sentences about an analysis that counts by gene: for the answer, for one test and for the methods paragraph."""

from collections.abc import Iterator, Sequence
from typing import cast

import numpy as np

from fdr_core import references
from fdr_core.analysis import Aggregation
from fdr_core.notes import counted, quoted
from fdr_explorer.formatting import beside_limit, from_log10
from fdr_explorer.study.computed import Comparison, ComputedStudy
from fdr_explorer.study.genes import gene_names
from fdr_explorer.wording import significance
from fdr_explorer.wording.citing import Citations

_MOST_NAMED = 8


def reasons(comparison: Comparison, place: int) -> Iterator[str]:
    """Explain why a test is significant or not: first whether its gene is, and then the test within that gene."""
    result, gene = comparison.result, comparison.decision.unit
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


def before_adjusting(computed: ComputedStudy, cite: Citations) -> str:
    """The sentence of the methods paragraph on how the genes got their p-values."""
    gene, groups = computed.decision.unit, computed.group_results
    columns = dict.fromkeys(r.table.labels[i] for r in computed.readings if (i := r.columns["aggregate"]) is not None)
    n_alone = sum(group.aggregation.genes.n_unlabelled for group in groups if group.aggregation)
    alone = f"; {counted(n_alone, 'test')} without a {gene} counted as one each" if n_alone else ""
    return (
        "The p-values of "
        f"{counted(sum(group.n_tests for group in groups), 'test')} were combined into one for each {gene} "
        f"(column {' or '.join(columns)}{alone}) by the Simes method {cite(references.SIMES)}, which assumes that "
        f"the tests of a {gene} are independent or positively correlated."
    )


def after_adjusting(computed: ComputedStudy, cite: Citations) -> Iterator[str]:
    """The sentences of the methods paragraph on the significant genes, and on the tests within them."""
    decision = computed.decision
    gene, threshold = decision.unit, decision.threshold
    if not (n_selected := decision.counts.n_found):
        yield f"No {gene} had {significance.criterion(decision)}."
        return
    tested = [comparison for comparison in computed.comparisons if comparison.result.size]
    each = ", ".join(f"{c.decision.counts.n_found:,} in {c.name}" for c in tested[:_MOST_NAMED])
    each = f" ({each})" if 1 < len(tested) <= _MOST_NAMED else ""
    yield (
        f"In all, {counted(n_selected, gene)} with {significance.criterion(decision)} "
        f"{'was' if n_selected == 1 else 'were'} considered significant{each}."
    )
    control = f", which controls the mean FDR within those {gene}s at {threshold:g}" if decision.trusted else ""
    yield (
        f"Within each significant {gene}, the Benjamini-Hochberg procedure was applied to its tests at {threshold:g} "
        f"times the proportion of {gene}s that were significant{control} {cite(references.BENJAMINI_BOGOMOLOV)}."
    )


def strongest(comparison: Comparison, count: int) -> dict[str, Sequence[object]]:
    """A table of the genes with the smallest p-values, by column. It is empty unless the tests are counted by gene."""
    result = comparison.result
    if not result.aggregation:
        return {}
    genes = result.aggregation.genes
    best = result.at(genes.best_places[:count])
    logs, n_selected = best.logarithms(), np.bincount(genes.of_place[result.selected], minlength=best.places.size)
    return {
        comparison.decision.unit.capitalize(): [name or "(no name)" for name in gene_names(comparison, best.places)],
        "Tests": genes.sizes[:count].tolist(),
        "Significant tests": n_selected[:count].tolist(),
        "p-value": list(map(from_log10, logs["aggregate_p"])),
        "Adjusted p (decides)": list(map(from_log10, logs["aggregate_adjusted_p"])),
        "Significant": ["yes" if selected else "no" for selected in best.columns()["aggregate_selected"]],
    }

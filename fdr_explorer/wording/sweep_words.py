"""The headline at each step of the threshold's slider."""

from dataclasses import replace

import numpy as np

from fdr_core.analysis import Sweep, depends_on_threshold
from fdr_explorer.study.results import Results
from fdr_explorer.study.selection import signs_by_row
from fdr_explorer.wording import answer
from fdr_explorer.wording.significance import Significance


def can_sweep(results: Results) -> bool:
    """Whether the count at another threshold is known without a new analysis."""
    return not any(map(depends_on_threshold, results.group_results))


def headlines(results: Results, thresholds: tuple[float, ...]) -> list[str]:
    """Return the headline that each threshold would give or, if that is not known, a sentence with no count."""
    significance = replace(Significance.of_study(results), trusted=results.trusted)
    if not can_sweep(results):
        waiting = {threshold: f"Let go to count at {significance.at(threshold).level}." for threshold in thresholds}
        return list((waiting | {results.study.settings.threshold: answer.headline(results)}).values())
    base, warning = answer.Counts.of(results), answer.unreliable(results)
    n_found, n_up, n_down, n_genes = np.zeros((4, len(thresholds)), dtype=np.int64)
    for comparison in results.comparisons:
        sweep = Sweep(comparison.result, np.array(thresholds))
        places = sweep.candidates
        n_found += sweep.n_significant(places)
        n_genes += sweep.n_passing
        if base.directions and (signs := signs_by_row(comparison)) is not None:
            signs = signs[comparison.result.rows[places]]
            n_up[:], n_down[:] = sweep.n_significant(places[signs > 0]), sweep.n_significant(places[signs < 0])
    counts = (
        replace(
            base,
            n_significant=int(found),
            directions=base.directions and (int(up), int(down)),
            genes=base.genes and (int(genes), base.genes[1]),
        )
        for found, up, down, genes in zip(n_found, n_up, n_down, n_genes, strict=True)
    )
    return [warning + answer.count_sentence(c, significance.at(t)) for c, t in zip(counts, thresholds, strict=True)]

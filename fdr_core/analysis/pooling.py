"""Adjusts several groups or comparisons as one family. Each keeps its own rows and notes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fdr_core.analysis.adjusted import Adjustment
from fdr_core.analysis.aggregation import Aggregation
from fdr_core.analysis.analyzing import looks_filtered, pi0_notes
from fdr_core.analysis.group_result import GroupResult
from fdr_core.analysis.ranking import Ranking
from fdr_core.analysis.result import Analysis
from fdr_core.analysis.settings import Settings
from fdr_core.analysis.sorted_p import SortedPValues
from fdr_core.arrays import Ints
from fdr_core.errors import RefusalError
from fdr_core.notes import Note, by_urgency
from fdr_core.sorting import sort_with_order


@dataclass(frozen=True, eq=False)
class Pool:
    """The tests of several groups in one ascending list."""

    tests: SortedPValues
    positions: list[Ints]
    """For each group, the position in that list of the test at each of its places."""

    @classmethod
    def of(cls, rankings: Sequence[Ranking]) -> "Pool":
        groups, factors = [ranking.tests for ranking in rankings], _weight_factors(rankings)
        p, logs = np.concatenate([f.p if k == 1 else f.p / k for f, k in zip(groups, factors, strict=True)]), None
        starts = np.cumsum([0, *(group.size for group in groups)])
        if any(group.exact_log10.size for group in groups):
            logs = np.full(p.size, np.nan)
            for start, group, factor in zip(starts, groups, factors, strict=False):
                logs[start : start + group.exact_log10.size] = group.exact_log10 - np.log10(factor)
        tests = SortedPValues.of(None, *sort_with_order(p), logs)
        if any(ranking.weighting for ranking in rankings):
            parts = (
                np.ones(f.size) if f.weights is None else k * f.weights for f, k in zip(groups, factors, strict=True)
            )
            tests = replace(tests, weights=np.concatenate(list(parts))[tests.rows])
        positions = np.empty(p.size, dtype=np.int32)
        positions[tests.rows] = np.arange(p.size, dtype=np.int32)
        return cls(tests, np.split(positions, starts[1:-1]))


def _weight_factors(rankings: Sequence[Ranking]) -> list[float]:
    """For each group, the factor that rescales its given weights to a mean of 1 over all groups; 1 for learnt ones."""
    means = [ranking.weighting.given_mean if ranking.weighting else None for ranking in rankings]
    given = [(mean, ranking.tests.size) for mean, ranking in zip(means, rankings, strict=True) if mean is not None]
    n_given = sum(size for _, size in given)
    overall = sum(mean * (size / n_given) for mean, size in given)
    return [mean / overall if mean else 1.0 for mean in means]


def as_one_family(pool: Pool, analyses: Sequence[Analysis], settings: Settings) -> list[Analysis]:
    """Redo the analyses whose groups make up `pool`, with one adjustment and one π0 for all."""
    results = [result for analysis in analyses for result in analysis.group_results]
    total = sum(result.n_tests for result in results if result.size)
    if total > pool.tests.size and pool.tests.weights is not None:
        raise RefusalError("Weights need whole lists, and this family holds a partial one.")
    whole = replace(settings, n_tests=total if total > pool.tests.size else None)
    pi0 = pool.tests.pi0(whole.pi0, whole.tuning, whole.n_tests, any(map(looks_filtered, results)))
    adjustment = Adjustment.run(pool.tests, whole, pi0.value)
    shared = tuple(pi0_notes(pi0, whole, (note for result in results for note in result.notes)))
    separate = {note.code for result in results for note in pi0_notes(result.pi0, result.settings, result.notes)}

    def with_shared_pi0(notes: tuple[Note, ...]) -> tuple[Note, ...]:
        return by_urgency((*(note for note in notes if note.code not in separate), *shared))

    pooled = [
        replace(result, adjustment=adjustment, family_positions=positions, pi0=pi0, notes=with_shared_pi0(result.notes))
        for result, positions in zip(results, pool.positions, strict=True)
    ]
    pooled = _with_genes_as_one_family(pooled, settings)
    if settings.intervals:
        n_selected = sum(result.n_selected for result in pooled)
        pooled = [replace(result, n_selected_elsewhere=n_selected - result.n_selected) for result in pooled]
    rest = iter(pooled)
    return [
        replace(one, group_results=tuple(next(rest) for _ in one.group_results), notes=with_shared_pi0(one.notes))
        for one in analyses
    ]


def _with_genes_as_one_family(results: list[GroupResult], settings: Settings) -> list[GroupResult]:
    """Adjust the genes of all groups together. A gene counts once for each group in which it was tested."""
    genes = [result.aggregation.genes for result in results if result.aggregation]
    if not genes:
        return results
    pool = Pool.of([Ranking(own.simes) for own in genes])
    adjustment = Adjustment.run(pool.tests, Settings(method=settings.method), 1.0)
    return [
        replace(result, aggregation=Aggregation(own, adjustment, positions))
        for result, own, positions in zip(results, genes, pool.positions, strict=True)
    ]

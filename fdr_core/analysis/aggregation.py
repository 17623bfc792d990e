"""Finds significant genes from the tests of their transcripts, exons, peptides or SNPs.

A gene stands here for all tests that share a label. Its p-value is the Simes p-value of those tests, and the genes are
adjusted by the chosen method. If R of G genes are significant at γ, Benjamini-Hochberg at γR/G then picks the
significant tests within each of them (Benjamini and Bogomolov 2014).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fdr_core.adjustment.methods import METHODS, is_selected
from fdr_core.analysis.adjusted import Adjustment
from fdr_core.analysis.prepared import GeneLabels, Prepared
from fdr_core.analysis.ranking import Ranking
from fdr_core.analysis.settings import Settings
from fdr_core.analysis.sorted_p import SortedPValues
from fdr_core.arrays import Floats, Ints
from fdr_core.caching import cache_of, cached_property
from fdr_core.errors import RefusalError
from fdr_core.notes import Note, counted
from fdr_core.sorting import sort_with_order


@dataclass(frozen=True, eq=False, kw_only=True)
class Genes:
    """The genes of one group of tests, in ascending order of their p-values."""

    simes: SortedPValues
    sizes: Ints
    """The number of tests of each gene."""
    best_places: Ints
    """The place of each gene's test with the smallest p-value."""
    of_place: Ints
    """For the test at each place, the position of its gene."""
    within: Floats
    """For the test at each place, its Benjamini-Hochberg adjusted p-value among the tests of its gene."""
    log10_within: Floats | None
    """The logarithms of `within`, if any p-value is too small for a float."""
    n_unlabelled: int
    """The number of tests without a label. Each is a gene of its own."""

    @classmethod
    def of(cls, labels: GeneLabels, raw: SortedPValues, ranking: Ranking) -> "Genes":
        tests, codes = ranking.tests, labels.codes[ranking.by_place(raw.rows)].astype(np.int64)
        unlabelled = np.flatnonzero(codes < 0)
        codes[unlabelled] = codes.max(initial=0) + 1 + np.arange(unlabelled.size)
        # One sort of integers brings each gene's tests together, and keeps them in ascending order.
        packed = np.sort(codes << 32 | np.arange(tests.size))
        places, starts = packed & (2**32 - 1), np.flatnonzero(np.diff(packed >> 32, prepend=-1))
        sizes = np.diff(starts, append=tests.size)
        gene = np.repeat(np.arange(starts.size), sizes)
        factors = sizes[gene] / (np.arange(1, tests.size + 1) - starts[gene])
        within, logs = np.empty(tests.size), np.empty(tests.size) if tests.n_tiny else None
        within[places] = _step_up_within(gene, tests.p[places] * factors)
        if logs is not None:
            logs[places] = _step_up_within(gene, tests.log10_p(places) + np.log10(factors))
        best = places[starts]
        simes = SortedPValues.of(raw.label, *sort_with_order(within[best]), None if logs is None else logs[best])
        positions, of_place = np.empty(starts.size, dtype=np.int32), np.empty(tests.size, dtype=np.int32)
        positions[simes.rows] = np.arange(starts.size)
        of_place[places] = positions[gene]
        return cls(
            simes=simes,
            sizes=sizes[simes.rows],
            best_places=best[simes.rows],
            of_place=of_place,
            within=within,
            log10_within=logs,
            n_unlabelled=unlabelled.size,
        )

    def log10_within_at(self, places: Ints) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log10(self.within[places]) if self.log10_within is None else self.log10_within[places]


def _step_up_within(gene: Ints, values: Floats) -> Floats:
    """The least of each value and the later ones of its gene. `gene` is ascending."""
    # Complex numbers are ordered by their real part first, so the running minimum starts afresh at each gene.
    pairs = np.empty(values.size, dtype=np.complex128)
    pairs.real, pairs.imag = gene, values
    return np.minimum.accumulate(pairs[::-1])[::-1].imag


@dataclass(frozen=True, eq=False)
class Aggregation:
    """The adjusted p-values of a group's genes and of their tests. They hold for every threshold."""

    genes: Genes
    adjustment: Adjustment
    """The adjustment of the whole family of genes."""
    family_positions: Ints
    """The position in `adjustment` of each of this group's genes."""

    @staticmethod
    def obstacle(settings: Settings, is_weighted: bool) -> str | None:
        """Name the choice that cannot be combined with counting by gene, if there is one."""
        if not can_aggregate_by(settings.method):
            return (
                f"The method {METHODS[settings.method].label} estimates π0, and is then not known to control the FDR "
                "within genes. To count by gene, choose another method, such as Benjamini-Hochberg."
            )
        if is_weighted:
            return (
                "Counting by gene cannot be combined with weights. They belong to single tests, and its two steps are "
                "not known to control the FDR with them. Choose one of the two."
            )
        if settings.filtered_effect:
            return (
                "Counting by gene cannot be combined with a filter on the estimated effects, since no error rate holds "
                "for the genes that would remain. Test against the minimum effect instead."
            )
        if settings.intervals:
            return (
                "Counting by gene cannot be combined with intervals. Their width allows for tests that were picked in "
                "one step, and not for picking the genes first. Choose one of the two."
            )
        return None

    @classmethod
    def of(cls, genes: Genes, method: str) -> "Aggregation":
        return cls(genes, Adjustment.run(genes.simes, Settings(method=method), 1.0), np.arange(genes.simes.size))

    def by_method(self, method: str) -> "Aggregation":
        return Aggregation(self.genes, self.adjustment.by_method(method), self.family_positions)

    @property
    def n_genes(self) -> int:
        return self.genes.simes.size

    @cached_property
    def of_genes(self) -> Floats:
        """The adjusted p-value of each gene."""
        return self.adjustment.values[self.family_positions]

    def n_selected(self, threshold: float) -> int:
        """The number of significant genes. They are the first ones."""
        return int(np.count_nonzero(is_selected(self.of_genes, threshold)))

    def level_within(self, threshold: float) -> float:
        """The level γR/G at which the tests within a significant gene are picked."""
        n_selected = np.count_nonzero(is_selected(self.adjustment.values, threshold))
        return threshold * int(n_selected) / max(1, self.adjustment.n_tests)

    @cached_property
    def of_tests(self) -> Floats:
        """For the test at each place, the lowest threshold at which it passes both steps."""
        within, of_family = self.genes.within, self.adjustment.values
        shares = np.arange(1, of_family.size + 1) / of_family.size
        # With k genes significant, the threshold must be at least both the k-th gene's adjusted p-value and
        # within·G/k. The first rises with k and the second falls, so the best k is next to where they cross.
        k = np.searchsorted(of_family * shares, within)
        second_step = np.minimum(np.append(of_family, 1.0)[k], np.where(k > 0, within / shares[k - 1], 1.0))
        return np.maximum(second_step, self.of_genes[self.genes.of_place])

    def columns(self, places: Ints, threshold: float, logarithms: bool) -> dict[str, Any]:
        """The output columns about the gene of each of these tests."""
        positions, simes = self.genes.of_place[places], self.genes.simes
        adjusted = self.of_genes[positions]
        columns = {
            "aggregate_p": simes.p[positions],
            "aggregate_adjusted_p": adjusted,
            "aggregate_selected": is_selected(adjusted, threshold),
        }
        if logarithms:
            columns |= {f"neg_log10_{name}": 0.0 - logs for name, logs in self.logarithms(places).items()}
        return columns

    def logarithms(self, places: Ints) -> dict[str, Floats]:
        """The log10 of the p-values among the `columns`."""
        positions = self.genes.of_place[places]
        return {
            "aggregate_p": self.genes.simes.log10_p(positions),
            "aggregate_adjusted_p": self.log10_of_genes(positions),
        }

    def log10_of_genes(self, positions: Ints) -> Floats:
        return self.adjustment.log10_values(self.family_positions[positions])

    def log10_of_tests(self, places: Ints) -> Floats:
        """The logarithms of `of_tests`, which are right also where those are too small for a float."""
        if self.genes.log10_within is None:
            with np.errstate(divide="ignore"):
                return np.log10(self.of_tests[places])
        within, (of_family, shares, crossings) = self.genes.log10_within[places], self._log10_steps
        k = np.searchsorted(crossings, within)
        second_step = np.minimum(of_family[k], np.where(k > 0, within - shares[k - 1], 0.0))
        return np.maximum(second_step, self.log10_of_genes(self.genes.of_place[places]))

    @cached_property
    def _log10_steps(self) -> tuple[Floats, Floats, Floats]:
        positions = np.arange(self.adjustment.values.size)
        of_family, shares = self.adjustment.log10_values(positions), np.log10((positions + 1) / positions.size)
        return np.append(of_family, 0.0), shares, of_family + shares


def aggregate_tests(prepared: Prepared, raw: SortedPValues, ranking: Ranking, method: str) -> Aggregation | None:
    """Combine a group's tests into genes and adjust those; None if the tests have no such labels."""
    if (labels := prepared.companions.genes) is None:
        return None
    genes = cache_of(raw).latest(Genes.of, labels, raw, ranking)
    return cache_of(raw).latest(Aggregation.of, genes, method)


def can_aggregate_by(method: str) -> bool:
    """Whether a method may adjust the genes. The second step is not proven valid after one that estimates π0."""
    return not (METHODS[method].adapt or METHODS[method].uses_pi0)


def check_can_aggregate(prepared: Prepared, n_listed: int, settings: Settings) -> None:
    """Refuse the settings under which counting by gene has no known error rate."""
    if prepared.companions.genes is None:
        return
    if (settings.n_tests or 0) > n_listed > 0:
        raise RefusalError(
            f"Counting by gene needs the whole list, but it holds only {n_listed:,} of the {settings.n_tests:,} tests. "
            "A gene's p-value depends on all of its tests, and the number of genes is unknown. Bring the full table."
        )
    if reason := Aggregation.obstacle(settings, prepared.companions.weighs):
        raise RefusalError(reason)


def aggregation_notes(aggregation: Aggregation | None) -> Iterator[Note]:
    if aggregation and (n_unlabelled := aggregation.genes.n_unlabelled):
        seen = f"{counted(n_unlabelled, 'test has', 'tests have')} no name in the column of genes."
        yield Note.of("missing_label", seen, "Each such test counts as a gene of its own.")

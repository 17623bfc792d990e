"""Genes from transcripts: the error rates and power by simulation, and the time for a million tests."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy

from benchmarks.measuring import print_relative, print_table
from fdr_core import adjust, analyze
from fdr_core.arrays import Bools, Floats, Ints

_REPEATS = 500
_NULL_REPEATS = 5000
_THRESHOLD = 0.05
_GENES_IN_A_BLOCK = 50


@dataclass(frozen=True)
class Transcripts:
    """How to simulate the tests. A real gene has an effect in one transcript, and in a share of the others."""

    n_genes: int = 2000
    mean_size: float = 5.0
    real_genes: float = 0.1
    real_within: float = 0.5
    z: float = 3.5
    within: float = 0.0
    """The correlation between the statistics of one gene."""
    between: float = 0.0
    """The correlation between those of different genes in a block. It is part of `within`."""
    df: float | None = None
    """The degrees of freedom, for t-tests."""
    are_shares: bool = False
    """Whether the noise within a gene adds up to 0, as that of shares does, and so is negatively correlated."""

    def draw(self, rng: np.random.Generator) -> tuple[Floats, Ints, Bools]:
        """The p-values, the gene of each, and which effects are real."""
        sizes = np.maximum(rng.geometric(1 / self.mean_size, self.n_genes), 2 if self.are_shares else 1)
        gene = np.repeat(np.arange(self.n_genes), sizes)
        is_first = np.diff(gene, prepend=-1) > 0
        real = (rng.random(self.n_genes) < self.real_genes)[gene] & (
            is_first | (rng.random(gene.size) < self.real_within)
        )
        own, of_gene, of_block = rng.normal(size=(3, gene.size))
        if self.are_shares:
            own = (own - (np.bincount(gene, own) / sizes)[gene]) / np.sqrt(1 - 1 / sizes[gene])
        parts = np.sqrt([1 - self.within, self.within - self.between, self.between])
        z = parts @ [own, of_gene[gene], of_block[gene // _GENES_IN_A_BLOCK]] + self.z * real
        if self.df is None:
            return 2 * scipy.special.ndtr(-np.abs(z)), gene, real
        t = z / np.sqrt(rng.chisquare(self.df, gene.size) / self.df)
        return 2 * scipy.special.stdtr(self.df, -np.abs(t)), gene, real


_SCENARIOS = {
    "Independent": Transcripts(),
    "One real transcript to a gene": Transcripts(real_within=0),
    "500 genes of 20, with all real in a real gene": Transcripts(real_within=1, mean_size=20, n_genes=500),
    "Correlated within genes, 0.7": Transcripts(within=0.7),
    "Also between genes, 0.4": Transcripts(within=0.7, between=0.4),
    "Negatively correlated within genes": Transcripts(are_shares=True),
    "t-tests, 3 against 3": Transcripts(df=4, z=8),
    "Nothing real": Transcripts(real_genes=0),
    "Nothing real, correlated": Transcripts(real_genes=0, within=0.7, between=0.4),
}


def _rates(p: Floats, gene: Ints, real: Bools) -> list[float]:
    """For counting by gene, then for genes with a significant test: the share of false genes and the power."""

    def any_in_gene(mask: Bools) -> Bools:
        return np.bincount(gene, mask) > 0

    frame, real_genes = analyze(p, aggregate=gene, threshold=_THRESHOLD).to_frame(), any_in_gene(real)
    selected, ours = frame["selected"].to_numpy(), any_in_gene(frame["aggregate_selected"].to_numpy())
    rates = []
    for found in (ours, any_in_gene(adjust(p) <= _THRESHOLD)):
        rates += [
            (found & ~real_genes).sum() / max(1, found.sum()),
            (found & real_genes).sum() / max(1, real_genes.sum()),
        ]
    false_within = np.bincount(gene, selected & ~real) / np.maximum(1, np.bincount(gene, selected))
    return [*rates, false_within.sum() / max(1, ours.sum()), (selected & real).sum() / max(1, real.sum())]


def error_rates(folder: Path) -> None:
    rows, largest_error = [], 0.0
    for name, scenario in _SCENARIOS.items():
        rng = np.random.default_rng(0)
        rates = 100 * np.array(
            [_rates(*scenario.draw(rng)) for _ in range(_REPEATS if scenario.real_genes else _NULL_REPEATS)]
        )
        pairs = rates.mean(axis=0).reshape(-1, 2)
        rows.append(
            (name, *(f"{fdr:.1f}" + (f" ({power:.1f})" if scenario.real_genes else "") for fdr, power in pairs))
        )
        largest_error = max(largest_error, rates.std(axis=0).max() / np.sqrt(len(rates)))
    print_table(
        ("", "Genes, counted by gene", "Genes with a significant transcript", "Transcripts, within genes"), rows
    )
    print(f"\nThe largest standard error: {largest_error:.2f}")


def speed(folder: Path) -> None:
    p, gene, _ = Transcripts(n_genes=200_000).draw(np.random.default_rng(0))
    print_relative(
        {"Plain": lambda: analyze(p).to_frame(), "Counted by gene": lambda: analyze(p, aggregate=gene).to_frame()}
    )

"""Computes the coordinates of a comparison's tests on the Manhattan plot: the chromosomes end to end."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from fdr_core.analysis import Ranking, SortedPValues
from fdr_core.arrays import Floats, Ints, blocks
from fdr_explorer.columns.evidence.positions import tests_variants
from fdr_explorer.columns.loci import Loci, has_loci, read_loci
from fdr_explorer.columns.reading import Reading
from fdr_explorer.study.coordinates import RAW_P_TITLE, Coordinates, raw_heights
from fdr_explorer.study.results import Comparison

GENOME_WIDE = 5e-8
_SHARE_OF_GAPS = 0.1
_LEAST_FOR_MEGABASES = 100_000


@dataclass(frozen=True, eq=False)
class Genome:
    """The table's rows along the genome."""

    x: Floats
    title: str
    chromosomes: tuple[str, ...]
    starts: Floats
    """Where each chromosome starts on the x axis."""
    stops: Floats

    def chromosome_at(self, x: Floats) -> Ints:
        return np.searchsorted(self.starts, x, "right") - 1


def manhattan_lacks(comparison: Comparison) -> str | None:
    columns = comparison.reading.columns
    if has_loci(comparison.reading.table, columns["chromosome"], columns["position"]):
        return None
    return "columns of chromosomes and positions, or of names such as 1:12345:A:G"


def is_of_variants(comparison: Comparison) -> bool:
    return tests_variants(comparison.reading.near)


def loci_of(reading: Reading, rows: Ints | None = None) -> Loci:
    return read_loci(reading.table, reading.columns["chromosome"], cast(int, reading.columns["position"]), rows)


def genome_of(comparison: Comparison) -> Genome:
    # The first page draws this in place of the volcano plot, for which the table's memory allows.
    return comparison.cached(_lay_out, comparison.reading, working="Reading the positions", claims_memory=False)


def manhattan_of(comparison: Comparison) -> Coordinates:
    return comparison.cached(_locate, genome_of(comparison), comparison.result.raw, comparison.result.ranking)


def _locate(genome: Genome, raw: SortedPValues, ranking: Ranking) -> Coordinates:
    x = genome.x[ranking.by_place(raw.rows)]
    # Without a gap, every label would go to the highest peak.
    return Coordinates(x, raw_heights(raw, ranking), genome.title, RAW_P_TITLE, label_gap=0.02)


def _lay_out(reading: Reading) -> Genome:
    loci = loci_of(reading)
    x, lengths = loci.positions, np.zeros(len(loci.chromosomes))
    for block in blocks(x.size):
        known = ~np.isnan(x[block])
        np.maximum.at(lengths, loci.codes[block][known], x[block][known])
    used = np.flatnonzero(lengths)
    names = tuple(loci.chromosomes[code] for code in used)
    if used.size == 1:
        is_long = lengths.max() >= _LEAST_FOR_MEGABASES
        x /= 1e6 if is_long else 1
        title = "Position" + f" on chromosome {names[0]}" * bool(names[0]) + " (Mb)" * bool(is_long)
        return Genome(x, title, names, np.zeros(1), np.array([np.nanmax(x)]))
    widths = lengths + (lengths > 0) * _SHARE_OF_GAPS * lengths.sum() / max(used.size, 20)
    starts = np.cumsum(widths) - widths
    for block in blocks(x.size):
        x[block] += starts[loci.codes[block]]
    return Genome(x, "Chromosome", names, starts[used], (starts + lengths)[used])

"""The evidence for which columns say where in the genome each test lies, and for whether the tests are variants."""

import re
from collections.abc import Iterator

import numpy as np

from fdr_core.caching import cached
from fdr_explorer.columns.evidence.independence import find_chromosome, nearby_columns
from fdr_explorer.columns.evidence.neighbours import Neighbours
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.columns.evidence.weighing import Clue, Finding, standing, weigh
from fdr_explorer.files.table import Table

_FIRST_COLUMNS = 12
_POINT_TERMS = frozenset({"pos", "position", "bp", "genpos", "chrpos", "physpos", "mapinfo", "location"})
_START_TERMS = frozenset({"start", "beg", "begin", "chromstart"})
_NOT_A_POSITION = frozenset({"cm", "genetic", "length", "width", "size", "distance", "dist", "end", "stop", "cum"})
_VARIANT_TERMS = frozenset(
    {"snp", "snpid", "rsid", "rs", "variant", "variantid", "markerid", "markername", "allele", "a1", "alt", "maf"}
)
_USUAL_CHROMOSOME = r"(?:\d\d?[LRA-D]?|XY|[XYZWM]|MT)"
# Without "chr" or alleles, an underscore is too common in other names to show a locus.
_LOCUS = re.compile(
    rf"(?:chr[\w.]+?[:_]|{_USUAL_CHROMOSOME}:|{_USUAL_CHROMOSOME}[_-](?=\d+[_:-][ACGT]+\b|\d+_[ACGT]+_))(\d+)(?![\d.])",
    re.IGNORECASE,
)
_VARIANT = re.compile(r"rs\d+$|.*\d[:_-][ACGT]+[:_/>-][ACGT]+(?![A-Za-z])")
_LEAST_TYPICAL_POSITION = 1000
"""Times of day and lipids such as 18:1 also look like loci, but their numbers are small."""


def _columns(near: Neighbours) -> list[int]:
    """The columns near the p-values, and the first ones, since a table often starts with its coordinates."""
    return sorted({*nearby_columns(near), *range(min(_FIRST_COLUMNS, near.column))})


@cached
def holds_loci(table: Table, index: int) -> bool:
    """Whether most cells of a column start with a chromosome and a position, as 1:12345:A:G does."""
    cells = profile(table, index).examples
    positions = [float(found[1]) for cell in cells if (found := _LOCUS.match(cell)) and ";" not in cell]
    if len(positions) <= len(cells) / 2:
        return False
    return bool(np.median(positions) >= _LEAST_TYPICAL_POSITION) or _holds_variant_names(table, index)


def _holds_variant_names(table: Table, index: int) -> bool:
    cells = profile(table, index).examples
    return sum(map(bool, map(_VARIANT.match, cells))) > len(cells) / 2


def find_chromosome_to_plot(near: Neighbours) -> Finding:
    found = find_chromosome(near)
    # A short list of loci has as few different values as a column of chromosomes.
    return Finding(None, "") if found.index is None or holds_loci(near.table, found.index) else found


def find_position(near: Neighbours, chromosome: int | None) -> Finding:
    """Find the positions on the chromosomes, or else a column of loci that holds both."""

    def clues(index: int) -> Iterator[Clue]:
        if len(profile(near.table, index).filled) < near.n_tests / 2:
            return
        if holds_loci(near.table, index):
            yield Clue(1, "its values give a chromosome and a position")
        elif chromosome not in (None, index) and (points := _points_as_position(near, index)):
            # Of two, as in a table of pairs of variants, the one that follows the chromosome belongs to it.
            yield Clue(points - min(abs(index - (chromosome or 0) - 0.5), 50) / 100, "its name says so")

    best = standing(weigh(_columns(near), clues))
    return Finding(best[0].index, best[0].reason) if best else Finding(None, "")


def _points_as_position(near: Neighbours, index: int) -> int:
    """A variant's own position outweighs the start of a region. A column that holds neither gets 0."""
    terms = set(near.headers.names[index].terms)
    # GEMMA's "ps" counts only alone, since "SNPs" ends with it.
    points = 4 if terms & _POINT_TERMS or terms == {"ps"} else 3 if terms & _START_TERMS else 0
    if not points or terms & _NOT_A_POSITION:
        return 0
    numbers = profile(near.table, index).numbers
    return points if numbers.size and ((numbers >= -1) & (numbers == np.round(numbers))).all() else 0


@cached
def tests_variants(near: Neighbours) -> bool:
    """Whether the tests are genetic variants, and not genes, peaks or CpG sites that merely have coordinates."""

    def shows_variants(index: int) -> bool:
        terms = near.headers.names[index].terms
        is_named = terms == ("bp",) or (not _VARIANT_TERMS.isdisjoint(terms[:2]) and len(terms) <= 3)
        return is_named or _holds_variant_names(near.table, index)

    # Genes have a mean count or a start and a stop, and their groups may be called A1 or alt.
    if near.holding("mean") or any("stop" in near.headers.names[i].terms for i in _columns(near)):
        return False
    return any(map(shows_variants, _columns(near)))

"""Whether a column may weight or filter the tests, for which it must be independent of a null test's p-value.

Three kinds of column are not: the tests' own results, an enrichment's count of hits, and most measures of spread.
Nor is one that correlated tests share, unless those are kept together in blocks.
"""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.arrays import Floats
from fdr_core.caching import cached
from fdr_core.checks import (
    agreement_at_equal,
    counts_hits,
    follows_errors,
    follows_p,
    is_overall_spread,
    rank_correlation,
    tracking_on_both_sides,
)
from fdr_explorer.columns.evidence.effect_scales import centred, has_size
from fdr_explorer.columns.evidence.effects import find_effect
from fdr_explorer.columns.evidence.headers import nearest
from fdr_explorer.columns.evidence.neighbours import Neighbours
from fdr_explorer.columns.evidence.profiles import profile, sampled_rows
from fdr_explorer.columns.evidence.standard_errors import as_errors, find_standard_error
from fdr_explorer.columns.evidence.tools import header_key
from fdr_explorer.columns.evidence.weighing import Clue, Finding, standing, weigh
from fdr_explorer.columns.groups import read_blocks
from fdr_explorer.files.names import LEVEL_TERMS

_EXAMINED = 12
_AGREES = 0.6
"""The lowest `agreement_at_equal` at which the p-values count as computed from a column."""
_SHARED_BY_NEIGHBOURS = ("frequency", "distance")
_MOST_CHROMOSOMES = 60
_CHROMOSOME = re.compile(r"chr(om(osome)?)?[ _]?(\d\d?[LRA-D]?|[XYZWM]|MT|[IVX]+|Un)(_.*)?", re.IGNORECASE)
_NOT_THE_CHROMOSOME = frozenset({"pos", "position", "start", "end", "stop", "strand", "length", "count"})
_FOLLOWS_BOTH_WAYS = 0.4
_SAME_ORDER = 0.95
_VAGUE = ("", "error", "number", "description", "covariate", "identifier", "group")
FRACTION = r"^\s*(?P<part>\d{1,9})\s*/\s*(?P<whole>\d{1,9})\s*$"


def amounts(near: Neighbours, quantities: tuple[str, ...] = ("mean", "frequency", "depth", "count")) -> list[int]:
    """The columns that say how much data lies behind each test, such as a mean count, the likeliest first."""
    named = (i for quantity in quantities for i in near.holding(quantity) if not near.headers.names[i].contrast)
    numeric = (i for i in named if profile(near.table, i).is_numeric)
    # Only a count can be an enrichment's hits, and the search for those is not worth its time in other tables.
    return [i for i in numeric if near.headers.names[i].quantity != "count" or not is_made_of_hits(near, i)]


@cached
def usual_covariate(near: Neighbours) -> int | None:
    """The column that we suggest for learning weights. It is chosen by its name, never by what it would gain."""
    order = np.argsort(near.p)[: near.n_tests]
    for index in amounts(near, ("mean", "depth", *_SHARED_BY_NEIGHBOURS, "covariate")):
        values, chromosome = profile(near.table, index).values[order], find_chromosome(near).index
        blocks = None if chromosome is None else read_blocks(near.table, chromosome, sampled_rows(near.table))[order]
        has_blocks = blocks is not None and np.unique(blocks[blocks >= 0]).size > 1
        if not has_blocks and (blocks is not None or is_shared_by_neighbours(near, index)):
            continue
        if np.unique(values[~np.isnan(values)]).size < 2:
            continue
        if is_set_size(near, index) or not follows_p(near.p[order], values, blocks):
            return index
    return None


def is_shared_by_neighbours(near: Neighbours, index: int) -> bool:
    """Whether a column holds something that linked genetic variants have in common, such as the allele frequency."""
    return near.headers.names[index].quantity in _SHARED_BY_NEIGHBOURS


@cached
def find_chromosome(near: Neighbours) -> Finding:
    """The column of chromosomes, which are the blocks of correlated tests unless the user chooses others."""

    def clues(index: int) -> Iterator[Clue]:
        cells, name = profile(near.table, index), near.headers.names[index]
        if len(cells.filled) < near.n_tests / 2 or cells.n_distinct > max(_MOST_CHROMOSOMES, len(cells.filled) / 10):
            return
        if all(_CHROMOSOME.fullmatch(cell) for cell in cells.examples[:3]):
            yield Clue(2, "its values are chromosomes")
        if name.quantity == "chromosome" and _NOT_THE_CHROMOSOME.isdisjoint(name.terms):
            yield Clue(3 if name.is_plain else 1, "its name says that it is the chromosome")

    # A table often starts with its coordinates, however wide it is.
    best = standing(weigh(sorted({*nearby_columns(near), *range(min(_EXAMINED, near.column))}), clues))
    return Finding(best[0].index, best[0].reason) if best else Finding(None, "no column holds chromosomes")


def is_result(near: Neighbours, index: int) -> bool:
    """Whether a column is an effect or a test statistic, although its name may not say so.

    Either the tool that wrote the table is known to put one there, or it grows in both directions as p falls.
    """
    listed = (h for role in ("effect", "statistic") for h in near.listing.tool.roles[role]) if near.listing else ()
    if header_key(near.table.names[index]) in map(header_key, listed):
        return True
    values = profile(near.table, index).values
    return tracking_on_both_sides(values, near.strength, near_zero=False) > _FOLLOWS_BOTH_WAYS


def is_made_of_hits(near: Neighbours, index: int) -> bool:
    """Whether a column is an enrichment's count of hits, or a ratio made from that count."""
    values = _numbers(near, index)[0]
    if np.isnan(values).all() or is_set_size(near, index):
        return False
    if _is_listed(near, index, "hits") or holds_hits(near, index):
        return True
    if pairs := _hits_and_sizes(near):
        sizes = (_numbers(near, column)[part] for _, column, part in pairs)
        return any(abs(agreement_at_equal(size, values, near.strength)) > _AGREES for size in sizes)
    hits = (_numbers(near, i)[0] for i in nearby_columns(near) if holds_hits(near, i))
    return any((rank_correlation(values, count) or 0) > _SAME_ORDER for count in hits)


def is_set_size(near: Neighbours, index: int) -> bool:
    """Whether a column gives the size of each set in an enrichment table, which is fixed before the test."""
    return _is_listed(near, index, "set_size") or any(pair[1:] == (index, 0) for pair in _hits_and_sizes(near))


def is_dependent_spread(near: Neighbours, index: int) -> bool:
    """Whether a column measures the samples' spread, as a variance does, in a way on which null p-values depend.

    The one exception is the variance or SD over all samples beside an ordinary t-test (Bourgon et al. 2010).
    """
    name, values = near.headers.names[index], profile(near.table, index).values
    if not profile(near.table, index).is_numeric:
        return name.quantity == "spread" and name.is_plain
    # Whole numbers are usually counts, as in num_var. Only their values can show them to be a spread's ranks or flags.
    is_whole = _are_counts(values)
    if is_whole and name.quantity != "spread":
        return False
    is_named = name.quantity in ("spread", "error") and name.is_plain and not is_whole
    effect = find_effect(near).index
    if effect is None or not has_size(near.table, effect):
        return is_named or (name.quantity == "spread" and not is_whole)
    sizes, column = np.abs(centred(near, effect)), find_standard_error(near, effect).index
    errors = None if column is None else as_errors(near, column, profile(near.table, column).values, sizes)
    may_be = name.quantity == "spread" or (name.quantity in _VAGUE and LEVEL_TERMS.isdisjoint(name.terms))
    is_spread = is_named or (may_be and follows_errors(values, sizes, near.p, loosely=name.quantity == "spread"))
    return is_spread and not is_overall_spread(values, sizes, near.p, errors)


def _is_listed(near: Neighbours, index: int, field: str) -> bool:
    """Whether tools.toml lists this column under `field` for the tool that wrote the table."""
    listed = getattr(near.listing.tool, field) if near.listing else ()
    return header_key(near.table.names[index]) in map(header_key, listed)


def nearby_columns(near: Neighbours) -> list[int]:
    """The columns around the p-values that may belong to them."""
    return [i for i in nearest(range(len(near.table.names)), near.column, _EXAMINED) if near.may_own(i)]


@cached
def _numbers(near: Neighbours, index: int) -> tuple[Floats, ...]:
    """A column's sampled numbers. A column of fractions such as 12/80 gives the numerators and the denominators."""
    cells = profile(near.table, index)
    if cells.is_numeric or not cells.examples or "/" not in cells.examples[0]:
        return (cells.values,)
    parts = pc.extract_regex(near.table.text(index, sampled_rows(near.table)), FRACTION)
    return tuple(pc.struct_field(parts, i).cast(pa.float64()).to_numpy() for i in (0, 1))


def _are_counts(values: Floats) -> bool:
    known = values[~np.isnan(values)]
    return bool(((known >= 0) & (known == np.round(known))).all())


@cached
def _hits_and_sizes(near: Neighbours) -> list[tuple[int, int, int]]:
    """Find the pairs of columns, hits and set sizes, from which an enrichment's p-values were computed.

    Each entry has the column of hits, the column of sizes, and which of that column's `_numbers` holds the sizes.

    Among sets of one size, more hits give a smaller p-value. Among sets with equal hits, a larger size gives a larger
    p-value.
    """

    def fit(hits: Floats, size: Floats) -> bool:
        return (
            agreement_at_equal(size, hits, near.strength) > _AGREES
            and agreement_at_equal(hits, size, near.strength) < -_AGREES
        )

    numbers = {(i, part): values for i in nearby_columns(near) for part, values in enumerate(_numbers(near, i))}
    usable = {key: values for key, values in numbers.items() if (values > 0).any()}
    counts = {i: values for (i, part), values in usable.items() if not part and _are_counts(values)}
    return [
        (i, *key)
        for i, hits in counts.items()
        for key, size in usable.items()
        if np.mean(hits > size) < 0.01 and fit(hits, size)
    ]


def holds_hits(near: Neighbours, index: int) -> bool:
    """Whether a column is the count of hits itself, by its values or by its name."""
    name, values = near.headers.names[index], _numbers(near, index)[0]
    if np.isnan(values).all() or not _are_counts(values):
        return False
    if any(pair[0] == index for pair in _hits_and_sizes(near)) or counts_hits(near.p, values):
        return True
    # A bare "Count" may as well be a number of reads.
    is_named = name.quantity == "hits" or (name.quantity == "count" and _tests_sets(near, values))
    return is_named and not name.contrast


def _tests_sets(near: Neighbours, counts: Floats) -> bool:
    """Whether the rows are sets: a column is named for terms or pathways, or lists as many members as `counts` says."""

    def shows_sets(index: int) -> bool:
        if profile(near.table, index).is_numeric:
            return False
        cells = near.table.text(index, sampled_rows(near.table))
        n_members = pc.count_substring_regex(cells, r"[^/,;|\s]+").cast(pa.float64()).to_numpy()
        is_list = np.mean(n_members == counts) > 0.9 and (counts > 1).any()
        return bool(is_list) or not {"term", "pathway"}.isdisjoint(near.headers.names[index].terms)

    return any(map(shows_sets, nearby_columns(near)))

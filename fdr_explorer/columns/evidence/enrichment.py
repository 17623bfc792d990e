"""The evidence that a table's tests are terms or pathways, and for which columns describe them."""

import re
from dataclasses import dataclass

from fdr_core.caching import cached
from fdr_explorer.columns.evidence.identifiers import lists_members
from fdr_explorer.columns.evidence.independence import FRACTION, holds_hits, is_set_size, nearby_columns
from fdr_explorer.columns.evidence.neighbours import Neighbours
from fdr_explorer.columns.evidence.profiles import profile

TERM_ID = (
    r"(?:GO|KEGG|REAC|HP|WP|DOID):[\w-]+|(?:R-)?[A-Z]{3}-\d{4,}|(?:hsa|mmu|rno|dme|dre|cel|ath|sce|map|ko)\d{5}|WP\d+"
)
_NAMES_A_TERM = re.compile(rf"(?:{TERM_ID})(?:$|[~:;])|(?:HALLMARK|GO|GOBP|GOCC|GOMF|KEGG|REACTOME|BIOCARTA|WP)_[A-Z]")
_TERM_HEADERS = frozenset({"term", "pathway", "go", "geneset"})
_ID_HEADERS = (("go", "id"), ("goid",))
_DESCRIPTIONS = ("description", "name", "annotation", "term", "pathway")
_RATIOS = {"generatio": "Gene ratio", "foldenrichment": "Fold enrichment", "enrichmentratio": "Enrichment ratio"}


@dataclass(frozen=True)
class TermColumns:
    description: int | None
    """The terms' names in words, or else their identifiers."""
    count: int | None
    """The count of hits, which may be the first part of a fraction such as 12/80; or else the size of the set."""
    counts_hits: bool
    ratio: int | None
    """How enriched each term is, as a number or a fraction."""
    ratio_title: str


@cached
def find_terms(near: Neighbours, identifier: int | None, effect: int | None) -> TermColumns | None:
    """Return the columns of an enrichment table, or None if the table is not one."""
    names, columns = near.headers.names, nearby_columns(near)
    words = [i for i in columns if not profile(near.table, i).is_numeric and profile(near.table, i).is_distinct]
    # Only a table without effects can be one of counts of hits, and the search for those takes time.
    has_no_sides = effect is None or not profile(near.table, effect).has_negatives
    hits = [i for i in columns if has_no_sides and holds_hits(near, i)]
    is_named = identifier is not None and not _TERM_HEADERS.isdisjoint(names[identifier].terms)
    # A regression's table has terms too, and a table of genes may list each one's pathway.
    is_named = is_named and (effect is None or has_no_sides) and not near.holding("error")
    is_listed = near.listing is not None and near.listing.tool.tests_terms
    has_own_column = any(
        names[i].terms == ("nes",) or ((i in words or i == 0) and names[i].terms in _ID_HEADERS) for i in columns
    )
    if not (
        is_listed
        or hits
        or is_named
        or has_own_column
        or any(_holds_term_ids(near, i) for i in words if i <= (identifier or 0) + 1)
    ):
        return None
    sizes = [i for i in columns if is_set_size(near, i) or names[i].terms in (("size",), ("setsize",))]
    hits.sort(key=lambda i: (names[i].quantity not in ("hits", "count"), not profile(near.table, i).is_numeric))
    ratios = [(i, title) for term, title in _RATIOS.items() for i in columns if term in names[i].terms]
    ratios += [(i, near.table.labels[i]) for i in hits if holds_fractions_as_text(near, i)]
    ratio, title = next(((i, t) for i, t in ratios if _has_numbers(near, i)), (None, ""))
    count = next((i for i in hits + sizes if _has_numbers(near, i)), None)
    return TermColumns(_description(near, words, identifier), count, count in hits, ratio, title)


def holds_fractions_as_text(near: Neighbours, index: int) -> bool:
    return _most_cells_match(near, index, re.compile(FRACTION))


def _has_numbers(near: Neighbours, index: int) -> bool:
    return profile(near.table, index).is_numeric or holds_fractions_as_text(near, index)


def _holds_term_ids(near: Neighbours, index: int) -> bool:
    return _most_cells_match(near, index, _NAMES_A_TERM)


def _most_cells_match(near: Neighbours, index: int, pattern: re.Pattern[str]) -> bool:
    cells = profile(near.table, index).examples
    return sum(map(bool, map(pattern.match, cells))) > len(cells) / 2


def _description(near: Neighbours, words: list[int], identifier: int | None) -> int | None:
    def is_in_words(index: int) -> bool:
        cells = profile(near.table, index).examples
        return sum(" " in cell for cell in cells) > len(cells) / 3 and not lists_members(near.table, index)

    named = (i for term in _DESCRIPTIONS for i in words if term in near.headers.names[i].terms)
    return next(
        (i for i in (identifier, *named) if i is not None and is_in_words(i)),
        identifier,
    )

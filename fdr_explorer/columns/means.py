"""Finds a table's mean count or mean expression, and tells whether it is a logarithm already."""

from dataclasses import dataclass

from fdr_core.caching import cached
from fdr_explorer.columns.evidence.independence import amounts
from fdr_explorer.columns.evidence.neighbours import Neighbours
from fdr_explorer.columns.evidence.profiles import profile

_LARGEST_LOGARITHM = 50
"""Intensities in proteomics reach about 2^40."""


@dataclass(frozen=True)
class MeanColumn:
    index: int
    is_count: bool
    needs_log_axis: bool


@cached
def find_mean(near: Neighbours) -> MeanColumn | None:
    for index in amounts(near, ("mean",)):
        name, numbers = near.headers.names[index], profile(near.table, index).numbers
        if not numbers.any():
            continue
        is_log = bool(name.logarithm) or any(term.startswith("log") for term in name.terms) or numbers.min() < 0
        is_count = not is_log and any("count" in term or term == "basemean" for term in name.terms)
        return MeanColumn(index, is_count, not is_log and bool(is_count or numbers.max() > _LARGEST_LOGARITHM))
    return None

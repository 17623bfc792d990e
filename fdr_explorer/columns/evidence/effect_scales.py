"""The evidence for what a column of effects holds: ratios, their logarithms, differences or only statistics."""

from dataclasses import dataclass

import numpy as np

from fdr_core.arrays import Floats
from fdr_core.caching import cached
from fdr_core.checks import tracking
from fdr_explorer.columns.evidence.headers import headers
from fdr_explorer.columns.evidence.neighbours import TRACKS, Neighbours
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.files.names import STATISTICS
from fdr_explorer.files.table import Table


def has_size(table: Table, index: int) -> bool:
    """Whether a column of effects has sizes. A test statistic gives only a direction."""
    name = headers(table).names[index]
    return headers(table).role(index) != "statistic" and not (name.quantity in STATISTICS and name.is_plain)


@cached
def centred(near: Neighbours, index: int) -> Floats:
    """A column's sampled values, with a ratio as its logarithm so that 0 is no change."""
    values = profile(near.table, index).values
    with np.errstate(divide="ignore"):
        return np.log(values) if _holds_ratios(near, index) else values


def _holds_ratios(near: Neighbours, index: int) -> bool:
    name, values = near.headers.names[index], profile(near.table, index).values
    if profile(near.table, index).has_negatives or not has_size(near.table, index):
        return False
    with np.errstate(divide="ignore"):
        as_ratios = tracking(np.abs(np.log(values)), near.strength)
    gain, listing = as_ratios - tracking(values, near.strength), near.headers.listings.get(index)
    if listing and listing.role == "effect" and not listing.rank and listing.tool.effect_scale:
        return listing.tool.effect_scale == "ratio"
    if name.quantity in ("fold", "ratio") and not name.logarithm:
        return gain > -0.5
    return as_ratios > TRACKS and gain > 0.2 and bool((values > 1).any())


@dataclass(frozen=True)
class EffectScale:
    key: str
    reason: str
    is_assumed: bool = False


def find_effect_scale(near: Neighbours, index: int) -> EffectScale:
    name, numbers = near.headers.names[index], profile(near.table, index).numbers
    is_fold, listing = name.quantity in ("fold", "ratio"), near.headers.listings.get(index)
    # Some tools write a ratio of 1/2 as a fold change of −2.
    has_signed_ratios = is_fold and not name.logarithm and not listing and not (np.abs(numbers) < 1).any()
    if _holds_ratios(near, index) or has_signed_ratios:
        reason = "its name says a ratio" if is_fold else "its distance from 1 rises with significance"
        return EffectScale("ratio", reason)
    if is_fold and name.logarithm not in (None, "log"):
        return EffectScale(name.logarithm, "its name gives the base")
    is_log_fold, means = name.quantity == "fold", [profile(near.table, i) for i in near.holding("mean")]
    if is_log_fold and means and means[0].share_in_unit == 1 and not near.is_short:
        return EffectScale("plain", "the mean values lie between 0 and 1, as proportions and not logarithms do", True)
    is_first_effect = listing and listing.role == "effect" and not listing.rank
    source = listing if is_first_effect else near.listing if is_log_fold else None
    if source and source.tool.effect_scale and source.tool.effect_scale != "ratio":
        is_assumed = is_log_fold and not source.is_certain
        return EffectScale(source.tool.effect_scale, f"{source.writer} uses that scale", is_assumed)
    if is_log_fold:
        # Seurat's avg_logFC was a natural logarithm.
        return EffectScale("ln" if name.terms[0] in ("avg", "average") else "log2", "that is the usual base", True)
    return EffectScale("plain", "nothing shows that it is a ratio or the logarithm of one")

"""The rules by which a user picks tests to follow up."""

from dataclasses import dataclass

import numpy as np

from fdr_core.analysis import Assessment, assess
from fdr_core.arrays import Ints
from fdr_explorer.columns.lookup import match_identifiers
from fdr_explorer.study.choices import ShortlistChoices
from fdr_explorer.study.computed import Comparison
from fdr_explorer.study.coordinates import effect_against_p
from fdr_explorer.study.local_fdr import sound_p_fit


def pick(comparison: Comparison, choices: ShortlistChoices) -> tuple[Ints, list[str]]:
    """Return the picked tests' indices in the result, and the identifiers that were not found among its tests."""
    reading, result = comparison.reading, comparison.result
    if choices.rule == "identifiers":
        rows, unknown = match_identifiers(reading.table, reading.identifier, choices.identifiers)
        untested = np.setdiff1d(rows, result.rows) if comparison.group is None else rows[:0]
        return np.flatnonzero(np.isin(result.rows, rows)), unknown + reading.feature_names(untested)
    if choices.rule == "top":
        return np.arange(min(choices.top, result.size)), []
    if choices.rule == "selected":
        return result.selected_places, []
    volcano = effect_against_p(comparison)
    effects, heights = volcano.x, volcano.y
    if choices.rule == "effect":
        return np.flatnonzero(result.selected & (np.abs(effects) >= choices.least_effect)), []
    inside = np.zeros(result.size, dtype=bool)
    for left, right, bottom, top in choices.boxes:
        inside |= (effects >= left) & (effects <= right) & (heights >= bottom) & (heights <= top)
    return np.flatnonzero(inside), []


@dataclass(frozen=True, eq=False)
class Shortlist:
    places: Ints
    unknown: list[str]
    assessment: Assessment | None
    """The error estimates for the shortlist, or None if the shortlist is empty."""


def shortlist_of(comparison: Comparison, choices: ShortlistChoices) -> Shortlist:
    return comparison.cache.latest(_pick_and_assess, comparison.bare, choices)


def _pick_and_assess(comparison: Comparison, choices: ShortlistChoices) -> Shortlist:
    places, unknown = pick(comparison, choices)
    found = assess(comparison.result, places, choices.confidence, sound_p_fit(comparison)) if places.size else None
    return Shortlist(places, unknown, found)

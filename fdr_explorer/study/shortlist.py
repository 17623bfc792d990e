"""The rules by which a user picks tests to follow up."""

import numpy as np

from fdr_core.arrays import Floats, Ints
from fdr_explorer.columns.lookup import match_identifiers
from fdr_explorer.study.choices import ShortlistChoices
from fdr_explorer.study.results import Comparison


def pick(comparison: Comparison, choices: ShortlistChoices, effects: Floats, heights: Floats) -> tuple[Ints, list[str]]:
    """The chosen places, and the identifiers that were not found among the comparison's tests.

    `effects` and `heights` are the volcano plot's coordinates, by place.
    """
    reading, result = comparison.reading, comparison.result
    if choices.rule == "identifiers":
        rows, unknown = match_identifiers(reading.table, reading.identifier, choices.identifiers)
        untested = np.setdiff1d(rows, result.rows) if comparison.group is None else rows[:0]
        return np.flatnonzero(np.isin(result.rows, rows)), unknown + reading.feature_names(untested)
    if choices.rule == "top":
        return np.arange(min(choices.top, result.size)), []
    if choices.rule == "selected":
        return result.selected_places, []
    if choices.rule == "effect":
        return np.flatnonzero(result.selected & (np.abs(effects) >= choices.least_effect)), []
    inside = np.zeros(result.size, dtype=bool)
    for left, right, bottom, top in choices.boxes:
        inside |= (effects >= left) & (effects <= right) & (heights >= bottom) & (heights <= top)
    return np.flatnonzero(inside), []

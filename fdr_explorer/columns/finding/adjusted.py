"""Which columns hold the file's own adjustment of its p-values."""

import numpy as np

from fdr_core.checks.own_column import audit, compared_positions
from fdr_explorer.columns.finding.sampling import (
    adjusted_columns,
    aligned_numbers,
    aligned_rows,
    rest_of,
    rival_names,
    within_unit,
)
from fdr_explorer.columns.numbers import read_numbers
from fdr_explorer.columns.tests import Tests
from fdr_explorer.files import names
from fdr_explorer.files.table import Table

_MOST_COLUMNS = 4
_EXAMINED_COLUMNS = 60


def _rises_above(table: Table, index: int, p_column: int) -> bool:
    """Whether a column lies above the p-values and rises with them."""
    theirs, p = aligned_numbers(table, index), aligned_numbers(table, p_column)
    known = (theirs <= 1) & (p >= 0) & (p < 1)
    theirs, p = theirs[known], p[known]
    return p.size >= 5 and bool(
        np.mean(theirs > p) > 0.5 and (np.diff(theirs[np.lexsort((theirs, p))]) >= 0).mean() > 0.97
    )


def is_adjustment(table: Table, index: int, p_column: int) -> bool:
    """Whether, whatever its name, a column can be recomputed from these p-values by a usual method."""
    if not _rises_above(table, index, p_column):
        return False
    theirs, p = (read_numbers(table.columns[i]).values for i in (index, p_column))
    rows = np.flatnonzero((theirs <= 1) & (p >= 0) & (p <= 1))
    rows = rows[np.argsort(p[rows])]
    return audit(p[rows], theirs[rows[compared_positions(rows.size)]]).recipe is not None


def own_adjusted_columns(table: Table, tests: Tests) -> list[int]:
    """The likeliest first. Local FDRs are left out, since no adjustment gives them."""
    named = [i for i in adjusted_columns(table) if not names.matches(r"\b(lfdr|lfsr|local)\b", table.names[i])]
    if tests.column in named:
        return []
    rivals = rival_names(table, tests.column)
    if rivals:
        own = rest_of(table, tests.column)
        same = [i for i in named if rest_of(table, i) == own and own not in rivals]
        named = same or [i for i in named if _follows(table, i, tests)]
    if not named and tests.scale == "p":
        others = (i for i in range(min(len(table.names), _EXAMINED_COLUMNS)) if i != tests.column)
        named = [i for i in others if within_unit(table, i) and is_adjustment(table, i, tests.column)]
    # A tool writes its adjusted column beside the raw one, and usually after it.
    return sorted(named, key=lambda i: (abs(i - tests.column), i < tests.column))[:_MOST_COLUMNS]


def _follows(table: Table, index: int, tests: Tests) -> bool:
    """Whether a column never falls by much as these p-values rise, as another comparison's would."""
    theirs, strength = np.abs(aligned_numbers(table, index)), tests.strength(aligned_rows(table))
    known = ~np.isnan(theirs + strength)
    steps = np.diff(theirs[known][np.argsort(strength[known], kind="stable")])
    return steps.size > 2 and min((steps > 0).mean(), (steps < 0).mean()) < 0.03 and bool(steps.any())

"""The evidence for whether a column of p-values is raw or already adjusted."""

import numpy as np

from fdr_core.caching import cached
from fdr_core.checks import adjusts
from fdr_core.effects import reproduces
from fdr_core.notes import quoted
from fdr_explorer.columns.evidence.headers import COMPARED_COLUMNS, headers, nearest
from fdr_explorer.columns.evidence.logarithms import is_logarithm
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.files.names import EFFECTS, P_VALUES, STATISTICS
from fdr_explorer.files.table import Table


@cached
def adjusted_columns(table: Table) -> list[int]:
    """The columns that hold adjusted p-values or local FDRs, by their names or as a known tool's."""
    found = headers(table)
    named = found.holding("adjusted", "local_fdr", roles=("adjusted",))
    return [i for i in named if is_logarithm(table, i) or is_in_range(table, i, found.names[i].is_plain)]


def why_adjusted(table: Table, index: int) -> str:
    """The reason to think that a column holds adjusted p-values or local FDRs; an empty string if there is none."""
    found = headers(table)
    name, listing, why = found.names[index], found.listings.get(index), ""
    nearby = nearest(found.holding(*P_VALUES), index, COMPARED_COLUMNS)
    others = [i for i in nearby if "other_test" not in found.names[i].modifiers]
    if listing and listing.role == "p":
        return ""
    if listing and listing.role == "adjusted":
        why = f"{listing.writer} has its adjusted p-values there"
    elif name.quantity == "local_fdr":
        why = "by its name it holds local FDRs, s-values or the like"
    elif name.quantity == "adjusted" or (found.alone[index].quantity == "adjusted" and not others):
        why = "by its name it is already adjusted"
    elif not has_own_columns(table, index):
        raw = next((i for i in others if is_adjustment(table, index, i)), None)
        why = "" if raw is None else f"its values are an adjustment of those in {quoted(table.labels[raw])}"
    return "" if why and is_proven_raw(table, index) else why


def is_adjustment(table: Table, index: int, p_column: int) -> bool:
    values, p = profile(table, index), profile(table, p_column)
    return values.share_in_unit >= 0.99 and p.holds_fractions and adjusts(values.values, p.values)


@cached
def is_proven_raw(table: Table, index: int) -> bool:
    """Whether the column is shown to hold raw p-values, because a z, a t, or an effect over its error reproduces it."""
    if not profile(table, index).holds_fractions:
        return False
    found, p = headers(table), profile(table, index).values
    scores, effects, errors = (
        [profile(table, i).values for i in nearest(found.holding(*kinds), index, 2)]
        for kinds in (("z", "t", "statistic"), EFFECTS, ("error",))
    )
    pairs = [*((score, None) for score in scores), *((b, se) for b in effects for se in errors)]
    return any(reproduces(p, sizes, errors) for sizes, errors in pairs)


def is_in_range(table: Table, index: int, is_plain: bool) -> bool:
    """Whether the column's values can be p-values.

    If its name clearly says so (`is_plain`), a few values outside 0 to 1 are allowed, such as codes and typing errors.
    They are refused later, with a message that names the cell.
    """
    values = profile(table, index)
    if not is_plain or values.share_in_unit == 1:
        return values.holds_fractions or (is_plain and values.is_numeric)
    outside = np.unique(values.numbers[(values.numbers < 0) | (values.numbers > 1)])
    return values.share_in_unit >= 0.6 and outside.size < max(5, 0.05 * values.numbers.size)


def has_own_columns(table: Table, index: int) -> bool:
    """Whether a column of effects, statistics or names is named after the same comparison as this column."""
    found = headers(table)
    mates = (i for i in nearest(found.by_key[found.keys[index]], index, COMPARED_COLUMNS) if found.keys[index])
    return any(found.names[i].quantity in (*EFFECTS, *STATISTICS) or profile(table, i).holds_names for i in mates)

"""The evidence for which columns hold raw p-values."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from fdr_core.caching import cached
from fdr_core.checks import rank_correlation
from fdr_core.notes import Note, quoted
from fdr_explorer.columns.evidence.adjustment import (
    adjusted_columns,
    has_own_columns,
    is_adjustment,
    is_in_range,
    why_adjusted,
)
from fdr_explorer.columns.evidence.headers import COMPARED_COLUMNS, headers, nearest
from fdr_explorer.columns.evidence.logarithms import (
    is_cut_to_powers_of_ten,
    is_logarithm,
    scale_beside,
    scale_of,
)
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.columns.evidence.tools import header_key, known_tools
from fdr_explorer.columns.evidence.weighing import KNOWN_TOOL, VETO, Case, Clue, leading, standing, weigh
from fdr_explorer.files.errors import AmbiguousTableError, TableError, listed
from fdr_explorer.files.names import P_VALUES, Words
from fdr_explorer.files.table import Table

# The points that a column's name earns, from one that plainly says "p-value" down to one that says nothing. A column
# that is not the best but has `_COMPARISON` or more counts as a further comparison.
_PLAIN, _NAMED, _COMPARISON, _LOOSE, _OUT_OF_RANGE, _Z_VALUES, _UNNAMED = 6.0, 5.0, 4.1, 4.0, 3.0, 2.0, 1.0
_NEVER_P = ("frequency", "proportion", "error", "number", "description", "spread")
_MOST_TOLD = 6


@dataclass(frozen=True)
class PColumn:
    """The column that was taken for the tests, with the scale that it is on."""

    index: int
    scale: str
    reason: str = ""
    notes: tuple[Note, ...] = ()
    passed_over: tuple[int, ...] = ()
    """The p-value columns of other comparisons, if this one was taken without asking the user."""


def find_p_values(table: Table, scale: str | None) -> PColumn:
    """Find the column of raw p-values.

    If several are equally likely, raise an `AmbiguousTableError` to ask the user.
    """
    cases = cases_for_p(table, scale)
    if not (best := leading(cases)):
        raise _no_p_values(table)
    others = [case.index for case in standing(cases)[len(best) :] if case.points >= _COMPARISON]
    if best[1:]:
        candidates = sorted(_with_constant_columns(table, [case.index for case in best]) + others)
        shown = listed([table.labels[i] for i in candidates])
        message = f"Several columns could hold the p-values: {shown}. Which should be analysed?"
        raise question(table, message, candidates, several=True)
    index, notes = best[0].index, []
    if others:
        # Existing scripts rely on the likeliest column being taken without asking, so this is only a note.
        seen = f"Further comparisons were not analysed: {listed([table.labels[i] for i in sorted(others)], 5)}."
        notes.append(Note.of("passed_over", seen, "Take them all, if you want them."))
    for case in (c for c in cases[:_MOST_TOLD] if c.index != index and c.is_doubtful):
        why = next(clue.reason for clue in case.clues if clue.is_doubtful)
        seen = f"Column {quoted(table.labels[case.index])} was not analysed: {why}."
        notes.append(
            Note.of("passed_over", seen, "If it does hold another test's p-values, you can choose it.", severity="info")
        )
    if best[0].points == _UNNAMED and table.has_header and scale is None:
        seen = f"No column is named like a p-value, so {quoted(table.labels[index])} was taken for its values."
        notes.append(Note.of("column_guessed", seen, "Check that it holds raw p-values."))
    return PColumn(index, scale or scale_of(table, index), best[0].reason, tuple(notes), tuple(sorted(others)))


@cached
def cases_for_p(table: Table, scale: str | None = None) -> list[Case]:
    found = headers(table)
    named = set(found.holding(*P_VALUES, "adjusted", "local_fdr", "z", roles=("p",)))
    by_name = weigh(sorted(named), partial(_clues_of_name, table, scale))
    if not standing(by_name):
        by_name += weigh(
            (i for i in range(len(table.names)) if i not in named), partial(_clues_of_values, table, scale)
        )
    return _without_repeats(table, by_name)


@cached
def named_tests(table: Table) -> list[int]:
    """The columns that hold a comparison's raw p-values by their names and values, in the table's order."""
    return sorted(c.index for c in cases_for_p(table) if c.points >= _OUT_OF_RANGE)


@cached
def is_grid(table: Table) -> bool:
    """Whether the p-values fill several columns that are named only after their comparisons."""
    return not named_tests(table) and len(standing(cases_for_p(table))) > 1


def rivals_of(table: Table, p_column: int) -> list[int]:
    """The nearest columns that hold another comparison's p-values."""
    others = nearest(named_tests(table), p_column, COMPARED_COLUMNS)
    return [i for i in others if profile(table, i).is_numeric and not _same_tests(table, p_column, i)]


def _clues_of_name(table: Table, scale: str | None, index: int) -> Iterator[Clue]:
    found, values = headers(table), profile(table, index)
    name, listing = found.names[index], found.listings.get(index)
    if name.quantity == "z" or scale == "z":
        if name.quantity == "z" and not name.contrast and values.is_numeric and scale in (None, "z"):
            yield Clue(_Z_VALUES, "its name says that it holds z-values")
        return
    if found.role(index) != "p" and ("other_test" in name.modifiers or found.role(index) == "not_p"):
        # A logarithm that a tool writes beside its p-values stays a candidate, since it may be the more precise.
        yield Clue(0 if listing and is_logarithm(table, index) else VETO)
    if why := why_adjusted(table, index):
        yield Clue(VETO, why, is_doubtful=name.quantity in P_VALUES and not listing)
    is_listed, is_log = found.role(index) == "p", is_logarithm(table, index)
    is_plain = is_listed or (name.is_plain and name.quantity == "p")
    if not (values.is_numeric if is_log else "signed" in name.modifiers or is_in_range(table, index, is_plain)):
        # A column named as p-values that holds something else is the last resort, so that the error names the bad cell.
        outside = Clue(_OUT_OF_RANGE, "its values do not lie between 0 and 1", is_doubtful=values.is_numeric)
        yield outside if is_plain else Clue(VETO)
    elif listing and is_listed:
        yield Clue(_PLAIN + KNOWN_TOOL, f"{listing.writer} has its raw p-values there")
    elif is_plain and found.alone[index] == name:
        yield Clue(_NAMED + 0.5 if is_log else _PLAIN, "its name says p-values")
    elif is_plain or is_log:
        yield Clue(_NAMED, "its name suggests p-values")
    else:
        is_comparison = has_own_columns(table, index)
        yield Clue(_COMPARISON if is_comparison else _LOOSE, "its name only suggests p-values", not is_comparison)
    if is_log and scale in ("neg_log10", "ln"):
        yield Clue(_PLAIN, "it is on the scale that you chose")
    elif values.holds_fractions and not is_log:
        yield Clue(0, "its values lie between 0 and 1")


def _clues_of_values(table: Table, scale: str | None, index: int) -> Iterator[Clue]:
    name, values = headers(table).names[index], profile(table, index)
    if not values.is_numeric:
        return
    is_clear = name.is_plain or not name.contrast[1:]
    if (is_clear and name.quantity in _NEVER_P) or headers(table).role(index):
        yield Clue(VETO, "its name says something else")
    fractions = _fraction_columns(table)
    if len(fractions) == 2 and any(is_adjustment(table, index, other) for other in fractions if other != index):
        yield Clue(VETO, "its values are an adjustment of another column's")
    if any(is_adjustment(table, adjusted, index) for adjusted in adjusted_columns(table)[:3]):
        yield Clue(_UNNAMED + 0.5, "the file's adjusted p-values follow from it")
    elif scale in (None, "p") and adjusted_columns(table):
        return
    elif scale not in (None, "p") or (not table.has_header and len(numeric_columns(table)) == 1):
        yield Clue(_UNNAMED, "it is the only column of numbers")
    elif values.holds_fractions and not (name.is_result and not name.contrast and len(fractions) == 1):
        yield Clue(_UNNAMED, "it is the only column whose values all lie between 0 and 1")


@cached
def _fraction_columns(table: Table) -> list[int]:
    return [i for i in range(len(table.names)) if profile(table, i).holds_fractions]


def _without_repeats(table: Table, cases: list[Case]) -> list[Case]:
    """Merge the candidate columns that hold the same p-values, keeping the one on the most precise scale."""
    kept: list[Case] = []
    twins: dict[Words, list[int]] = {}
    keys, left = headers(table).keys, standing(cases)
    are_unnamed = len(left) > 2 and left[0].points == _UNNAMED
    for case in left:
        likely = [] if are_unnamed else [*range(len(kept))[-2 * COMPARED_COLUMNS :], *twins.get(keys[case.index], ())]
        at = next((k for k in likely if _same_tests(table, kept[k].index, case.index)), None)
        if at is None:
            twins[keys[case.index]] = [len(kept)]
            kept.append(case)
        elif keys[case.index] != keys[kept[at].index] and has_own_columns(table, case.index):
            # It repeats the p-values but has its own effects or names, so it stays, with too few points to tie.
            kept.append(Case(case.index, (Clue(min(case.points, _NAMED, kept[at].points - 0.5), case.reason),)))
        elif _fineness(table, case.index) > _fineness(table, kept[at].index):
            kept[at] = Case(case.index, (Clue(kept[at].points, case.reason),))
    return sorted(kept, key=lambda case: -case.points) + [case for case in cases if case.points <= 0]


def _fineness(table: Table, index: int) -> int:
    return 1 if is_logarithm(table, index) else 0 if is_cut_to_powers_of_ten(profile(table, index).values) else 2


def _same_tests(table: Table, first: int, second: int) -> bool:
    """Whether two columns agree, but for their scale, for placeholders and for rows that the second leaves out."""
    if is_logarithm(table, first) != is_logarithm(table, second):
        logarithms, p = sorted((first, second), key=lambda i: not is_logarithm(table, i))
        correlation = rank_correlation(np.abs(profile(table, logarithms).values), profile(table, p).values)
        return (correlation or 0) < -0.95 or bool(scale_beside(table, logarithms, p))
    a, b = profile(table, first).values, profile(table, second).values
    if 0 < a[0] < 1 and abs(a[0] - b[0]) > 1e-5:
        return False
    compared = ~np.isnan(b) & (a != 0) & (a != 1)
    return bool(compared.any() and np.allclose(a[compared], b[compared], rtol=1e-5, atol=0))


def _with_constant_columns(table: Table, grid: list[int]) -> list[int]:
    """Add to a grid of unnamed p-value columns those between them that happen to hold only 0 and 1."""
    unnamed = [i for i in range(min(grid), max(grid)) if not headers(table).names[i].quantity and grid[2:]]
    extra = (i for i in unnamed if profile(table, i).is_numeric and np.isin(profile(table, i).numbers, (0, 1)).all())
    return grid if named_tests(table) else sorted({*grid, *extra})


@cached
def numeric_columns(table: Table) -> list[int]:
    return [i for i in range(len(table.names)) if profile(table, i).is_numeric]


def _no_p_values(table: Table) -> TableError:
    labels, numeric = table.labels, numeric_columns(table)
    adjusted = adjusted_columns(table)
    if adjusted and all(headers(table).names[i].quantity == "local_fdr" for i in adjusted):
        return question(
            table,
            f"No column holds p-values. By {'its name' if len(adjusted) == 1 else 'their names'}, "
            f"{listed([labels[i] for i in adjusted])} {'holds' if len(adjusted) == 1 else 'hold'} s-values or local "
            "error rates, which are already adjusted for multiple testing and cannot be turned back into p-values. "
            "Export the results again with p-values: in DESeq2, results() writes “pvalue”, and so does lfcShrink() "
            "with svalue = FALSE. Or choose a column anyway, if it does hold raw p-values.",
            adjusted,
        )
    if adjusted:
        keys = {header_key(table.names[i]) for i in adjusted}
        writers = (
            t
            for t in known_tools()
            if t.certain and keys & set(map(header_key, t.roles["adjusted"] + t.roles["not_p"]))
        )
        raw_names = list(dict.fromkeys(tool.roles["p"][0] for tool in writers if tool.roles["p"]))
        raw_names = [name for name in raw_names if "*" not in name]
        usually = f", which are usually called {' or '.join(map(quoted, raw_names[:3]))}" if raw_names else ""
        return question(
            table,
            f"No column holds raw p-values: {listed([labels[i] for i in adjusted])} "
            f"{'seems' if len(adjusted) == 1 else 'seem'} already adjusted for multiple testing, and adjusting twice "
            f"is wrong. Export the results again with all rows and with the unadjusted p-values{usually}. If the "
            "table is from a paper, ask its authors for them. Or choose a column anyway, if it is adjusted only for "
            "covariates.",
            adjusted,
        )
    if not numeric:
        return TableError(f"No column holds numbers: every value is text or missing. The columns are {listed(labels)}.")
    return question(
        table,
        f"No column is named like a p-value or holds only values from 0 to 1. The columns with numbers are "
        f"{listed([labels[i] for i in numeric])}. Choose one, with its scale; for t-scores or correlations, use "
        "Local FDR.",
        numeric,
    )


def question(table: Table, message: str, candidates: list[int], several: bool = False) -> AmbiguousTableError:
    return AmbiguousTableError(message, "column", {table.labels[i]: i + 1 for i in candidates}, several)

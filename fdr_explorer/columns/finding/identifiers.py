"""Which column names the tests."""

from functools import partial

from fdr_explorer.columns.finding.groups import stacking_column
from fdr_explorer.columns.finding.kinds import kinds
from fdr_explorer.columns.finding.sampling import sample_numbers
from fdr_explorer.columns.tests import Tests
from fdr_explorer.files import names
from fdr_explorer.files.cells import is_missing, is_word
from fdr_explorer.files.table import Table

_EXAMINED_COLUMNS = 50


def find_identifier(table: Table, tests: Tests | None) -> int | None:
    """A column that is mostly filled and tells the rows apart: words before numbers, known names before others."""
    could_name = tests is not None and (tests.column == 0 or names.names_identifiers(table.names[tests.column]))
    taken = tests.column if tests and could_name else None
    index = table.keep(("identifier", taken), lambda: _best_identifier(table, taken))
    if index is None or tests is None:
        return index
    # Lists side by side each have their own names, in their own order.
    twins = [
        i
        for i in range(tests.column)
        if names.without_repeat_number(table.names[i]) == names.without_repeat_number(table.names[index])
    ]
    twins = [i for i in twins if _filled(table, i) and not sample_numbers(table, i).size]
    return twins[-1] if twins and _starts_a_list(table, twins[-1], tests.column) else index


def _starts_a_list(table: Table, identifier: int, p_column: int) -> bool:
    return any(kind is kinds(table)[p_column] for kind in kinds(table)[:identifier])


def _best_identifier(table: Table, taken: int | None) -> int | None:
    others = [i for i in range(len(table.names)) if i != taken]
    named = [i for pattern in names.IDENTIFIERS for i in others if names.matches(pattern, table.names[i])]
    unnamed_first = [0] if others[:1] == [0] and not table.names[0] else []
    rest = [i for i in others[:_EXAMINED_COLUMNS] if i not in named]
    for candidates in (named, rest):
        worded = [i for i in candidates if _is_filled(table, i) and _has_letters(table, i)]
        # A known name that repeats once in each analysis is the feature, even beside distinct row names.
        ordered = worded if candidates is named else sorted(worded, key=partial(_repetition, table))
        for index in ordered:
            if _is_distinct(table, index) or (
                (candidates is named or not _names_groups(table, index)) and stacking_column(table, index) is not None
            ):
                return index
    coded = (i for i in rest if not sample_numbers(table, i).size and "," not in "".join(table.sample(i)))
    return next((i for i in (*named, *unnamed_first, *coded) if _is_filled(table, i) and _is_distinct(table, i)), None)


def _filled(table: Table, index: int) -> list[str]:
    return [cell for cell in table.sample(index) if not is_missing(cell)]


def _is_filled(table: Table, index: int) -> bool:
    return len(_filled(table, index)) >= 0.6 * len(table.sample(index))


def _is_distinct(table: Table, index: int) -> bool:
    return len(set(cells := _filled(table, index))) > len(cells) / 2


def _repetition(table: Table, index: int) -> int:
    """0 for a column that tells the rows apart; more, the fewer values it has."""
    return 0 if _is_distinct(table, index) else len(table.sample(index)) - len(set(table.sample(index)))


def _has_letters(table: Table, index: int) -> bool:
    cells = _filled(table, index)
    return sum(is_word(cell) and any(map(str.isalpha, cell)) for cell in cells) > len(cells) / 2


def _names_groups(table: Table, index: int) -> bool:
    return names.matches(names.GROUPS, table.names[index]) or len(set(table.sample(index))) < 6

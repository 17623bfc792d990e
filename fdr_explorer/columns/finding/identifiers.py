"""Which column names the tests."""

from functools import partial

from fdr_explorer.columns.finding.groups import stacking_column
from fdr_explorer.columns.finding.sampling import sample_numbers
from fdr_explorer.columns.tests import Tests
from fdr_explorer.files import names
from fdr_explorer.files.cells import is_missing, is_word
from fdr_explorer.files.table import Table

_EXAMINED_COLUMNS = 50


def find_identifier(table: Table, tests: Tests | None) -> int | None:
    """A column that is mostly filled and tells the rows apart: words before numbers, known names before others."""
    others = [i for i in range(len(table.names)) if tests is None or i != tests.column]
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
    return len(_filled(table, index)) > 0.6 * len(table.sample(index))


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

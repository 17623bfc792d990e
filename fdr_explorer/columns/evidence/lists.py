"""Finds lists that stand side by side, each with its own column of names and in its own order."""

from dataclasses import dataclass
from itertools import pairwise

from fdr_core.caching import cached
from fdr_explorer.columns.evidence.headers import headers
from fdr_explorer.columns.evidence.p_values import named_tests
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.files.names import without_repeat_number
from fdr_explorer.files.table import Table

_WIDEST_LIST = 60


@dataclass(frozen=True)
class SideList:
    identifier: int
    columns: range


@cached
def lists_side_by_side(table: Table) -> dict[int, SideList]:
    """Map each column of p-values to its list, if the table has several lists side by side.

    The names must stand before the p-values in all lists, or after them in all.
    """
    return _lists(table, after=False) or _lists(table, after=True)


def _lists(table: Table, after: bool) -> dict[int, SideList]:
    tests, names, width = named_tests(table), headers(table).names, len(table.names)
    gaps = list(pairwise([-1, *tests, width]))[after : len(tests) + after] if tests[1:] else []

    def is_named(index: int) -> bool:
        return names[index].quantity == "identifier" and names[index].is_plain

    def best_names(start: int, stop: int) -> int | None:
        columns = ((i, profile(table, i)) for i in range(start + 1, stop)[:_WIDEST_LIST])
        found = [i for i, cells in columns if cells.holds_names or (is_named(i) and cells.is_distinct)]
        return min(found, key=lambda i: (not profile(table, i).has_letters, not is_named(i), i), default=None)

    if not gaps or best_names(*gaps[-after]) is None:
        return {}
    own = [best_names(*gap) for gap in gaps]
    found = [index for index in own if index is not None]
    # A list with several columns of p-values has its names only once, and then only a repeated header shows the lists.
    is_repeated = len({without_repeat_number(table.names[i]) for i in found}) == 1
    if len(found) < 2 or not (is_repeated or len(found) == len(own)):
        return {}
    edges = [0, *(i + 1 for i in found[:-1]), width] if after else [0, *found[1:], width]
    lists = [SideList(index, range(*span)) for index, span in zip(found, pairwise(edges), strict=True)]
    own_tests = set(tests)
    return {column: one for one in lists for column in one.columns if column in own_tests}

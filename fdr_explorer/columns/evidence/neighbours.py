"""Decides which of a table's other columns can belong to a given column of p-values."""

import numpy as np

from fdr_core.arrays import Floats
from fdr_core.caching import cached, cached_property
from fdr_core.checks import rank_correlation
from fdr_explorer.columns.evidence.adjustment import adjusted_columns, is_adjustment
from fdr_explorer.columns.evidence.headers import headers, nearest
from fdr_explorer.columns.evidence.lists import lists_side_by_side
from fdr_explorer.columns.evidence.logarithms import logarithm_columns
from fdr_explorer.columns.evidence.p_values import is_grid, named_tests, rivals_of
from fdr_explorer.columns.evidence.profiles import profile, sampled_rows
from fdr_explorer.columns.evidence.tools import Listing
from fdr_explorer.columns.p_column import Tests
from fdr_explorer.files.names import read_name
from fdr_explorer.files.table import Table

TRACKS = 0.3
"""The least `tracking` at which a column counts as following the p-values."""

_EXAMINED = 15
_TOO_FEW_FOR_SIGNS = 15
_MOST_ADJUSTED = 4
_DOWN = ("down", "negative", "decreas", "deplet", "repress", "hypo", "↓")


class Neighbours:
    """A column of p-values, in the sampled rows, with the columns around it that may belong to it."""

    def __init__(self, table: Table, tests: Tests) -> None:
        self.table, self.tests, self.column, self.headers = table, tests, tests.column, headers(table)
        self.key, self.listing = self.headers.keys[tests.column], self.headers.listings.get(tests.column)
        self.p = tests.p_values(sampled_rows(table))
        # A p-value of exactly 1 is often a placeholder, unrelated to the effect in its row.
        self.strength = np.where(self.p < 1, tests.strength(sampled_rows(table)), np.nan)

    @cached_property
    def rivals(self) -> list[int]:
        """The nearest columns of other comparisons' p-values."""
        return rivals_of(self.table, self.column)

    def owns(self, index: int) -> bool:
        """Whether a column is named after the same comparison as these p-values.

        Repeated headers are matched by order.
        """
        in_step = self.headers.in_step(index, self.column)
        return self.headers.keys[index] == self.key and self._is_in_list(index) if in_step is None else in_step

    def _is_in_list(self, index: int) -> bool:
        """Whether a column stands in the list of these p-values, if there are several side by side."""
        own = lists_side_by_side(self.table).get(self.column)
        return own is None or index in own.columns or bool(self.headers.keys[index])

    def listing_of(self, index: int) -> Listing | None:
        """A column's entry among the known tools' headers, if a known tool wrote these p-values."""
        return self.headers.listings.get(index) if self.listing and self.listing.role == "p" else None

    def may_own(self, index: int) -> bool:
        """Whether a column may belong to these p-values, because it is not named after another comparison."""
        table, key = self.table, self.headers.keys[index]
        taken = _keys_of_tests(table)
        is_free = self.headers.in_step(index, self.column) is None and (not key or key not in taken)
        return index != self.column and (self.owns(index) or (is_free and self._is_in_list(index)))

    def holding(self, *quantities: str, roles: tuple[str, ...] = ()) -> list[int]:
        """The nearby columns with these quantities, or these roles in a known tool, that may belong to the p-values."""
        found, every = self.headers, self.headers.holding(*quantities, roles=roles)
        own = nearest(found.by_key[self.key], self.column, 4 * _EXAMINED)
        own = [i for i in own if found.names[i].quantity in quantities or found.role(i) in roles]
        return [i for i in sorted({*own, *nearest(every, self.column, _EXAMINED)}) if self.may_own(i)]

    @cached_property
    def rival_strengths(self) -> list[Floats]:
        logarithms = logarithm_columns(self.table)
        return [np.abs(profile(self.table, i).values) * (1 if i in logarithms else -1) for i in self.rivals]

    @cached_property
    def n_tests(self) -> int:
        """How many of the sampled rows have a p-value."""
        return int(np.count_nonzero(~np.isnan(self.p)))

    @property
    def is_short(self) -> bool:
        return self.n_tests < _TOO_FEW_FOR_SIGNS

    @cached_property
    def holds_only_hits(self) -> bool:
        """Whether the list may hold only the best results, so that all its effects could point the same way."""
        saves_hits = bool(self.listing and self.listing.tool.saves_hits)
        return self.is_short or saves_hits or bool(np.nanquantile(self.p, 0.9) <= 0.1)

    @cached_property
    def says_down(self) -> bool:
        """Whether a title or a column of words says that some effects go down, so that positive ones may be absolute
        values.
        """

        def gives_directions(index: int) -> bool:
            cells = profile(self.table, index)
            if self.headers.names[index].quantity == "direction" and not cells.is_numeric:
                return cells.n_distinct > 1 or 0 < len(cells.filled) < self.n_tests
            return cells.n_distinct <= 4 and any(cell.lower().startswith(_DOWN) for cell in cells.examples)

        titles = (*self.key, *read_name(str(self.table.options.sheet or "")).terms)
        others = filter(self.may_own, nearest(range(len(self.table.names)), self.column, _EXAMINED))
        return any(word.startswith("down") for word in titles) or any(map(gives_directions, others))

    @cached_property
    def own_adjusted(self) -> list[int]:
        """The columns that hold the file's own adjustment of these p-values, the likeliest first."""
        named = _set_of_adjusted(self.table)
        if self.column in named:
            return []
        found = [i for i in self.holding("adjusted", roles=("adjusted",)) if i in named and self._follows(i)]
        if not found and self.tests.scale == "p" and not is_grid(self.table):
            others = nearest(range(len(self.table.names)), self.column, 2 * _EXAMINED)
            found = [i for i in others if i not in self.rivals and self._adjusts_by_values(i)]
        # A tool writes its adjusted column beside the raw one, and usually after it.
        return sorted(found, key=lambda i: (abs(i - self.column), i < self.column))[:_MOST_ADJUSTED]

    def _adjusts_by_values(self, index: int) -> bool:
        fewest = {"p": 3, "probability": 3, "": 8}.get(self.headers.names[index].quantity)
        has_enough = fewest is not None and profile(self.table, index).n_distinct >= fewest
        return has_enough and is_adjustment(self.table, index, self.column)

    def _follows(self, index: int) -> bool:
        """Whether a column named as adjusted goes with these p-values, and not with another test's."""
        name, values = self.headers.names[index], np.abs(profile(self.table, index).values)
        if "other_test" in name.modifiers or self.headers.role(index) == "not_p":
            return False
        follows = rank_correlation(values, self.strength)
        if self.owns(index) and all(self.headers.keys[i] != self.key for i in self.rivals):
            return name.is_plain or self.headers.role(index) == "adjusted" or abs(follows or 0) > 0.5
        known = np.isfinite(values) & ~np.isnan(self.strength)
        steps = np.diff(values[known][np.argsort(self.strength[known], kind="stable")])
        is_monotone = steps.size > 2 and min((steps > 0).mean(), (steps < 0).mean()) < 0.03 and bool(steps.any())
        return is_monotone or (not self.rivals and name.is_plain and abs(follows or 1) > 0.5)


@cached
def _keys_of_tests(table: Table) -> set[tuple[str, ...]]:
    return {headers(table).keys[i] for i in named_tests(table)}


@cached
def _set_of_adjusted(table: Table) -> set[int]:
    return set(adjusted_columns(table))

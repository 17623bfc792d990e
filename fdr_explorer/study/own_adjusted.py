"""Recomputes a file's own adjusted columns from its p-values, group by group, to learn how they were made."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from fdr_core.adjustment import is_selected
from fdr_core.analysis import Prepared, SortedPValues
from fdr_core.arrays import OVERSHOOT, Floats, Ints
from fdr_core.caching import cached, cached_property
from fdr_core.checks import Audit, Recipe, as_yekutieli, audit, compared_positions
from fdr_explorer.columns.evidence.identifiers import stacking_column
from fdr_explorer.columns.evidence.independence import amounts
from fdr_explorer.columns.evidence.p_values import named_tests
from fdr_explorer.columns.groups import read_groups
from fdr_explorer.columns.numbers import read_numbers
from fdr_explorer.columns.reading import Reading
from fdr_explorer.files.table import take

_MOST_GROUPS = 200
_GROUPS_TRIED = 5
_LOGARITHMS_SLACK = 0.01
_STRICT = {
    "by",
    "yekutieli",
    "fwe",
    "fwer",
    "perm",
    "permutation",
    "emp",
    "empirical",
    "max",
    "tukey",
    "dunnett",
    "scheffe",
}
"""Words in a column's name that indicate an adjustment which can be stricter than Bonferroni's."""


@dataclass(frozen=True, kw_only=True)
class OwnColumn:
    """One of the file's adjusted columns, and what recomputing it for one group has shown."""

    index: int
    audit: Audit
    n_rows: int
    """The number of table rows, tested or not, that `audit` covers."""
    within: int | None = None
    """The column by which the file grouped its tests for adjusting, if the study does not group by it."""
    pooled: bool = False
    """Whether the file adjusted all groups together, where the study does not."""

    @property
    def in_same_family(self) -> bool:
        return self.within is None and not self.pooled


def read_adjusted(reading: Reading, index: int, cells: pa.ChunkedArray) -> Floats:
    """Convert cells of one of the file's adjusted columns to probabilities, undoing any logarithm."""
    if not (base := reading.near.headers.names[index].logarithm):
        values = np.abs(read_numbers(cells, "p").values)
        return np.where(values <= 1 + OVERSHOOT, values, np.nan)
    return (np.e if base == "ln" else 10.0) ** -np.abs(read_numbers(cells).values)


class OwnAdjusted:
    """Examines the adjusted columns that came with a file, to learn their method and their number of tests.

    `prepared` holds all the file's tests, before the user leaves any out.
    """

    def __init__(self, reading: Reading, prepared: Prepared, n_unkept: int = 0) -> None:
        self._reading, self._prepared, self._n_unkept = reading, prepared, n_unkept
        self._columns = reading.near.own_adjusted
        self._by_group = {raw.label: raw for raw in prepared.by_group}
        largest = sorted(prepared.by_group, key=lambda raw: -raw.size)
        most = None if reading.choices.match_file else _MOST_GROUPS
        self._examined = {raw.label for raw in largest[:most] if raw.size}
        self._largest = largest[0].label

    @cached
    def of(self, group: str | None) -> list[OwnColumn]:
        """Return the adjusted columns with values for this group. Reproducible ones come first, and BH first of all."""
        if not self._columns or group not in self._examined:
            return []
        found = filter(None, (self._examine(index, self._by_group[group]) for index in self._columns))
        return sorted(found, key=lambda c: (c.audit.recipe is None, c.audit.recipe and c.audit.recipe.method != "bh"))

    @property
    def shows_raw(self) -> bool:
        """Whether a column is a real adjustment of these p-values, which shows that they are raw."""
        return any(column.audit.lies_above_p for column in self.of(self._largest))

    def showing_partial(self, group: str | None) -> OwnColumn | None:
        """Return the adjusted column, if any, that implies clearly more tests than the group has rows."""
        table = self._reading.table
        in_file = table.n_rows * max(1, len(named_tests(table)))
        columns = self.of(group)
        # A column that was reproduced exactly is better evidence than one that only bounds the number of tests.
        for column in [c for c in columns if c.audit.recipe] or columns:
            if column.audit.implies_more_than(column.n_rows) and abs(column.audit.total / in_file - 1) > 0.02:
                return column
        return None

    def values(self, index: int, rows: Ints | slice = slice(None)) -> Floats:
        """Return a column's values as probabilities. A bound such as <0.001 is read as its larger end."""
        table = self._reading.table
        if isinstance(rows, slice):
            return self._whole_column(index)[rows]
        return read_adjusted(self._reading, index, take(table.columns[index], rows))

    @cached
    def _whole_column(self, index: int) -> Floats:
        return read_adjusted(self._reading, index, self._reading.table.columns[index])

    def selected_rows(self, index: int, group: str | None, threshold: float) -> Ints:
        rows = self._by_group[group].rows
        return rows[is_selected(self.values(index)[rows], threshold)]

    @cached
    def left_empty(self, index: int, group: str | None) -> tuple[int, int | None]:
        """Count the tests for which a column is empty, and find an amount, such as a mean count, that explains which.

        An amount explains them if none of these tests has more of it than any other test.
        """
        rows = self._by_group[group].rows
        is_empty = np.isnan(self.values(index)[rows])
        n_empty = int(is_empty.sum())
        for amount in amounts(self._reading.near) if 0 < n_empty < rows.size else ():
            values = read_numbers(take(self._reading.table.columns[amount], rows)).values
            if values[is_empty].max() <= values[~is_empty].min() < values.max():
                return n_empty, amount
        return n_empty, None

    def _examine(self, index: int, raw: SortedPValues) -> OwnColumn | None:
        reading, table = self._reading, self._reading.table
        hint = self._usual_recipe(index) if reading.groups else None
        if (found := self._audit(index, raw.p, raw.rows, hint)) is None:
            return None
        n_rows = self._group_sizes[raw.label] if reading.groups else table.n_rows + self._n_unkept
        plain = OwnColumn(index=index, audit=found, n_rows=n_rows)
        if found.repeats_p or (found.recipe and not found.implies_more_than(found.n_counted)):
            return plain
        other = self._pooled(index) if reading.groups else None if found.recipe else self._within_stacks(index, raw)
        is_partial_apart = found.recipe and other and other.audit.implies_more_than(other.n_rows)
        return plain if other is None or is_partial_apart else other

    @cached
    def _usual_recipe(self, index: int) -> Recipe | None:
        """Return the adjustment (method and number of tests) that is commonest among the first incomplete groups.

        It is a hint for a group that has too few values to show how it was adjusted.
        """
        audits = (self._audit(index, raw.p, raw.rows) for raw in self._prepared.by_group[: 2 * _GROUPS_TRIED])
        common = Counter(
            found.recipe for found in audits if found and found.implies_more_than(found.n_counted)
        ).most_common(1)
        return common[0][0] if common and common[0][1] > 1 else None

    @cached_property
    def _group_sizes(self) -> dict[str | None, int]:
        groups = self._reading.groups
        return dict(zip(groups.labels, np.bincount(groups.codes).tolist(), strict=True)) if groups else {}

    @cached
    def _pooled(self, index: int) -> OwnColumn | None:
        p, rows = (np.concatenate([getattr(raw, part) for raw in self._prepared.by_group]) for part in ("p", "rows"))
        order = np.argsort(p, kind="stable")
        found = self._audit(index, p[order], rows[order])
        n_rows = self._reading.table.n_rows
        return OwnColumn(index=index, audit=found, n_rows=n_rows, pooled=True) if found and found.recipe else None

    def _within_stacks(self, index: int, raw: SortedPValues) -> OwnColumn | None:
        table = self._reading.table
        stacks = stacking_column(table, self._reading.identifier)
        groups = None if self._n_unkept else read_groups(table, stacks)
        if groups is None:
            return None
        sizes, codes, found = np.bincount(groups.codes), groups.codes[raw.rows], []
        for code in np.argsort(-np.bincount(codes), kind="stable")[:_GROUPS_TRIED]:
            part = self._audit(index, raw.p[codes == code], raw.rows[codes == code])
            if part is None or part.recipe is None:
                return None
            found.append(OwnColumn(index=index, audit=part, n_rows=int(sizes[code]), within=stacks))
        return found[0]

    def _audit(self, index: int, p: Floats, rows: Ints, hint: Recipe | None = None) -> Audit | None:
        """Work out how a column was made from these ascending p-values, skipping the rows in which it is empty."""
        if not p.size:
            return None
        theirs = self.values(index, rows[compared_positions(p.size)])
        if np.isnan(theirs).any():
            values = self.values(index)[rows]
            p, values = p[~np.isnan(values)], values[~np.isnan(values)]
            if not p.size:
                return None
            theirs = values[compared_positions(p.size)]
        tests = self._reading.tests
        name = self._reading.near.headers.names[index]
        slack = 0.0 if tests.scale in ("p", "signed_p") and not name.logarithm else _LOGARITHMS_SLACK
        terms = set(name.terms) - set(self._reading.near.key)
        found = audit(
            p, theirs, tests.step or 0.0, slack, usual=_STRICT.isdisjoint(terms), hint=hint, n_dropped=self._n_unkept
        )
        return found if {"by", "yekutieli"}.isdisjoint(terms) else as_yekutieli(found)

"""Rules that leave rows out by another column, such as baseMean>=10. They are parsed, never evaluated."""

import operator
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from fdr_core.arrays import Bools
from fdr_core.checks import separation, tracking
from fdr_core.notes import quoted
from fdr_explorer.columns.evidence.headers import headers
from fdr_explorer.columns.evidence.independence import is_made_of_hits, is_result
from fdr_explorer.columns.evidence.neighbours import Neighbours
from fdr_explorer.columns.evidence.profiles import profile, sampled_rows
from fdr_explorer.columns.numbers import read_numbers
from fdr_explorer.files.cells import parse_cell
from fdr_explorer.files.errors import TableError, refused_choice
from fdr_explorer.files.table import Table

OPERATORS = {
    ">=": operator.ge,
    "<=": operator.le,
    "!=": operator.ne,
    ">": operator.gt,
    "<": operator.lt,
    "=": operator.eq,
}

MADE_OF_HITS = "counts an enrichment's hits, or is made from that count, so it is the tests' own result"

_OPERATOR = re.compile(r"[<>!=]=|[<>=≥≤≠]")
_SPELLINGS = {"==": "=", "≥": ">=", "≤": "<=", "≠": "!="}


@dataclass(frozen=True)
class Rule:
    """A parsed rule, such as baseMean>=10, with its column found in the table."""

    column: int
    operator: str
    value: str

    def text(self, table: Table) -> str:
        return f"{table.labels[self.column]}{self.operator}{self.value}"

    def passes(self, table: Table) -> Bools:
        """Which rows it keeps. A missing number passes no comparison."""
        compare, number = OPERATORS[self.operator], parse_cell(self.value)
        if number and not number.bound and profile(table, self.column).is_numeric:
            values = read_numbers(table.columns[self.column]).values
            return compare(values, float(number.number)) & ~np.isnan(values)
        if self.operator not in ("=", "!="):
            raise TableError(
                f"The rule {quoted(self.text(table))} compares sizes, which needs a column of numbers and a number."
            )
        cells = pc.utf8_lower(pc.utf8_trim_whitespace(pc.fill_null(table.text(self.column), "")))
        return compare(pc.equal(cells, self.value.lower()).to_numpy(), True)


def parse_rule(table: Table, text: str) -> Rule:
    """Parse a rule such as baseMean>=10.

    It is split at the operator that follows a column's name, since a name or a value may contain an operator too.
    """
    marks = list(_OPERATOR.finditer(text))
    if not marks:
        raise TableError(f"The rule {quoted(text)} needs a column, one of {' '.join(OPERATORS)}, and a value.")
    known = {name.casefold() for name in (*table.names, *table.labels)}
    mark = next((m for m in reversed(marks) if text[: m.start()].strip().casefold() in known), marks[0])
    value = text[mark.end() :].strip()
    value = value[1:-1] if len(value) > 1 and value[0] == value[-1] and value[0] in "\"'" else value
    return Rule(table.find(text[: mark.start()].strip()), _SPELLINGS.get(mark[0], mark[0]), value)


def left_out_by(table: Table, rules: Sequence[Rule], near: Neighbours | None, effect: int | None) -> Bools:
    """The rows that fail any rule. A rule on the tests' own results is refused."""
    kept = np.ones(table.n_rows, dtype=bool)
    for rule in rules:
        passes = rule.passes(table)
        if near and is_made_of_hits(near, rule.column):
            raise refused_choice(
                f"The rule {quoted(rule.text(table))} is on a column that {MADE_OF_HITS}. With it, the FDR is not "
                "controlled. The size of the set is safe to use.",
                "keep",
                "",
            )
        if rule.column == effect or _is_on_result(table, rule.column, passes, near):
            raise TableError(
                f"The rule {quoted(rule.text(table))} leaves rows out by their results. Choosing by a p-value, an "
                "effect or a test statistic leaves the FDR uncontrolled. Use a column such as the mean count."
            )
        kept &= passes
    return ~kept


def is_named_as_result(table: Table, index: int) -> bool:
    return profile(table, index).is_numeric and headers(table).names[index].is_result


def _is_on_result(table: Table, index: int, passes: Bools, near: Neighbours | None) -> bool:
    """Whether a column is a result by its name, or follows the tests too closely to be anything else."""
    if is_named_as_result(table, index) or (near and is_result(near, index)):
        return True
    if near is None:
        return False
    tests, rows = near.tests, sampled_rows(table)
    # A p-value of 1 may be a placeholder for an untested row, which a rule on a status is meant to remove.
    tested = tests.p_values(rows) < 1
    strength = tests.strength(rows)[tested]
    sizes = np.abs(profile(table, index).values)[tested]
    follows = max(tracking(sizes, strength), tracking(-sizes, strength)) > 0.8
    return index == tests.column or follows or separation(passes[rows][tested], strength) > 0.9


def at_least(table: Table, column: int, value: float) -> str:
    return Rule(column, ">=", f"{value:g}").text(table)

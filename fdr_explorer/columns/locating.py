"""Finds the tests in a file: the sheet that holds them, and their rows if they come as a matrix or across one row."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from fdr_core.caching import cached
from fdr_core.notes import Note, quoted
from fdr_explorer.columns.evidence.adjustment import adjusted_columns
from fdr_explorer.columns.evidence.headers import PAIR_COLUMN
from fdr_explorer.columns.evidence.logarithms import logarithm_columns
from fdr_explorer.columns.evidence.p_values import named_tests, numeric_columns
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.columns.matrix import as_pairs
from fdr_explorer.columns.statistics import statistic_columns
from fdr_explorer.files.errors import AmbiguousTableError, listed
from fdr_explorer.files.names import read_name
from fdr_explorer.files.options import ColumnRef
from fdr_explorer.files.table import Table, distinct

SIGNIFICANT_SHEET = "Significant"


def best_sheet(previews: dict[str, Table]) -> str | None:
    # A workbook that we wrote repeats its significant rows on a sheet of their own, which is no list of all tests.
    ours = {sheet for sheet, table in previews.items() if any(name.endswith("selected") for name in table.names)}
    extracts = {
        sheet for sheet in previews if ours and re.fullmatch(rf"{SIGNIFICANT_SHEET}([ _(]+\d+\)?)*", sheet)
    } - ours
    promises = {sheet: _promise_of(table) for sheet, table in previews.items() if sheet not in extracts}
    best = [sheet for sheet, promise in promises.items() if promise == max(promises.values())]
    if len(best) > 1:
        message = f"Several sheets could hold the results: {listed(best)}. Which should be analysed?"
        raise AmbiguousTableError(message, "sheet", {sheet: sheet for sheet in best}, several=True)
    return best[0] if best else None


def _promise_of(table: Table) -> int:
    """How likely a sheet is to be the one with the results."""
    if any(profile(table, i).is_numeric for i in named_tests(table)):
        return 3
    if adjusted_columns(table) or any(statistic_columns(table, key) for key in "ztr"):
        return 2
    return int(bool(numeric_columns(table)))


_MOST_ROWS_TO_TURN = 200


def with_tests_as_rows(table: Table, column: ColumnRef | None) -> Table:
    """Reshape a table so that each test is a row, if its p-values run across a row or form a matrix of pairs.

    It is left as it is if the chosen `column` would not exist after reshaping.
    """
    if (turned := _turned(table)) and (column is None or column in turned.names):
        return turned
    return (_pairs(table) if column in (None, PAIR_COLUMN) else None) or table


@cached
def _turned(table: Table) -> Table | None:
    """The table with rows and columns swapped, if a row is named like p-values and holds some, and no column does."""
    if table.n_rows > _MOST_ROWS_TO_TURN or len(table.names) < 3 or not profile(table, 0).has_letters:
        return None
    rows = np.arange(table.n_rows)
    labels = [cell.strip() for cell in table.cells(0, rows)]
    if not any(name.quantity == "p" and name.is_plain for name in map(read_name, labels)):
        return None
    if named_tests(table) or adjusted_columns(table):
        return None
    cells = [table.cells(index, rows) for index in range(1, len(table.names))]
    names, columns = labels, list(zip(*cells, strict=True))
    if table.has_header:
        names, columns = [table.names[0] or "name", *names], [table.names[1:], *columns]
    turned = Table(
        names=distinct(names),
        columns=tuple(pa.chunked_array([column], pa.string()) for column in columns),
        facts=(*table.facts, "rows and columns swapped"),
        options=table.options,
        sheets=table.sheets,
    )
    tests = [i for i in named_tests(turned) if profile(turned, i).holds_fractions or i in logarithm_columns(turned)]
    if not tests:
        return None
    seen = f"The p-values stand in the row {quoted(turned.labels[tests[0]])}, so each column was read as a test."
    return replace(turned, notes=(*table.notes, Note.of("transposed", seen)))


@cached
def _pairs(table: Table) -> Table | None:
    return as_pairs(table)

"""Decides which statistic a table holds for a local FDR fit, and in which column."""

from fdr_core.mixture import STATISTIC_NAMES
from fdr_core.notes import quoted
from fdr_explorer.columns.evidence.headers import headers
from fdr_explorer.columns.evidence.p_values import named_tests, numeric_columns, question
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.columns.roles import ColumnChoices
from fdr_explorer.files.errors import AmbiguousTableError, TableError, listed
from fdr_explorer.files.options import ColumnRef
from fdr_explorer.files.table import Table


def statistic_columns(table: Table, statistic: str) -> list[int]:
    """The columns of numbers that are named as just this kind of statistic."""
    found = headers(table)
    return [i for i in found.holding(statistic) if not found.alone[i].contrast and profile(table, i).is_numeric]


def default_statistic(table: Table, choices: ColumnChoices, column: ColumnRef | None = None) -> str:
    if column is not None:
        return next((key for key in "ztr" if table.find(column) in statistic_columns(table, key)), "p")
    if choices.scale == "z":
        return "z"
    if choices["column"] is not None or named_tests(table):
        return "p"
    named = next((key for key in "ztr" if statistic_columns(table, key)), None)
    if named:
        return named
    numeric = numeric_columns(table)
    if len(numeric) == 1 and profile(table, numeric[0]).has_negatives:
        message = f"Column {quoted(table.labels[numeric[0]])} holds a signed statistic. Which kind is it?"
        raise AmbiguousTableError(message, "statistic", {STATISTIC_NAMES[key]: key for key in "ztr"})
    return "p"


def default_column(table: Table, statistic: str) -> int:
    numeric = numeric_columns(table)
    generic = [] if statistic == "r" else statistic_columns(table, "statistic")
    scores = [i for kind in "zt" for i in statistic_columns(table, kind) if statistic != "r"]
    candidates = statistic_columns(table, statistic) or scores or generic or numeric
    if len(candidates) == 1:
        return candidates[0]
    if not candidates:
        raise TableError(f"No column holds numbers. The columns are {listed(table.labels)}.")
    shown = listed([table.labels[i] for i in candidates])
    raise question(table, f"Which column holds the {STATISTIC_NAMES[statistic]}: {shown}?", candidates)

"""Which statistic a table holds for a local FDR fit, and in which column."""

from fdr_core.mixture.options import STATISTIC_NAMES
from fdr_core.notes import quoted
from fdr_explorer.columns.choices import ColumnChoices
from fdr_explorer.columns.finding.recognition import named_candidates, question
from fdr_explorer.columns.finding.sampling import numeric_columns, sample_numbers, statistic_columns
from fdr_explorer.files import names
from fdr_explorer.files.errors import AmbiguousTableError, TableError, listed
from fdr_explorer.files.options import ColumnRef
from fdr_explorer.files.table import Table


def default_statistic(table: Table, choices: ColumnChoices, column: ColumnRef | None = None) -> str:
    if column is not None:
        name = table.names[table.find(column)]
        return next((key for key, pattern in names.STATISTICS.items() if names.matches(pattern, name)), "p")
    if choices.scale == "z":
        return "z"
    if choices["column"] is not None or named_candidates(table, None):
        return "p"
    named = next((key for key in names.STATISTICS if statistic_columns(table, key)), None)
    if named:
        return named
    numeric = numeric_columns(table)
    if len(numeric) == 1 and (sample_numbers(table, numeric[0]) < 0).any():
        message = f"Column {quoted(table.labels[numeric[0]])} holds a signed statistic. Which kind is it?"
        raise AmbiguousTableError(message, "statistic", {STATISTIC_NAMES[key]: key for key in "ztr"})
    return "p"


def default_column(table: Table, statistic: str) -> int:
    numeric = numeric_columns(table)
    generic = [i for i in numeric if statistic != "r" and names.matches(names.ANY_STATISTIC, table.names[i])]
    scores = [i for kind in "zt" for i in statistic_columns(table, kind) if statistic != "r"]
    candidates = statistic_columns(table, statistic) or scores or generic or numeric
    if len(candidates) == 1:
        return candidates[0]
    if not candidates:
        raise TableError(f"No column holds numbers. The columns are {listed(table.labels)}.")
    shown = listed([table.labels[i] for i in candidates])
    raise question(table, f"Which column holds the {STATISTIC_NAMES[statistic]}: {shown}?", candidates)

"""Which sheet of a workbook holds the results."""

from fdr_explorer.columns.finding.recognition import named_candidates
from fdr_explorer.columns.finding.sampling import adjusted_columns, numeric_columns, statistic_columns
from fdr_explorer.files import names
from fdr_explorer.files.cells import is_word
from fdr_explorer.files.errors import AmbiguousTableError, listed
from fdr_explorer.files.table import Table


def best_sheet(previews: dict[str, Table]) -> str | None:
    promises = {sheet: _promise_of(table) for sheet, table in previews.items()}
    best = [sheet for sheet, promise in promises.items() if promise == max(promises.values())]
    if len(best) > 1:
        message = f"Several sheets could hold the results: {listed(best)}. Which should be analysed?"
        raise AmbiguousTableError(message, "sheet", {sheet: sheet for sheet in best}, several=True)
    return best[0] if best else None


def _promise_of(table: Table) -> int:
    """How likely a sheet is to be the one with the results."""
    if any(sum(map(is_word, table.sample(i))) < len(table.sample(i)) / 2 for i in named_candidates(table, None)):
        return 3
    if adjusted_columns(table) or any(statistic_columns(table, key) for key in names.STATISTICS):
        return 2
    return int(bool(numeric_columns(table)))

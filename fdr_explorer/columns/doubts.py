"""Notes on a table's columns and rows, as opposed to its p-values' distribution."""

from collections.abc import Iterator

import numpy as np

from fdr_core.arrays import Bools, Floats
from fdr_core.checks.adjusted import ADVICE as ADJUSTED_ADVICE
from fdr_core.notes import Note, counted, quoted
from fdr_explorer.columns.finding.groups import stacking_column
from fdr_explorer.columns.finding.kinds import kinds
from fdr_explorer.columns.finding.sampling import of_kind, within_unit
from fdr_explorer.files.errors import listed
from fdr_explorer.files.layout.footer import SUMMARY_NAME
from fdr_explorer.files.names import Kind
from fdr_explorer.files.table import Table


def about_name(table: Table, column: int) -> Iterator[Note]:
    if kinds(table)[column] is Kind.ADJUSTED:
        seen = f"By its name, column {quoted(table.labels[column])} is already adjusted."
        yield Note("already_adjusted", "critical", seen, ADJUSTED_ADVICE)


def about_last_row(table: Table, identifier: int | None, values: Floats) -> Iterator[Note]:
    """Note a last row called Total. It may as well be an outcome, so it is not dropped."""
    (name,) = table.row_names(identifier, np.array([table.n_rows - 1]))
    if len(name) > 1 and SUMMARY_NAME.fullmatch(name) and not np.isnan(values[-1]):
        seen = f"The last row is called {quoted(name)}, and counts as a test."
        yield Note("summary_row", "warning", seen, "If it only sums up the others, remove it from the file.")


def about_effects(table: Table, effect: int, unreadable: Bools) -> Iterator[Note]:
    if unreadable.any():
        (cell,) = table.cells(effect, np.array([unreadable.argmax()]))
        seen = (
            f"Column {quoted(table.labels[effect])} has "
            f"{counted(int(unreadable.sum()), 'cell that is', 'cells that are')} "
            f"not a number, such as {quoted(cell)}."
        )
        yield Note(
            "unreadable_effect", "warning", seen, "Their z-values are shown as positive. The FDRs are not affected."
        )


def about_grid(table: Table, column: int) -> Iterator[Note]:
    """Note the columns of a grid of p-values that their names have ruled out."""
    if kinds(table)[column] is not Kind.OTHER or of_kind(table, Kind.RAW_P):
        return
    if passed := table.keep("passed over", lambda: _ruled_out_of_grid(table)):
        seen = f"Not taken for p-values, by name alone: {listed(passed, 5)}."
        yield Note(
            "passed_over", "warning", seen, "If that is wrong, add _pvalue to the name of every column of p-values."
        )


def _ruled_out_of_grid(table: Table) -> list[str]:
    grid, decoys = (
        [i for i in of_kind(table, kind) if within_unit(table, i, fractional=True)] for kind in (Kind.OTHER, Kind.DECOY)
    )
    return [table.labels[i] for i in decoys] if len(grid) > 1 else []


def about_stacking(table: Table, identifier: int | None, group: int | None) -> Iterator[Note]:
    if group is not None:
        if (index := stacking_column(table, identifier, group)) is not None:
            seen = f"Within each group, column {quoted(table.labels[index])} seems to mark further analyses."
            yield Note("stacked", "warning", seen, "They are pooled here; join the two columns into one to split them.")
    elif table.blocks:
        seen = f"The table holds blocks with their own titles: {listed([block.title for block in table.blocks], 5)}."
        yield Note(
            "stacked", "warning", seen, "They are pooled here; take them all as comparisons to analyse each apart."
        )
    elif (index := stacking_column(table, identifier)) is not None:
        seen = f"Column {quoted(table.labels[index])} seems to mark separate analyses of the same features."
        yield Note("stacked", "warning", seen, "They are pooled here; group by it to analyse each apart.")

"""Notes on a table's columns and rows, as opposed to its p-values' distribution."""

from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np
import pyarrow.compute as pc

from fdr_core.analysis import Groups
from fdr_core.arrays import Bools, Floats
from fdr_core.caching import cached
from fdr_core.checks import ADJUSTED_ADVICE as ADJUSTED_ADVICE
from fdr_core.notes import Note, counted, quoted
from fdr_explorer.columns.evidence.adjustment import why_adjusted
from fdr_explorer.columns.evidence.headers import headers
from fdr_explorer.columns.evidence.identifiers import stacking_column
from fdr_explorer.columns.evidence.p_values import cases_for_p, named_tests
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.columns.evidence.weighing import standing
from fdr_explorer.columns.groups import read_genes
from fdr_explorer.columns.p_column import Tests
from fdr_explorer.files.errors import listed
from fdr_explorer.files.layout.footer import SUMMARY_NAME
from fdr_explorer.files.names import P_VALUES
from fdr_explorer.files.table import Table, as_text

_NAMES_SEARCHED = 100_000
_MONTH = "(jan|feb|m[aä]r|mrz|apr|ma[iy]|jun|jul|aug|sept?|o[ck]t|nov|de[cz])"
_DATE = (
    rf"^(\d\d?[-. ]+{_MONTH}(-\d+)?|{_MONTH}[- ]\d\d"
    r"|\d{4}-\d\d-\d\d([ T]00:00:00)?|\d\d?[/.]\d\d?[/.]\d{4}|[34]\d{4})$"
)


def about_adjusted(table: Table, tests: Tests) -> Iterator[Note]:
    if not tests.n_null and tests.scale != "z" and (why := why_adjusted(table, tests.column)):
        seen = f"Column {quoted(table.labels[tests.column])} does not hold raw p-values: {why}."
        yield Note.of("already_adjusted", seen, ADJUSTED_ADVICE)


def about_dates(table: Table, identifier: int | None) -> Iterator[Note]:
    """Yield a note if a few names look like dates, into which spreadsheets turn genes such as MARCH1 and SEPT2."""
    if identifier is None or not profile(table, identifier).has_letters:
        return
    names = as_text(table.columns[identifier][:_NAMES_SEARCHED])
    found = names.filter(pc.match_substring_regex(names, _DATE, ignore_case=True)).to_pylist()
    dates = [name for name in found if not name.isdecimal() or _is_day_of_a_gene(int(name))]
    if 0 < len(dates) <= max(2, len(names) / 4) < len(names):
        seen = (
            f"{counted(len(dates), 'name')} in {quoted(table.labels[identifier])} "
            f"{'looks like a date' if len(dates) == 1 else 'look like dates'}: {listed(sorted(set(dates)), 6)}. "
            "Spreadsheets do that to gene names such as MARCH1 and SEPT2."
        )
        yield Note.of("dates_as_names", seen, "They are kept as they are. Restore them from the original file.")


def _is_day_of_a_gene(serial: int) -> bool:
    """Whether a spreadsheet's number for a day is one that a gene such as SEPT14 or DEC1 would become."""
    day = date(1899, 12, 30) + timedelta(serial)
    return day.day <= {3: 11, 9: 15, 12: 1}.get(day.month, 0)


def about_spelling(groups: Groups | None) -> Iterator[Note]:
    """Note a group of one or two rows whose name differs from a large group's only in case or spacing."""
    if groups is None:
        return
    sizes = dict(zip(groups.labels, np.bincount(groups.codes).tolist(), strict=True))
    large = {"".join(label.casefold().split()): label for label, size in sizes.items() if size >= 5}
    for label in (label for label, size in sizes.items() if size <= 2):
        if meant := large.get("".join(label.casefold().split())):
            seen = (
                f"The group {quoted(label)} has only {counted(sizes[label], 'row')}, and differs from {quoted(meant)} "
                "only in case or spacing. It is adjusted on its own, which is far more lenient."
            )
            yield Note.of("misspelt_group", seen, "If they are one group, correct the spelling in the file.")


def about_last_row(table: Table, identifier: int | None, values: Floats) -> Iterator[Note]:
    """Yield a note if the last row is called Total or the like. It may be a real test, so it is not dropped."""
    (name,) = table.row_names(identifier, np.array([table.n_rows - 1]))
    if len(name) > 1 and SUMMARY_NAME.fullmatch(name) and not np.isnan(values[-1]):
        seen = f"The last row is called {quoted(name)}, and counts as a test."
        yield Note.of("summary_row", seen, "If it only sums up the others, remove it from the file.")


def about_effects(table: Table, effect: int, unreadable: Bools) -> Iterator[Note]:
    if unreadable.any():
        (cell,) = table.cells(effect, np.array([unreadable.argmax()]))
        seen = (
            f"Column {quoted(table.labels[effect])} has "
            f"{counted(int(unreadable.sum()), 'cell that is', 'cells that are')} "
            f"not a number, such as {quoted(cell)}."
        )
        yield Note.of("unreadable_effect", seen, "Their z-values are shown as positive. The FDRs are not affected.")


def about_grid(table: Table, column: int) -> Iterator[Note]:
    """In a table of many unnamed p-value columns, yield a note on any left out only because of their names."""
    if headers(table).names[column].quantity in P_VALUES or named_tests(table):
        return
    if passed := _ruled_out_of_grid(table):
        seen = f"Not taken for p-values, by name alone: {listed(passed, 5)}."
        yield Note.of("passed_over", seen, "If that is wrong, add _pvalue to the name of every column of p-values.")


@cached
def _ruled_out_of_grid(table: Table) -> list[str]:
    cases = [case for case in cases_for_p(table) if profile(table, case.index).holds_fractions]
    return [table.labels[case.index] for case in cases if case.points < 0] if standing(cases)[1:] else []


def about_stacking(table: Table, identifier: int | None, group: int | None, genes: int | None) -> Iterator[Note]:
    """Note a column that seems to split the table into separate analyses, unless the user says that it holds genes."""
    stack = None if genes is None or table.blocks else stacking_column(table, identifier, group)
    # Two columns that sort the rows into the same sets get the same codes.
    if (
        genes is not None
        and stack is not None
        and np.array_equal(read_genes(table, stack).codes, read_genes(table, genes).codes)
    ):
        return
    if group is not None:
        if (index := stacking_column(table, identifier, group)) is not None:
            seen = f"Within each group, column {quoted(table.labels[index])} seems to mark further analyses."
            yield Note.of("stacked", seen, "They are pooled here; join the two columns into one to split them.")
    elif table.blocks:
        seen = f"The table holds blocks with their own titles: {listed([block.title for block in table.blocks], 5)}."
        yield Note.of("stacked", seen, "They are pooled here; take them all as comparisons to analyse each apart.")
    elif (index := stacking_column(table, identifier)) is not None:
        seen = f"Column {quoted(table.labels[index])} seems to mark separate analyses of the same features."
        yield Note.of("stacked", seen, "They are pooled here; group by it to analyse each apart.")

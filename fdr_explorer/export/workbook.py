"""The sheets of a workbook: the results, their significant rows, and About."""

import textwrap
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa

from fdr_core.notes import quoted
from fdr_explorer.columns.locating import SIGNIFICANT_SHEET
from fdr_explorer.export import xlsx
from fdr_explorer.export.results_table import ResultsTable
from fdr_explorer.export.sheet_names import sheet_names
from fdr_explorer.export.significant import significant_sheet
from fdr_explorer.files.table import Table, distinct
from fdr_explorer.wording.about import SIGNIFICANT_ROWS, Fact, column_meanings

# Excel's rows are at most 409 points high, and hide any text beyond that.
_LONGEST_PROSE = 1_800


def checked_sheets(results: ResultsTable) -> dict[str, ResultsTable]:
    """The sheets that hold a table's results, by their titles. One that Excel cannot hold is refused."""
    sheets = results.sheets() if results.sheets else {"Results": results}
    for sheet in sheets.values():
        xlsx.check_fits_sheet(sheet.table, sheet.n_rows, len(sheet.names))
    return sheets


def workbook_sheets(results: ResultsTable) -> dict[str, ResultsTable]:
    """Return all sheets of a table's workbook, by their titles."""
    own = checked_sheets(results)
    extracts = list(_in_sheets(significant_sheet(results, results.listed))) if results.listed else []
    extract_titles = [SIGNIFICANT_SHEET + (f" {i + 1}" if i else "") for i in range(len(extracts))]
    titles = distinct([*own, *extract_titles, "About"])
    sheets = dict(zip(titles, [*own.values(), *extracts], strict=False))
    if not results.about:
        return sheets
    names, theirs = sheet_names(titles), results.names[: len(results.table.names)]
    facts = [
        ("Rows", results.scope()),
        *results.about(),
        *(
            (f"Sheet {name}", f"Its full name is {quoted(title, 1000)}.")
            for name, title in zip(names, own, strict=False)
            if name != title
        ),
        *((f"Sheet {name}", SIGNIFICANT_ROWS) for name in names[len(own) : -1]),
        *column_meanings(theirs, set(map(results.key_of, results.names[len(theirs) :]))),
    ]
    # The extracts come last, so that a script which finds About by its number still does.
    ordered = [*titles[: len(own)], titles[-1], *titles[len(own) : -1]]
    sheets[titles[-1]] = _about_sheet(facts)
    return {title: sheets[title] for title in ordered}


def _in_sheets(results: ResultsTable) -> Iterator[ResultsTable]:
    """Split a table over as many sheets as it needs. Those of all comparisons together may exceed one."""
    size = xlsx.SHEET_ROWS - 1
    for start in range(0, max(1, results.n_rows), size):
        yield replace(results, rows=np.arange(start, min(start + size, results.n_rows)))


def _about_sheet(facts: list[Fact]) -> ResultsTable:
    rows = [
        (topic[:_LONGEST_PROSE] + (", continued" if i else ""), part)
        for topic, text in facts
        for i, part in enumerate(textwrap.wrap(text, _LONGEST_PROSE) if len(text) > _LONGEST_PROSE else [text])
    ]
    columns = tuple(pa.chunked_array([cells]) for cells in zip(*rows, strict=True))
    return ResultsTable.of(Table(names=("Topic", "What to know"), columns=columns), is_prose=True)

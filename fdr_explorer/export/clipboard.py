"""The text that users copy to paste into a spreadsheet or an enrichment tool."""

from collections.abc import Iterable

import numpy as np

from fdr_core.arrays import Ints
from fdr_explorer.export.delimited import disarmed
from fdr_explorer.formatting import from_log10
from fdr_explorer.study.computed import Comparison

MOST_COPIED = 100_000


def adjusted_values(comparison: Comparison) -> str:
    """Return the adjusted p-values laid out like the input: in its order, row or column, and decimal mark."""
    reading, rows = comparison.reading, comparison.rows
    columns = comparison.analysis.columns(rows, logarithms=True)
    cells = [
        "" if np.isnan(value) else f"{value:.15g}" if value or np.isinf(logarithm) else from_log10(-logarithm)
        for value, logarithm in zip(columns["adjusted_p"], columns["neg_log10_adjusted_p"], strict=True)
    ]
    if any("," in cell for cell in reading.table.cells(reading.tests.column, rows)):
        cells = [cell.replace(".", ",") for cell in cells]
    data = comparison.source.file.data[:10_000].strip(b"\r\n")
    return ("\t" if b"\t" in data and b"\n" not in data and len(reading.table.names) == 1 else "\n").join(cells)


def names_of_rows(comparison: Comparison, rows: Ints) -> list[str]:
    """The names of some rows, each once and on one line. A row without one is left out."""
    reading = comparison.reading
    return [] if reading.identifier is None else names_to_copy(reading.table.cells(reading.identifier, rows))


def names_to_copy(cells: Iterable[str | None]) -> list[str]:
    """Each name once and on one line, in a form that a spreadsheet will not run. Empty ones are left out."""
    return [disarmed(name) for name in dict.fromkeys(" ".join((cell or "").split()) for cell in cells) if name]

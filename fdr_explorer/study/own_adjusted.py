"""Samples a file's own adjusted columns, so that the core can hold them against ours."""

import numpy as np

from fdr_core import Analysis, Note
from fdr_core.analysis.family import Family
from fdr_core.analysis.own_adjusted import TheirColumn, difference_note, lies_above_p
from fdr_core.analysis.prepared import Prepared
from fdr_core.arrays import Floats, Ints
from fdr_explorer.columns.sampling import adjusted_columns
from fdr_explorer.files import names
from fdr_explorer.files.cells import parse_cell
from fdr_explorer.files.table import Table

_PLACES = 300
_MOST_COLUMNS = 6


class OwnAdjusted:
    def __init__(self, table: Table, p_column: int, scale: str) -> None:
        self._table, self._p_column, self._scale = table, p_column, scale
        found = adjusted_columns(table)
        # A tool writes its adjusted column beside the raw one, and usually after it.
        nearest = sorted(found, key=lambda i: (abs(i - p_column), i < p_column))
        self._columns = [] if p_column in found else nearest[:_MOST_COLUMNS]

    def shows_raw(self, prepared: Prepared) -> bool:
        family = max(prepared.families, key=lambda family: family.size)
        return any(lies_above_p(theirs, family.p) for theirs in self._samples(family))

    def notes(self, analysis: Analysis) -> tuple[Note, ...]:
        """A note if none of the columns agrees with ours. The largest group stands for all."""
        result = max(analysis.families, key=lambda result: result.family.size)
        notes = [difference_note(theirs, result) for theirs in self._samples(result.family)]
        return (notes[0],) if notes and notes[0] and all(notes) else ()

    def _samples(self, family: Family) -> list[TheirColumn]:
        return family.keep("own_adjusted", lambda: self._sample(family)) if self._columns else []

    def _sample(self, family: Family) -> list[TheirColumn]:
        spaced = np.append(np.geomspace(1, family.size, _PLACES), np.linspace(1, family.size, _PLACES))
        places = np.unique(np.rint(spaced).astype(np.int64) - 1)
        rows = family.rows[places]
        p_rounding = np.nan_to_num(self._probabilities(self._p_column, rows, self._scale == "neg_log10")[1])
        if self._scale == "z":
            p_rounding = 0.05 * family.p[places]
        return [
            TheirColumn(
                self._table.labels[index],
                places,
                *self._probabilities(index, rows, names.is_logarithm(self._table.names[index])),
                p_rounding,
            )
            for index in self._columns
        ]

    def _probabilities(self, index: int, rows: Ints, logarithms: bool) -> tuple[Floats, Floats]:
        """The values and their rounding, as probabilities."""
        cells = [parse_cell(text) for text in self._table.cells(index, rows)]
        values = np.array([float(cell.number) if cell else np.nan for cell in cells])
        rounding = np.array([(1.0 if cell.bound else cell.rounding) if cell else np.nan for cell in cells])
        if not logarithms:
            return values, rounding
        values = 10.0 ** -np.abs(values)
        return values, values * rounding * np.log(10)

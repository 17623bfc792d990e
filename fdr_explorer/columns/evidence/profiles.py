"""Describes a column by a sample of its cells. Each property is computed once, when it is first needed."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.arrays import OVERSHOOT, Floats, Ints
from fdr_core.caching import cached, cached_property
from fdr_explorer.columns.numbers import read_numbers
from fdr_explorer.files.cells import MISSING, is_number, is_word
from fdr_explorer.files.table import Table, as_text, take

_SAMPLED_ROWS = 2000
_PARSED_CELLS = 60
_MISSING = sorted(MISSING)


@cached
def sampled_rows(table: Table) -> Ints:
    """The rows from which every column of this table is sampled, so that the samples can be compared row by row."""
    return table.spread_rows(_SAMPLED_ROWS)


@cached
def profile(table: Table, index: int) -> "Profile":
    return Profile(take(table.columns[index], sampled_rows(table)))


class Profile:
    def __init__(self, cells: pa.ChunkedArray) -> None:
        self._cells = cells

    @cached_property
    def filled(self) -> pa.Array:
        """The cells that are not missing, as text."""
        text = pc.utf8_trim_whitespace(as_text(self._cells).combine_chunks()).drop_null()
        return text.filter(pc.invert(pc.is_in(text, pa.array(_MISSING))))

    @cached_property
    def examples(self) -> list[str]:
        return self.filled[:: 1 + len(self.filled) // _PARSED_CELLS].to_pylist()

    @cached_property
    def n_distinct(self) -> int:
        return len(self.filled.unique())

    @cached_property
    def words(self) -> list[str]:
        """The `examples` that are not numbers."""
        return list(filter(is_word, self.examples))

    @cached_property
    def is_numeric(self) -> bool:
        return len(self.words) <= len(self.examples) / 2 and any(map(is_number, self.examples))

    @cached_property
    def has_letters(self) -> bool:
        return sum(any(map(str.isalpha, word)) for word in self.words) > len(self.examples) / 2

    @cached_property
    def values(self) -> Floats:
        """The number in each sampled row, or NaN. A bound such as <0.001 counts as a number."""
        if not self.is_numeric:
            return np.full(len(self._cells), np.nan)
        numbers = read_numbers(self._cells)
        return (read_numbers(self._cells, "p") if numbers.unreadable.any() else numbers).values

    @cached_property
    def numbers(self) -> Floats:
        return self.values[~np.isnan(self.values)]

    @cached_property
    def share_in_unit(self) -> float:
        """The share of its numbers that lie between 0 and 1."""
        return float(np.mean((self.numbers >= 0) & (self.numbers <= 1 + OVERSHOOT))) if self.numbers.size else 0.0

    @property
    def is_distinct(self) -> bool:
        return self.n_distinct > len(self.filled) / 2

    @property
    def holds_names(self) -> bool:
        return self.has_letters and self.is_distinct

    @property
    def holds_fractions(self) -> bool:
        return self.share_in_unit >= 0.99 and bool(((self.numbers > 0) & (self.numbers < 1)).any())

    @property
    def has_negatives(self) -> bool:
        return bool((self.numbers < 0).any())

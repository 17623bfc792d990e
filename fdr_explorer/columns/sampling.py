"""What a sample of its cells says that a column holds."""

import numpy as np

from fdr_core.arrays import Floats
from fdr_explorer.files import names
from fdr_explorer.files.cells import is_word, parse_cell
from fdr_explorer.files.names import Kind, kind_of
from fdr_explorer.files.table import Table


def sample_numbers(table: Table, index: int) -> Floats:
    """The column's sampled numbers; none if it is mostly words."""
    sample = table.sample(index)
    cells = [cell for cell in map(parse_cell, sample) if cell]
    return np.array([float(c.number) for c in cells] if len(cells) >= sum(map(is_word, sample)) else [])


def numeric_columns(table: Table) -> list[int]:
    return [i for i in range(len(table.names)) if sample_numbers(table, i).size]


def within_unit(table: Table, index: int, *, fractional: bool = False) -> bool:
    numbers = sample_numbers(table, index)
    if not numbers.size or (fractional and not ((numbers > 0) & (numbers < 1)).any()):
        return False
    return bool(np.mean((numbers >= 0) & (numbers <= 1)) >= (0.99 if fractional else 0.6))


def of_kind(table: Table, kind: Kind) -> list[int]:
    return [i for i, name in enumerate(table.names) if kind_of(name) is kind]


def statistic_columns(table: Table, statistic: str) -> list[int]:
    pattern = names.STATISTICS[statistic]
    return [i for i, name in enumerate(table.names) if names.matches(pattern, name) and sample_numbers(table, i).size]


def adjusted_columns(table: Table) -> list[int]:
    return [i for i in of_kind(table, Kind.ADJUSTED) if names.is_logarithm(table.names[i]) or within_unit(table, i)]

"""What a sample of its cells says that a column holds."""

import numpy as np

from fdr_core.arrays import Floats, Ints
from fdr_explorer.columns.finding.kinds import kinds
from fdr_explorer.columns.numbers import read_numbers
from fdr_explorer.files import names
from fdr_explorer.files.cells import is_word, parse_cell
from fdr_explorer.files.names import Kind
from fdr_explorer.files.table import Table, take

_ALIGNED_ROWS = 2000


def sample_numbers(table: Table, index: int) -> Floats:
    """The column's sampled numbers; none if it is mostly words."""

    def read() -> Floats:
        sample = table.sample(index)
        cells = [cell for cell in map(parse_cell, sample) if cell]
        return np.array([float(c.number) for c in cells] if len(cells) >= sum(map(is_word, sample)) else [])

    return table.keep(("numbers", index), read)


def aligned_rows(table: Table) -> Ints:
    return table.keep("aligned rows", lambda: table.spread_rows(_ALIGNED_ROWS))


def aligned_numbers(table: Table, index: int) -> Floats:
    """The column's numbers in the `aligned_rows`, with NaN for anything else, to hold against another's."""
    return table.keep(("aligned", index), lambda: read_numbers(take(table.columns[index], aligned_rows(table))).values)


def numeric_columns(table: Table) -> list[int]:
    return [i for i in range(len(table.names)) if sample_numbers(table, i).size]


def within_unit(table: Table, index: int, *, fractional: bool = False) -> bool:
    numbers = sample_numbers(table, index)
    if not numbers.size or (fractional and not ((numbers > 0) & (numbers < 1)).any()):
        return False
    return bool(np.mean((numbers >= 0) & (numbers <= 1)) >= (0.99 if fractional else 0.6))


def of_kind(table: Table, kind: Kind) -> list[int]:
    return table.keep(kind, lambda: [i for i, own in enumerate(kinds(table)) if own is kind])


def statistic_columns(table: Table, statistic: str) -> list[int]:
    pattern = names.STATISTICS[statistic]
    return [i for i, name in enumerate(table.names) if names.matches(pattern, name) and sample_numbers(table, i).size]


def adjusted_columns(table: Table) -> list[int]:
    """The columns that are adjusted by their names."""
    return [i for i in of_kind(table, Kind.ADJUSTED) if names.is_logarithm(table.names[i]) or within_unit(table, i)]


def rest_of(table: Table, index: int, role: str | None = None) -> str:
    """The words that are left of a column's name and title without those for its role."""
    return f"{names.words(table.span(index))} {names.rest_of(table.names[index], role, kinds(table)[index])}".strip()


def rival_names(table: Table, p_column: int) -> set[str]:
    """What sets apart each other comparison that has a column of p-values like this one."""
    kind = kinds(table)[p_column]
    alike = of_kind(table, kind) if kind in (Kind.RAW_P, Kind.LOG_P, Kind.MAYBE_P) else []
    rivals = (i for i in alike if i != p_column and not same_values(table, p_column, i))
    return table.keep(("rivals", p_column), lambda: {rest_of(table, i) for i in rivals})


def same_values(table: Table, first: int, second: int) -> bool:
    """Whether two columns agree, but for placeholders and for rows that the second leaves out."""
    a, b = aligned_numbers(table, first), aligned_numbers(table, second)
    if 0 < a[0] < 1 and abs(a[0] - b[0]) > 1e-5:
        return False
    compared = ~np.isnan(b) & (a != 0) & (a != 1)
    return bool(compared.any() and np.allclose(a[compared], b[compared], rtol=1e-5, atol=0))

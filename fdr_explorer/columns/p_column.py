"""Reads the column of tests, with what other columns and its own name add to it."""

from dataclasses import dataclass, replace

import numpy as np

from fdr_core import Note
from fdr_core.analysis.family import TINY
from fdr_core.analysis.prepared import SCALES
from fdr_core.arrays import one_of
from fdr_explorer.columns.choices import ColumnChoices
from fdr_explorer.columns.numbers import Numbers, bounded_note, checked_numbers, read_numbers, refuse_if_empty
from fdr_explorer.columns.recognition import PColumn, find_p_values, scale_of
from fdr_explorer.columns.sampling import of_kind
from fdr_explorer.files import names
from fdr_explorer.files.table import Table


@dataclass(frozen=True, eq=False)
class Tests:
    """A table's column of tests, read."""

    column: int
    scale: str
    numbers: Numbers
    notes: tuple[Note, ...]


def find_tests(table: Table, choices: ColumnChoices) -> Tests:
    found = settle_column(table, choices)
    numbers = read_tests(table, found.index, found.scale)
    refuse_if_empty(table, found.index, numbers)
    return Tests(found.index, found.scale, numbers, (*found.notes, *bounded_note(numbers.n_bounded)))


def settle_column(table: Table, choices: ColumnChoices) -> PColumn:
    scale = None if choices.scale is None else one_of("scale", choices.scale, SCALES)
    if (column := choices["column"]) is None:
        return find_p_values(table, scale)
    index = table.find(column)
    return PColumn(index, scale or scale_of(table, index))


def read_tests(table: Table, index: int, scale: str, first_row: int = 1) -> Numbers:
    """The column on its scale. One named log10 p may hold the logarithm with or without its minus."""
    if scale == "neg_log10" and names.matches(r"\blog 10\b", table.names[index]):
        logs = read_numbers(table.columns[index])
        if (logs.values < 0).any() and not (logs.values > 0).any() and not logs.unreadable.any():
            return replace(logs, values=0.0 - logs.values)
    numbers = checked_numbers(table, index, scale, first_row)
    return _with_logarithms(table, numbers) if scale == "p" else numbers


def _with_logarithms(table: Table, numbers: Numbers) -> Numbers:
    """Where p underflowed to 0 or NA, take it from a −log10 column that agrees with p everywhere else."""
    lost = ~(numbers.values > 0)
    for index in of_kind(table, names.Kind.LOG_P) if lost.any() else ():
        logs = -read_numbers(table.columns[index]).values
        restored = lost & (logs < np.log10(TINY)) & np.isfinite(logs)
        if restored.any() and not (np.abs(np.log10(numbers.values[~lost]) - logs[~lost]) > 0.2).any():
            known = np.full(lost.size, np.nan) if numbers.log10_p is None else numbers.log10_p
            log10_p = np.where(restored & np.isnan(known), logs, known)
            return replace(numbers, values=np.where(restored, 10.0**log10_p, numbers.values), log10_p=log10_p)
    return numbers

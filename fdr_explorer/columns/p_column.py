"""Reads a table's column of p-values, with what other columns and its own name add to it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fdr_core import Note
from fdr_core.analysis import to_p_values
from fdr_core.arrays import TINY, Bools, Floats, Ints, one_of
from fdr_core.checks import ZEROS_ADVICE
from fdr_core.notes import counted
from fdr_core.zvalues import LN10, SCALES
from fdr_explorer.columns.evidence.headers import nearest
from fdr_explorer.columns.evidence.logarithms import logarithm_columns, scale_beside, scale_of
from fdr_explorer.columns.evidence.p_values import PColumn, find_p_values
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.columns.numbers import Numbers, bounded_note, checked_numbers, read_numbers
from fdr_explorer.columns.roles import ColumnChoices
from fdr_explorer.files.table import Table


@dataclass(frozen=True, eq=False, kw_only=True)
class Tests:
    column: int
    scale: str
    numbers: Numbers
    reason: str = ""
    """Why this column was taken, if the user did not choose it."""
    origin: tuple[Note, ...] = ()
    """The notes on how the column was found."""
    passed_over: tuple[int, ...] = ()
    """The p-value columns of other comparisons, if this one was taken without asking the user."""
    untested: Bools | None = None
    """The rows whose value was only a placeholder, and is now missing."""
    untested_because: str = ""
    n_untested: int = 0
    step: float | None = None
    """The least p-value above 0 that the column could hold, if it has zeros."""
    n_rounded: int = 0
    n_null: int = 0
    """How many null statistics the p-values come from, if the column holds statistics."""

    def p_values(self, rows: Ints | slice = slice(None)) -> Floats:
        """The p-values of some rows; two-sided ones for z-values."""
        return to_p_values(self.numbers.values[rows], self.scale, "two-sided", None)[0]

    def strength(self, rows: Ints) -> Floats:
        """For some rows, a number that rises with significance, whichever scale the column is on."""
        size = np.abs(self.numbers.values[rows])
        return -size if self.scale in ("p", "signed_p") else size

    @property
    def notes(self) -> Iterator[Note]:
        yield from (*self.origin, *bounded_note(self.numbers.n_bounded))
        if self.n_untested:
            seen = f"{counted(self.n_untested, 'row was', 'rows were')} not tested: {self.untested_because}."
            yield Note.of("untested", seen, "Such rows stay in the table and do not count as tests.")
        if self.step:
            seen = (
                f"{counted(self.n_rounded, 'p-value is', 'p-values are')} 0 in a column with steps of {self.step:.3g}. "
                f"A true 0 would always be significant, so half a step, {self.step / 2:.3g}, is used."
            )
            yield Note.of("rounded", seen, ZEROS_ADVICE)


_LOGARITHMS_TRIED = 10


def settle_column(table: Table, choices: ColumnChoices) -> PColumn:
    scale = None if choices.scale is None else one_of("scale", choices.scale, SCALES)
    if (column := choices["column"]) is None:
        return find_p_values(table, scale)
    index = table.find(column)
    return PColumn(index, scale or scale_of(table, index))


def read_tests(table: Table, choices: ColumnChoices, first_row: int = 1) -> Tests:
    found = settle_column(table, choices)
    numbers = _on_scale(table, found.index, found.scale, first_row)
    return Tests(
        column=found.index,
        scale=found.scale,
        numbers=numbers,
        reason=found.reason,
        origin=found.notes,
        passed_over=found.passed_over,
    )


def _on_scale(table: Table, index: int, scale: str, first_row: int) -> Numbers:
    """The column on its scale. A logarithm may be written with or without its minus."""
    if scale in ("neg_log10", "ln"):
        wrong_sign = -1 if scale == "neg_log10" else 1
        if (wrong_sign * profile(table, index).values > 0).any():
            logs = read_numbers(table.columns[index])
            if not (wrong_sign * logs.values < 0).any() and not logs.unreadable.any():
                return replace(logs, values=0.0 - logs.values)
    numbers = checked_numbers(table, index, scale, first_row)
    return _with_logarithms(table, index, numbers) if scale == "p" else numbers


def _with_logarithms(table: Table, index: int, numbers: Numbers) -> Numbers:
    """Recover p-values that were written as 0, or as NA because they underflowed, from a column of their logarithms.

    That column must agree with the p-values everywhere else.
    """
    lost = ~(numbers.values > 0)
    for other in nearest(logarithm_columns(table), index, _LOGARITHMS_TRIED) if lost.any() else ():
        if (scale := scale_beside(table, other, index)) is None:
            continue
        logs = -np.abs(read_numbers(table.columns[other]).values) / (LN10 if scale == "ln" else 1)
        small = np.where(
            numbers.values == 0, logs < np.log10(np.min(numbers.values[~lost], initial=1e-3)), logs < np.log10(TINY)
        )
        if (restored := lost & small & np.isfinite(logs)).any():
            known = np.full(lost.size, np.nan) if numbers.log10_p is None else numbers.log10_p
            log10_p = np.where(restored & np.isnan(known), logs, known)
            return replace(numbers, values=np.where(restored, 10.0**log10_p, numbers.values), log10_p=log10_p)
    return numbers

"""Reads a column's text as numbers. Arrow converts the plain cells, and `files.cells` the others."""

import math
import sys
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.arrays import OVERSHOOT, TINY, Bools, Floats
from fdr_core.notes import Note, counted, quoted
from fdr_explorer.files.cells import MISSING, Cell, is_missing, parse_cell
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.table import Table, as_text

PLAIN_NUMBER = r"^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,9})?$"

_RANGES = {
    "p": (0.0, 1 + OVERSHOOT, "a p-value must be a number from 0 to 1"),
    "neg_log10": (-OVERSHOOT, math.inf, "a −log10 p-value must be a number of at least 0"),
    "ln": (-math.inf, OVERSHOOT, "the logarithm of a p-value must be a number of at most 0"),
    "signed_p": (-1 - OVERSHOOT, 1 + OVERSHOOT, "a signed p-value must be a number from −1 to 1"),
    "weight": (0.0, sys.float_info.max, "a weight must be a finite number of at least 0"),
    "r": (-1.0, 1.0, "a correlation must be a number from −1 to 1"),
}
_SHORT_COLUMN = 5000
_ANY_NUMBER = (-math.inf, math.inf, "a statistic must be a number")

_SECOND_HEADER = "That row looks like another header. Give each block the same columns in the same order, or a sheet."


@dataclass(frozen=True, eq=False)
class Numbers:
    """A column's numbers, with which cells were unreadable and how many were bounds such as <0.001."""

    values: Floats
    """NaN where missing or unreadable."""
    unreadable: Bools
    n_bounded: int = 0
    log10_p: Floats | None = None
    """For p-values: the logarithms of those that underflow, and NaN elsewhere."""


def read_numbers(column: pa.ChunkedArray, scale: str | None = None) -> Numbers:
    """Read a column as numbers.

    On the scales "p" and "neg_log10", a bound such as <0.001 is read as the least significant value that it allows. On
    any other it is unreadable.
    """
    values, unreadable = np.empty(len(column)), np.zeros(len(column), dtype=bool)
    log10_p, n_bounded, start = None, 0, 0
    # A short column of a very wide file comes in many tiny chunks, and each costs about as much as a large one.
    for chunk in column.chunks if len(column) > _SHORT_COLUMN else [column.combine_chunks()]:
        part = slice(start, start + len(chunk))
        start = part.stop
        if chunk.type == pa.float64():
            values[part] = chunk.to_numpy(zero_copy_only=False)
            continue
        # Converting by way of text keeps a 32-bit 0.05 from becoming 0.0500000007.
        text = as_text(pa.chunked_array([chunk])).combine_chunks()
        values[part], odd = _plain_numbers(text)
        if scale == "p":
            odd |= values[part] < TINY
        if not odd.any():
            continue
        spellings = pc.dictionary_encode(text.filter(pa.array(odd)))
        read = np.array([_odd_cell(cell, scale) for cell in spellings.dictionary.to_pylist()])
        value, logarithm, bounded, bad = read[spellings.indices.to_numpy()].T
        values[part][odd], unreadable[part][odd] = value, bad
        n_bounded += int(bounded.sum())
        if np.isfinite(logarithm).any():
            log10_p = np.full(len(column), np.nan) if log10_p is None else log10_p
            log10_p[part][odd] = logarithm
    return Numbers(values, unreadable, n_bounded, log10_p)


def _plain_numbers(text: pa.Array) -> tuple[Floats, Bools]:
    """The numbers that Arrow can read, and which other cells hold something."""
    text = pc.if_else(pc.is_in(text, pa.array(sorted(MISSING))), None, text)
    try:
        return pc.cast(text, pa.float64()).to_numpy(zero_copy_only=False), np.zeros(len(text), dtype=bool)
    except pa.ArrowInvalid:
        tidy = pc.replace_substring(pc.ascii_trim_whitespace(text), ",", ".")
    plain = pc.match_substring_regex(tidy, PLAIN_NUMBER)
    values = pc.cast(pc.if_else(plain, tidy, None), pa.float64()).to_numpy(zero_copy_only=False)
    return values, pc.fill_null(pc.invert(plain), False).to_numpy(zero_copy_only=False)


def _odd_cell(text: str, scale: str | None) -> tuple[float, float, bool, bool]:
    """The value, its logarithm if it underflows, whether it was a bound, and whether it is unreadable."""
    cell = parse_cell(text)
    if cell is None or (cell.bound and scale not in ("p", "neg_log10")):
        return math.nan, math.nan, False, not is_missing(text)
    value = _cautious_value(cell, scale)
    if scale == "p" and value == 0 and cell.number < 0:
        return math.nan, math.nan, False, True
    return value, cell.log10 if scale == "p" and 0 <= value < TINY else math.nan, bool(cell.bound), False


def _cautious_value(cell: Cell, scale: str | None) -> float:
    if cell.bound in ("ns", ">") and scale == "p":
        return max(1.0, float(cell.number))
    if cell.bound in ("ns", "<") and scale == "neg_log10":
        return 0.0
    return float(cell.number)


def checked_numbers(table: Table, index: int, scale: str, first_row: int = 1) -> Numbers:
    """Read a column as numbers on a scale. A bad cell is refused, with a message that names its column and row."""
    numbers = read_numbers(table.columns[index], scale)
    low, high, rule = _RANGES.get(scale, _ANY_NUMBER)
    wrong = numbers.unreadable | (numbers.values < low) | (numbers.values > high)
    if wrong.any():
        row = int(wrong.argmax())
        (cell,) = table.cells(index, np.array([row]))
        others = int(wrong.sum()) - 1
        raise TableError(
            f"Column {quoted(table.labels[index])}, row {row + first_row:,} of the data, holds {quoted(cell)}, "
            f"but {rule}. "
            + (f"{counted(others, 'other row has', 'other rows have')} the same fault. " if others else "")
            + (_SECOND_HEADER if cell and cell in table.names else _guess(numbers, row, scale, others / table.n_rows))
        )
    return numbers


def _guess(numbers: Numbers, row: int, scale: str, share_wrong: float) -> str:
    if numbers.unreadable[row]:
        return "Correct it, or leave the cell empty if there is no value."
    if scale == "weight":
        return "To learn weights from this column, make it the covariate."
    if scale == "r":
        return "Is the column a z- or t-statistic?"
    if scale == "neg_log10" or np.nanmin(numbers.values) < 0:
        if np.nanmax(numbers.values) <= 0:
            return "Is the column a logarithm? If so, choose the scale ln or neg_log10."
        return "Is the column a statistic or an effect? For z-values choose the scale z, and for signed p signed_p."
    guess = "the column on a −log10 scale, or a statistic?"
    return f"Is {guess}" if share_wrong > 0.05 else f"Is it a typing error? Or is {guess}"


def bounded_note(n_bounded: int) -> tuple[Note, ...]:
    if not n_bounded:
        return ()
    seen = f"{counted(n_bounded, 'p-value is', 'p-values are')} given only as a bound, such as <0.001 or ns."
    advice = "An upper bound is used as it stands and any other counts as 1, which is conservative."
    return (Note.of("bounded", seen, advice),)


def refuse_if_empty(table: Table, index: int, numbers: Numbers) -> None:
    if np.isnan(numbers.values).all():
        raise TableError(f"Column {quoted(table.labels[index])} holds only missing values.")

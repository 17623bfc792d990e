"""On which scale a column holds its p-values."""

from dataclasses import dataclass

import numpy as np

from fdr_core import Note
from fdr_core.arrays import TINY
from fdr_core.checks.precision import rounding_of
from fdr_core.notes import quoted
from fdr_core.zvalues import LN10
from fdr_explorer.columns.finding.sampling import aligned_numbers, of_kind
from fdr_explorer.files import names
from fdr_explorer.files.errors import AmbiguousTableError, TableError
from fdr_explorer.files.names import Kind, kind_of
from fdr_explorer.files.table import Table


@dataclass(frozen=True)
class PColumn:
    """The column that was taken for the tests, with the scale that it is on."""

    index: int
    scale: str
    notes: tuple[Note, ...] = ()
    passed_over: tuple[int, ...] = ()
    """The columns of further comparisons, where this one was taken without a question."""


def with_scale(table: Table, index: int) -> PColumn:
    """The column with the scale that its name and values show. Where they leave that open, this asks."""
    name = table.names[index]
    if kind_of(name) is Kind.LOG_P or (kind_of(name) is Kind.ADJUSTED and names.is_logarithm(name)):
        return PColumn(index, _logarithmic_scale(table, index))
    if names.matches(names.STATISTICS["z"], name):
        return PColumn(index, "z")
    if not holds_signed_p(table, index):
        return PColumn(index, "p")
    if names.matches(names.SIGNED_P, name):
        return PColumn(index, "signed_p")
    seen = f"Column {quoted(table.labels[index])} has both signs, so it was read as p-values with their effects' signs."
    return PColumn(index, "signed_p", (Note("column_guessed", "warning", seen, "Check that it holds raw p-values."),))


def holds_signed_p(table: Table, index: int) -> bool:
    """Whether a column named like a p-value lies within ±1, with more negative values than a code or a slip gives."""
    name, values = table.names[index], aligned_numbers(table, index)
    if kind_of(name) not in (Kind.RAW_P, Kind.MAYBE_P) or (np.abs(values) > 1).any():
        return False
    negative = np.unique(values[values < 0])
    return names.matches(names.SIGNED_P, name) or negative.size >= max(5, 0.05 * values.size)


def _logarithmic_scale(table: Table, index: int) -> str:
    name, base = table.names[index], names.base_of(table.names[index])
    if base == "2":
        raise TableError(f"Column {quoted(name)} is a logarithm to the base 2. Convert it first.")
    beside = (scale_beside(table, index, other) for other in of_kind(table, Kind.RAW_P))
    if scale := next(filter(None, beside), None):
        return scale
    values = aligned_numbers(table, index)
    if base is None and (values < 0).any() and not (values > 0).any():
        message = f"Column {quoted(name)} holds log p rather than −log10 p. To which base: e (ln) or 10 (neg_log10)?"
        raise AmbiguousTableError(message, "scale", {"The natural logarithm": "ln", "Base 10": "neg_log10"})
    return "ln" if base == "e" else "neg_log10"


def cut_to_powers_of_ten(table: Table, index: int) -> bool:
    p = aligned_numbers(table, index)
    logs = np.log10(p[p > 0])
    return np.unique(logs).size > 2 and bool(np.allclose(logs, np.rint(logs), rtol=0, atol=1e-9))


def scale_beside(table: Table, logarithms: int, p_column: int) -> str | None:
    """The scale on which a column of logarithms agrees with a column of p-values, however coarse those are."""
    p, logs = aligned_numbers(table, p_column), np.abs(aligned_numbers(table, logarithms))
    known = (p > TINY) & (p <= 1) & np.isfinite(logs)
    p, logs = p[known], logs[known]
    decades = 1.05 if cut_to_powers_of_ten(table, p_column) else 0.05
    stated = names.base_of(table.names[logarithms])
    for scale, log10_p in (("neg_log10", -logs), ("ln", -logs / LN10))[:: -1 if stated == "e" else 1]:
        close = (np.abs(np.log10(p) - log10_p) <= decades) | (np.abs(p - 10.0**log10_p) <= 1.01 * rounding_of(p))
        if close.all() and (stated or (p < 1).any()):
            return scale
    return None

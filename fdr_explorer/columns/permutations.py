"""Computes p-values from a column of statistics and a second table of statistics from permuted data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fdr_core import empirical_p_values
from fdr_core.arrays import Floats
from fdr_core.notes import Note, counted, quoted
from fdr_explorer.columns.evidence.p_values import numeric_columns, question
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.columns.numbers import Numbers, checked_numbers
from fdr_explorer.columns.p_column import Tests
from fdr_explorer.columns.roles import ColumnChoices
from fdr_explorer.files.errors import TableError, listed
from fdr_explorer.files.names import STATISTICS, names_identifiers, read_name
from fdr_explorer.files.table import Table

EXTREMES = {"two-sided": "larger absolute values", "greater": "larger values", "less": "smaller values"}
"""What counts as more extreme under each alternative."""

_COUNTERS = re.compile(r"(perm(utation)?|iter(ation)?|rep(eat|licate)?|run|index|row)( (id|no|number))?")
_OTHER_SCALE = 10.0


@dataclass(frozen=True, eq=False)
class PermutationNull:
    table: Table
    file_name: str
    alternative: str


def read_against_null(table: Table, choices: ColumnChoices, null: PermutationNull) -> Tests:
    index = _observed_column(table) if (column := choices["column"]) is None else table.find(column)
    if _names_p_values(table.names[index]):
        raise TableError(
            f"Column {quoted(table.labels[index])} holds p-values, but a permutation null is for statistics."
        )
    observed = checked_numbers(table, index, "statistic").values
    try:
        columns = _null_columns(_without_numbered_header(null.table), table.names[index])
    except TableError as error:
        raise TableError(f"In the null file {quoted(null.file_name)}: {error}") from None
    pooled = np.concatenate(list(columns.values()))
    turn = {"two-sided": np.abs, "greater": np.positive, "less": np.negative}[null.alternative]
    p = empirical_p_values(turn(observed), turn(pooled))
    is_signed = null.alternative == "two-sided" and bool((observed < 0).any())
    return Tests(
        column=index,
        scale="signed_p" if is_signed else "p",
        numbers=Numbers(np.copysign(p, observed) if is_signed else p, np.zeros(p.size, dtype=bool)),
        origin=(*_notes(null, observed, pooled, list(columns)), *_about_ratios(table, index, observed, null)),
        n_null=pooled.size,
    )


def _names_p_values(name: str) -> bool:
    return read_name(name).quantity in ("p", "adjusted") and read_name(name).is_plain


def _without_numbered_header(table: Table) -> Table:
    """The table less a first row of 0, 1, 2 and so on, which is what pandas writes above a bare matrix."""
    first = [cell for index in range(len(table.names)) if (cell := table.cells(index, np.array([0]))[0])]
    if (
        table.has_header
        or len(first) < 2
        or all(first != [str(i + start) for i in range(len(first))] for start in (0, 1))
    ):
        return table
    return replace(table, columns=tuple(column[1:] for column in table.columns))


def _is_numbering(table: Table, index: int) -> bool:
    """Whether a column counts or names the rows, as R's row names and a permutation's number do."""
    is_row_names = index == 0 and table.has_header and not table.names[0] and len(table.names) > 1
    if (
        is_row_names
        or _COUNTERS.fullmatch(" ".join(read_name(table.names[index]).terms))
        or names_identifiers(table.names[index])
    ):
        # A matrix may well call its columns perm1, perm2 and so on, but those do not match, or hold fractions.
        return is_row_names or not any("." in cell or "," in cell for cell in profile(table, index).examples)
    first = table.cells(index, np.arange(min(table.n_rows, 20)))
    return len(first) > 3 and any(first == [str(i + start) for i in range(len(first))] for start in (0, 1))


def _statistics_among(table: Table) -> list[int]:
    return [i for i in numeric_columns(table) if not _names_p_values(table.names[i]) and not _is_numbering(table, i)]


def _observed_column(table: Table) -> int:
    numeric = _statistics_among(table)
    candidates = [i for i in numeric if read_name(table.names[i]).quantity in STATISTICS] or numeric
    if not candidates:
        raise TableError(
            f"No column holds statistics to hold against the null. The columns are {listed(table.labels)}."
        )
    if candidates[1:]:
        shown = listed([table.labels[i] for i in candidates])
        raise question(table, f"Which column holds the observed statistics: {shown}?", candidates)
    return candidates[0]


def _null_columns(table: Table, observed_name: str) -> dict[str, Floats]:
    """Read the null statistics: from the column named like the observed one, or else all columns of statistics."""
    numeric = _statistics_among(table)
    # Two tables without headers share the name column_1, which says nothing.
    observed_name = re.sub(r"^column_\d+$", "", observed_name)
    chosen = [i for i in numeric if observed_name and table.names[i].casefold() == observed_name.casefold()] or numeric
    columns = {table.labels[i]: checked_numbers(table, i, "statistic").values for i in chosen}
    columns = {label: values[~np.isnan(values)] for label, values in columns.items() if not np.isnan(values).all()}
    if not columns:
        raise TableError("No column holds statistics.")
    sizes = {label: _typical_size(values) for label, values in columns.items()}
    least, most = min(sizes, key=sizes.__getitem__), max(sizes, key=sizes.__getitem__)
    if table.n_rows >= 30 and sizes[most] > _OTHER_SCALE * sizes[least]:
        raise TableError(
            f"Columns {listed([least, most])} are on different scales, so they cannot both hold null statistics. "
            f"Remove the others, or call the right one {quoted(observed_name or 'statistic')}."
        )
    return columns


def _typical_size(values: Floats) -> float:
    return (
        float(np.quantile(np.abs(values[~np.isnan(values)]), 0.75, method="lower"))
        if not np.isnan(values).all()
        else 0.0
    )


def _notes(null: PermutationNull, observed: Floats, pooled: Floats, labels: list[str]) -> Iterator[Note]:
    source = f"column {quoted(labels[0])}" if len(labels) == 1 else f"{len(labels):,} columns"
    seen = (
        f"The p-values come from {counted(pooled.size, 'null statistic')} in {source} of {quoted(null.file_name)}, so "
        f"none is under {1 / (1 + pooled.size):.2g}. {EXTREMES[null.alternative].capitalize()} count as more extreme."
    )
    yield Note.of("permutation", seen, "The sidedness changes that.")
    theirs, own = _typical_size(pooled), _typical_size(observed)
    fewer, more = sorted(float(np.mean(values < 0)) for values in (observed, pooled))
    signs_differ = observed.size >= 30 and fewer == 0 and more > 0.2
    if observed.size >= 30 and not theirs / _OTHER_SCALE <= own <= theirs * _OTHER_SCALE:
        seen = f"The observed statistics are typically about {own:.2g} in size, and the null ones {theirs:.2g}."
        yield Note.of("other_null", seen, "Check that both are the same statistic.")
    elif signs_differ and null.alternative != "two-sided":
        seen = "Only one of the observed and the null statistics has negative values, as if the other were absolute."
        yield Note.of("other_null", seen, "Give both with their signs, or make the test two-sided.")


def _about_ratios(table: Table, index: int, observed: Floats, null: PermutationNull) -> Iterator[Note]:
    if (
        null.alternative == "two-sided"
        and read_name(table.names[index]).quantity in ("fold", "ratio")
        and not (observed < 0).any()
    ):
        seen = f"Column {quoted(table.labels[index])} seems to hold ratios, of which only the large count as extreme."
        yield Note.of("one_sided", seen, "To find decreases too, give both files as logarithms.", severity="warning")

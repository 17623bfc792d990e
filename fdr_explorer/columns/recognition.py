"""Which column holds the p-values, and on which scale."""

from dataclasses import dataclass

from fdr_core.notes import Note, quoted
from fdr_explorer.columns.sampling import (
    adjusted_columns,
    numeric_columns,
    of_kind,
    sample_numbers,
    statistic_columns,
    within_unit,
)
from fdr_explorer.files import names
from fdr_explorer.files.errors import AmbiguousTableError, TableError, listed
from fdr_explorer.files.names import Kind, kind_of
from fdr_explorer.files.table import Table


@dataclass(frozen=True)
class PColumn:
    """The column that was taken for the tests, with the scale that it is on."""

    index: int
    scale: str
    notes: tuple[Note, ...] = ()


def named_candidates(table: Table, scale: str | None) -> list[int]:
    """The columns in the best class that has any: plain names first, then logarithms, then looser names."""
    raw, logs = of_kind(table, Kind.RAW_P), of_kind(table, Kind.LOG_P)
    plain = [i for i in raw if within_unit(table, i)]
    logarithms = [i for i in logs if sample_numbers(table, i).size]
    loose = [i for i in of_kind(table, Kind.MAYBE_P) if within_unit(table, i, fractional=True)]
    if scale == "z":
        return statistic_columns(table, "z")
    if scale == "neg_log10":
        return logarithms or raw
    # A plainly named column that holds something else is taken, so that its refusal names the cell.
    return plain or logarithms or raw or logs or loose


def find_p_values(table: Table, scale: str | None) -> PColumn:
    candidates, guessed = named_candidates(table, scale), False
    if not candidates and scale is None:
        candidates = statistic_columns(table, "z")
    if not candidates:
        if adjusted := adjusted_columns(table):
            raise question(
                table,
                f"By its name, {listed([table.labels[i] for i in adjusted])} is already adjusted, and no column "
                "holds raw p-values. Adjusting twice is wrong: bring the raw p-values, or choose a column anyway.",
                adjusted,
            )
        candidates, guessed = _unnamed_candidates(table, scale), True
    if len(candidates) > 1:
        shown = listed([table.labels[i] for i in candidates])
        raise question(table, f"Several columns could hold the p-values: {shown}. Choose one.", candidates)
    index = candidates[0]
    notes: tuple[Note, ...] = ()
    if guessed and table.has_header and scale is None:
        seen = f"No column is named like a p-value, so {quoted(table.labels[index])} was taken for its values."
        notes = (Note("column_guessed", "warning", seen, "Check that it holds raw p-values."),)
    return PColumn(index, scale or scale_of(table, index), notes)


def _unnamed_candidates(table: Table, scale: str | None) -> list[int]:
    numeric = numeric_columns(table)
    other = [i for i in numeric if kind_of(table.names[i]) is not Kind.DECOY]
    if scale in (None, "p"):
        other = [i for i in other if within_unit(table, i, fractional=True)]
        if len(other) == 1 and names.names_numbers(table.names[other[0]]):
            other = []
        # A lone unnamed column is taken in any case, so that its refusal names the cell.
        other = other or (numeric if len(numeric) == 1 and not table.has_header else [])
    if other:
        return other
    if not numeric:
        raise TableError(
            f"No column holds numbers: every value is text or missing. The columns are {listed(table.labels)}."
        )
    raise question(
        table,
        f"No column is named like a p-value or holds only values from 0 to 1. The columns with numbers are "
        f"{listed([table.labels[i] for i in numeric])}. Choose one, with its scale; for t-scores or "
        "correlations, use Local FDR.",
        numeric,
    )


def question(table: Table, message: str, candidates: list[int]) -> AmbiguousTableError:
    return AmbiguousTableError(message, "column", {table.labels[i]: i + 1 for i in candidates})


def scale_of(table: Table, index: int) -> str:
    name = table.names[index]
    if kind_of(name) is Kind.LOG_P or (kind_of(name) is Kind.ADJUSTED and names.is_logarithm(name)):
        if names.has_other_base(name):
            raise TableError(f"Column {quoted(name)} is a logarithm to a base other than 10. Convert it first.")
        return "neg_log10"
    return "z" if names.matches(names.STATISTICS["z"], name) else "p"

"""Which column holds the p-values, and on which scale."""

from dataclasses import replace

import numpy as np

from fdr_core.notes import Note, quoted
from fdr_explorer.columns.finding.adjusted import is_adjustment
from fdr_explorer.columns.finding.kinds import kinds
from fdr_explorer.columns.finding.sampling import (
    adjusted_columns,
    numeric_columns,
    of_kind,
    same_values,
    sample_numbers,
    statistic_columns,
    within_unit,
)
from fdr_explorer.columns.finding.scales import PColumn, cut_to_powers_of_ten, holds_signed_p, scale_beside, with_scale
from fdr_explorer.files import names
from fdr_explorer.files.errors import AmbiguousTableError, TableError, listed
from fdr_explorer.files.names import Kind, kind_of
from fdr_explorer.files.table import Table

_MOST_COMPARED = 60


def named_candidates(table: Table, scale: str | None) -> list[int]:
    """The columns in the best class that has any: plain names first, then logarithms, then looser names."""
    raw, logs = of_kind(table, Kind.RAW_P), of_kind(table, Kind.LOG_P)
    plain = [i for i in raw if within_unit(table, i) or holds_signed_p(table, i)]
    logarithms = [i for i in logs if sample_numbers(table, i).size]
    loose = [
        i for i in of_kind(table, Kind.MAYBE_P) if within_unit(table, i, fractional=True) or _named_signed(table, i)
    ]
    if scale == "z":
        return statistic_columns(table, "z")
    if scale in ("neg_log10", "ln"):
        return logarithms or raw
    # A plainly named column that holds something else is taken, so that its refusal names the cell.
    return plain or logarithms or raw or logs or loose


def _whole_grid(table: Table, candidates: list[int]) -> list[int]:
    """Many unnamed columns of p-values, with those between them that happen to hold only 0 and 1."""
    between = range(candidates[0], candidates[-1] + 1)
    plain = (i for i in between if kind_of(table.names[i]) is Kind.OTHER and sample_numbers(table, i).size)
    return sorted({*candidates, *(i for i in plain if np.isin(sample_numbers(table, i), (0, 1)).all())})


def _named_signed(table: Table, index: int) -> bool:
    return names.matches(names.SIGNED_P, table.names[index]) and holds_signed_p(table, index)


def _distinct_tests(table: Table, candidates: list[int]) -> list[int]:
    """The candidates, less those that only repeat an earlier one or are an adjustment of another."""
    if len(candidates) > _MOST_COMPARED:
        return candidates
    kept: list[int] = []
    for index in candidates:
        if not any(same_values(table, other, index) for other in kept):
            kept.append(index)
    return [index for index in kept if not any(is_adjustment(table, index, other) for other in kept if other != index)]


def find_p_values(table: Table, scale: str | None) -> PColumn:
    candidates, guessed = named_candidates(table, scale), False
    if not candidates and scale is None:
        candidates = statistic_columns(table, "z")
    if not candidates and scale in (None, "p"):
        # Whatever its name, a column from which the adjusted one can be recomputed holds the raw p-values.
        unit = [i for i in of_kind(table, Kind.OTHER) if within_unit(table, i, fractional=True)][:_MOST_COMPARED]
        candidates = [i for i in unit if any(is_adjustment(table, j, i) for j in adjusted_columns(table)[:3])]
    if not candidates:
        if adjusted := adjusted_columns(table):
            raise question(
                table,
                f"By its name, {listed([table.labels[i] for i in adjusted])} {'is' if len(adjusted) == 1 else 'are'} "
                "already adjusted, and no column holds raw p-values. Adjusting twice is wrong: bring the raw "
                "p-values, or choose a column anyway.",
                adjusted,
            )
        candidates, guessed = _unnamed_candidates(table, scale), True
    candidates = (
        _whole_grid(table, candidates) if guessed and len(candidates) > 2 else _distinct_tests(table, candidates)
    )
    plain = [i for i in candidates if kind_of(table.names[i]) is kinds(table)[i]]
    if len(plain) == 1 < len(candidates):
        # Programs rely on the only plainly named column being taken without a question.
        others = tuple(i for i in candidates if i not in plain)
        seen = f"Further comparisons were not analysed: {listed([table.labels[i] for i in others], 5)}."
        note = Note("passed_over", "warning", seen, "Take them all, if you want them.")
        taken = PColumn(plain[0], scale) if scale else with_scale(table, plain[0])
        return replace(taken, notes=(*taken.notes, note), passed_over=others)
    if len(candidates) > 1:
        shown = listed([table.labels[i] for i in candidates])
        raise question(
            table,
            f"Several columns could hold the p-values: {shown}. Which should be analysed?",
            candidates,
            several=True,
        )
    index = candidates[0]
    if scale is None and cut_to_powers_of_ten(table, index):
        for other in of_kind(table, Kind.LOG_P):
            if finer := scale_beside(table, other, index):
                return PColumn(other, finer)
    found = PColumn(index, scale) if scale else with_scale(table, index)
    if guessed and table.has_header and scale is None:
        seen = f"No column is named like a p-value, so {quoted(table.labels[index])} was taken for its values."
        return replace(found, notes=(Note("column_guessed", "warning", seen, "Check that it holds raw p-values."),))
    return found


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


def question(table: Table, message: str, candidates: list[int], several: bool = False) -> AmbiguousTableError:
    return AmbiguousTableError(message, "column", {table.labels[i]: i + 1 for i in candidates}, several)

"""Handles p-values that stand for something else: 0 or 1 for a row that was not tested, and 0 for a rounded one."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.arrays import Bools, Floats, Ints
from fdr_core.checks import step_of
from fdr_core.notes import quoted
from fdr_explorer.columns.evidence.headers import headers
from fdr_explorer.columns.evidence.profiles import profile, sampled_rows
from fdr_explorer.columns.numbers import read_numbers
from fdr_explorer.columns.p_column import Tests
from fdr_explorer.files.table import Table, take

_UNTESTED = [
    "notest",
    "nottested",
    "untested",
    "lowdata",
    "hidata",
    "fail",
    "failed",
    "skip",
    "skipped",
    "filtered",
    "filteredout",
    "excluded",
    "outlier",
]
_MOST_LABELS = 12
_EXAMINED_COLUMNS = 60


def without_untested(table: Table, tests: Tests, find_effect: Callable[[], int | None]) -> Tests:
    """The tests, less the rows that the file marks as untested by a status or by a missing effect."""
    p = tests.numbers.values if tests.scale == "p" else tests.p_values()
    placeholders = np.flatnonzero((p == 1) | ((p == 0) & _truly_zero(tests)))
    untested, reasons = np.zeros(p.size, dtype=bool), []
    for index in range(min(len(table.names), _EXAMINED_COLUMNS)):
        is_status = headers(table).alone[index].quantity == "status" and headers(table).alone[index].is_plain
        if is_status or (placeholders.size and not profile(table, index).is_numeric):
            rows, label = _marked(table, index, None if is_status else placeholders)
            if (rows := rows[~np.isnan(p[rows])]).size:
                untested[rows] = True
                reasons.append(f"column {quoted(table.labels[index])} says {quoted(label)} or the like")
    effect = find_effect() if placeholders.size else None
    if effect is not None and (rows := _without_effect(table, effect, p, placeholders[~untested[placeholders]])).size:
        untested[rows] = True
        reasons.append(f"they hold a 0 or 1 but no effect in {quoted(table.labels[effect])}")
    if not reasons:
        return tests
    numbers = replace(tests.numbers, values=np.where(untested, np.nan, tests.numbers.values))
    return replace(
        tests,
        numbers=numbers,
        untested=untested,
        untested_because=", or ".join(reasons),
        n_untested=int(untested.sum()),
    )


def _truly_zero(tests: Tests) -> Bools | bool:
    """Where a p-value of 0 was written as 0, rather than being too small for a float."""
    if tests.scale not in ("p", "signed_p"):
        return False
    return True if tests.numbers.log10_p is None else ~np.isfinite(tests.numbers.log10_p)


def _marked(table: Table, index: int, among: Ints | None) -> tuple[Ints, str]:
    """The rows whose cell in this column says that they were not tested, and one such cell."""
    if profile(table, index).n_distinct > _MOST_LABELS:
        return np.arange(0), ""
    cells = table.text(index, among)
    labels = [
        label
        for label in pc.unique(cells).to_pylist()[:1000]
        if label and re.sub(r"[\W_]", "", label).lower() in _UNTESTED
    ]
    found = np.flatnonzero(pc.is_in(cells, pa.array(labels, pa.string())).to_numpy())
    return found if among is None else among[found], labels[0] if labels else ""


def _without_effect(table: Table, effect: int, p: Floats, placeholders: Ints) -> Ints:
    """Of the rows with a p-value of 0 or 1, those that have no effect, provided that nearly all other tests have one.

    An effect of 0 beside p = 0 counts as none, since it cannot give that p-value.
    """
    others = p[sampled_rows(table)]
    effects = profile(table, effect).values[(others > 0) & (others < 1)]
    if not placeholders.size or not effects.size or np.isnan(effects).mean() > 0.05:
        return placeholders[:0]
    beside = read_numbers(take(table.columns[effect], placeholders))
    return placeholders[
        (np.isnan(beside.values) & ~beside.unreadable) | ((beside.values == 0) & (p[placeholders] == 0))
    ]


def without_rounded_zeros(table: Table, tests: Tests) -> Tests:
    """Replace each p-value of 0 by half the column's resolution, if it is rounded or comes from permutations."""
    values = tests.numbers.values
    zeros = np.flatnonzero((values == 0) & _truly_zero(tests))
    if not zeros.size:
        return tests
    written = re.fullmatch(r"[-+]?0?[.,](0{1,12})", table.cells(tests.column, zeros[:1])[0].strip())
    # Python writes every 0 as 0.0, so one decimal says nothing.
    step = step_of(np.abs(values), len(written[1]) if written and len(written[1]) > 1 else 0)
    if step is None:
        return tests
    values = values.copy()
    values[zeros] = np.copysign(step / 2, values[zeros]) if tests.scale == "signed_p" else step / 2
    return replace(tests, numbers=replace(tests.numbers, values=values), step=step, n_rounded=zeros.size)

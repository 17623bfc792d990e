"""Combines the tables of several inputs into one: stacked, or side by side with a row per feature."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np
import pyarrow as pa

from fdr_core.arrays import Ints
from fdr_explorer.columns.evidence.headers import owners
from fdr_explorer.columns.roles import ROLES
from fdr_explorer.export.results_table import Compute, Listed, ResultsTable, Rows
from fdr_explorer.files.table import Table, as_text, distinct, in_one_chunk
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Input
from fdr_explorer.study.matching import Matched, share_rows


def own_columns(computed: ComputedStudy) -> dict[Input, dict[str, int]]:
    """The positions of each input's own columns, by name.

    Where comparisons share a table, the columns of the others are left out, and "P.Value KO" is named "P.Value" so
    that it lines up with theirs.
    """
    by_table: dict[Table, list[Input]] = {}
    for source, reading in zip(computed.study.inputs, computed.readings, strict=True):
        by_table.setdefault(reading.table, []).append(source)
    found = {}
    for table, sources in by_table.items():
        readings = [computed.reading(source) for source in sources]
        tested = [reading.tests.column for reading in readings if reading.has_tests]
        owned = owners(table, tested) if len(tested) > 1 else {}
        in_roles = {reading.columns[role.key] for reading in readings for role in ROLES if not role.serves}
        by_owner: dict[int | None, set[int]] = defaultdict(set)
        for i in set(range(len(table.names))) - in_roles:
            by_owner[owned[i][0] if i in owned else None].add(i)
        for source, reading in zip(sources, readings, strict=True):
            mine = {i for i in reading.columns.values() if i is not None}
            kept = sorted(mine | by_owner[None] | by_owner[reading.columns["column"]])
            names = [owned[i][1] if i in owned else table.names[i] for i in kept]
            found[source] = dict(zip(distinct(names), kept, strict=True))
    return found


def stacked(
    computed: ComputedStudy, computes: Mapping[Input, Compute], listings: Mapping[Input, Listed]
) -> ResultsTable:
    """One row per test, each with the name of its comparison."""
    layouts, readings, inputs = stacked_columns(computed), computed.readings, computed.study.inputs
    names = list(dict.fromkeys(name for layout in layouts for name in layout))
    columns = [_comparison_names(computed)]
    for name in names:
        parts = [
            r.table.columns[layout[name]] if name in layout else None
            for r, layout in zip(readings, layouts, strict=True)
        ]
        columns.append(under_each_other(parts, [reading.table.n_rows for reading in readings]))
    starts = np.cumsum([0, *(reading.table.n_rows for reading in readings)])

    # One input may have weights and another none.
    ours = max((computes[source](np.arange(0)) for source in inputs), key=len)

    def compute(rows: Ints | slice) -> dict[str, Any]:
        at = np.arange(*rows.indices(starts[-1])) if isinstance(rows, slice) else rows
        which = np.searchsorted(starts, at, side="right") - 1
        found = {name: np.full(at.size, _blank_for(values)) for name, values in ours.items()}
        for index in np.unique(which):
            own = which == index
            for name, values in computes[inputs[index]](at[own] - starts[index]).items():
                found[name][own] = values
        return found

    def listed(rows: Ints) -> Iterator[Rows]:
        for source, start, own in zip(
            inputs, starts, np.split(rows, np.searchsorted(rows, starts[1:-1])), strict=False
        ):
            yield from listings[source](own - start)

    kept = ["comparison", *(f"{name}_input" if name == "comparison" else name for name in names)]
    identifier = next((1 + names.index(name) for name, i in layouts[0].items() if i == readings[0].identifier), None)
    return ResultsTable(Table(names=tuple(kept), columns=tuple(columns)), compute, identifier, listed=listed)


def _blank_for(values: Any) -> float:
    """Return the filler for a row without a result: False in a Boolean column, and otherwise NaN."""
    return False if values.dtype == bool else np.nan


def stacked_columns(computed: ComputedStudy) -> list[dict[str, int]]:
    """Each input's `own_columns` as they are named in the stacked table, where all identifiers share one column."""
    layouts, common = own_columns(computed), None
    renamed = []
    for source, reading in zip(computed.study.inputs, computed.readings, strict=True):
        layout = layouts[source]
        own = next((name for name, index in layout.items() if index == reading.identifier), None)
        common = own if common is None else common
        renamed.append(
            layout if common is None or common in layout else {common if n == own else n: i for n, i in layout.items()}
        )
    return renamed


def _comparison_names(computed: ComputedStudy) -> pa.ChunkedArray:
    chunks = []
    for source, reading in zip(computed.study.inputs, computed.readings, strict=True):
        groups = reading.groups
        names = pa.array(
            [computed.name_of(source, group) for group in (groups.labels if groups else [None])], pa.string()
        )
        chunks.append(names.take(groups.codes) if groups else pa.repeat(names[0], reading.table.n_rows))
    return pa.chunked_array(chunks, pa.string())


def under_each_other(parts: list[pa.ChunkedArray | None], lengths: list[int]) -> pa.ChunkedArray:
    """Join the parts of a column, with gaps for those that are missing. Parts of different types become text."""
    types = {part.type for part in parts if part is not None}
    kind = types.pop() if len(types) == 1 else pa.string()
    filled = (
        pa.chunked_array([pa.nulls(length, kind)]) if part is None else part if part.type == kind else as_text(part)
        for part, length in zip(parts, lengths, strict=True)
    )
    return pa.chunked_array([chunk for part in filled for chunk in part.chunks], kind)


def side_by_side(matched: Matched, logarithms: bool) -> ResultsTable:
    """Return a table with one row per feature. Shared columns come once; others are prefixed with their comparison."""
    comparisons = matched.comparisons
    layouts, first = own_columns(comparisons[0].computed), comparisons[0].reading
    prefixes = ["" if comparison.name is None else f"{comparison.name}_" for comparison in comparisons]
    shared: set[int] = set()
    if comparisons[1:] and share_rows(comparisons):
        shared = set.intersection(*(set(layouts[c.source].values()) for c in comparisons))
    columns = {"feature": matched.names}
    columns |= {
        name: first.table.columns[i]
        for name, i in layouts[comparisons[0].source].items()
        if i in shared and i != first.identifier
    }
    names, arrays = list(columns), list(columns.values())
    joined = cache(lambda table, index: in_one_chunk(table.columns[index]))
    for j, comparison in enumerate(comparisons):
        reading, rows = comparison.reading, pa.array(matched.rows[:, j], mask=matched.rows[:, j] < 0)
        for name, index in layouts[comparison.source].items():
            if index not in shared and index not in (reading.identifier, reading.columns["group"]):
                names.append(prefixes[j] + name)
                arrays.append(joined(reading.table, index).take(rows))

    def compute(features: Ints | slice) -> dict[str, Any]:
        found = {}
        for j, comparison in enumerate(comparisons):
            rows = matched.rows[features, j]
            for name, values in comparison.analysis.columns(rows.clip(0), logarithms).items():
                found[prefixes[j] + name] = np.where(rows < 0, _blank_for(values), values)
        return found

    none = np.arange(0)
    keys = {prefixes[j] + key: key for j, c in enumerate(comparisons) for key in c.analysis.columns(none, logarithms)}
    return ResultsTable(Table(names=tuple(names), columns=tuple(arrays)), compute, 0, keys=keys)

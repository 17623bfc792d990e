"""Builds the results tables that users download or write to a file."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from fdr_core import Analysis
from fdr_core.adjustment import is_selected
from fdr_core.analysis import exact_columns
from fdr_core.arrays import Ints
from fdr_core.errors import RefusalError
from fdr_core.mixture import MIXTURE_COLUMNS
from fdr_core.notes import quoted
from fdr_explorer.columns.reading import Reading
from fdr_explorer.export import significant
from fdr_explorer.export.combining import own_columns, side_by_side, stacked
from fdr_explorer.export.results_table import Compute, ResultsTable, Rows
from fdr_explorer.files.table import Table, distinct
from fdr_explorer.study.computed import Comparison, ComputedStudy
from fdr_explorer.study.definition import Input
from fdr_explorer.study.local_fdr import fit_of, fittable
from fdr_explorer.study.matching import Matched
from fdr_explorer.study.overlap import Question, SideBySide
from fdr_explorer.wording.about import about_analysis, about_fits, about_study
from fdr_explorer.wording.overview import overview_rows

_MOST_SHEETS = 100
# Scripts read the overview sheet by the headers that it was released with.
_RELEASED_HEADERS = {"Significant": "Selected", "p-value cutoff": "p-value cut"}


def analysis_table(reading: Reading, analysis: Analysis) -> ResultsTable:
    if analysis.prepared.n_rows != reading.table.n_rows:
        raise RefusalError("This analysis is not of this table: the numbers of rows differ.")
    about, n_groups = partial(about_analysis, reading, analysis), len(analysis.group_results)
    listed = partial(significant.of_analysis, reading, analysis)
    return ResultsTable(
        reading.table, analysis.columns, reading.identifier, listed=listed, about=about, n_groups=n_groups
    )


def study_table(computed: ComputedStudy) -> ResultsTable:
    """Return the study's results table, with one row per test."""
    inputs = computed.study.inputs
    listings = {i: partial(significant.of_comparisons, own) for i, own in _by_input(computed.comparisons).items()}
    if not computed.study.compares:
        table = analysis_table(computed.readings[0], computed.analyses[inputs[0]])
        return replace(table, listed=listings[inputs[0]], about=partial(about_study, computed))
    logarithms = _has_logarithms(computed)
    table = stacked(
        computed, {i: partial(computed.analyses[i].columns, logarithms=logarithms) for i in inputs}, listings
    )
    table = replace(table, n_groups=max(len(analysis.group_results) for analysis in computed.analyses.values()))
    return replace(table, sheets=partial(_sheets, computed, table), about=partial(about_study, computed))


def _by_input(comparisons: Sequence[Comparison]) -> dict[Input, list[Comparison]]:
    by_input: dict[Input, list[Comparison]] = {}
    for comparison in comparisons:
        by_input.setdefault(comparison.source, []).append(comparison)
    return by_input


def _has_logarithms(computed: ComputedStudy) -> bool:
    return any(analysis.prepared.has_logarithms for analysis in computed.analyses.values())


def _sheets(computed: ComputedStudy, whole: ResultsTable) -> dict[str, ResultsTable]:
    """Return a workbook's sheets: an overview, and one per comparison, or one for all if they are too many."""
    rows, comparisons = overview_rows(computed), computed.comparisons
    columns = {_RELEASED_HEADERS.get(key, key): pa.chunked_array([[row[key] for row in rows]]) for key in rows[0]}
    overview = ResultsTable.of(Table(names=tuple(columns), columns=tuple(columns.values())), identifier=0)
    if len(comparisons) > _MOST_SHEETS:
        return {"Overview": overview, "Results": whole}
    layouts = own_columns(computed)
    titles = distinct(["Overview", *(str(comparison.name) for comparison in comparisons)])
    return dict(zip(titles, [overview, *(comparison_table(c, layouts) for c in comparisons)], strict=True))


def comparison_table(comparison: Comparison, layouts: Mapping[Input, dict[str, int]] | None = None) -> ResultsTable:
    """A comparison's own rows, without the columns of the others."""
    computed, table = comparison.computed, analysis_table(comparison.reading, comparison.analysis)
    listed = partial(significant.of_comparisons, [comparison])
    table = replace(table, listed=listed, about=partial(about_study, computed))
    return _own_part(table, comparison, layouts or own_columns(computed))


def _own_part(whole: ResultsTable, comparison: Comparison, layouts: Mapping[Input, dict[str, int]]) -> ResultsTable:
    kept, table = list(layouts[comparison.source].values()), whole.table
    if len(kept) < len(table.names):
        table = Table(names=tuple(table.names[i] for i in kept), columns=tuple(table.columns[i] for i in kept))
    shown_first = comparison.reading.effect, comparison.reading.columns["aggregate"], whole.identifier
    effect, gene, identifier = (None if i is None else kept.index(i) for i in shown_first)
    rows, name = None if comparison.group is None else comparison.rows, comparison.name
    part = replace(whole, table=table, identifier=identifier, rows=rows, effect=effect, gene=gene, n_groups=1)
    return part if name is None else replace(part, scope=lambda: f"All rows of {quoted(name)}, significant or not.")


def wide_table(computed: ComputedStudy, matched: Matched) -> ResultsTable:
    """One row per feature. If the user has asked what is real in several comparisons, its columns come first."""

    def listed(features: Ints) -> Iterator[Rows]:
        for comparison, rows in zip(matched.comparisons, matched.rows[features].T, strict=True):
            yield from significant.of_comparisons([comparison], rows[rows >= 0])

    table = replace(
        side_by_side(matched, _has_logarithms(computed)), listed=listed, about=partial(about_study, computed)
    )
    if not computed.study.asks_conjunction or len(matched.comparisons) < 2:
        return table
    return table.with_columns(SideBySide(matched).real_in(Question.of(computed.study)).columns)


def stream_table(computed: ComputedStudy, cut: float) -> ResultsTable:
    """The rows that a stream has kept."""
    reading, analysis = computed.readings[0], computed.comparisons[0].analysis
    # If no row is under the cutoff, the best one was kept only so that an analysis could be made.
    has_rows = is_selected(analysis.result_of().raw.p[:1], cut).any()
    return ResultsTable(
        reading.table,
        partial(exact_columns, analysis, cut),
        reading.identifier,
        None if has_rows else np.arange(0),
        listed=partial(significant.of_analysis, reading, analysis),
        about=partial(about_analysis, reading, analysis),
        scope=lambda: f"Only the rows with p at most {cut:g}. They were adjusted together with all others.",
    )


def fit_table(computed: ComputedStudy) -> ResultsTable:
    """Return the table of local and tail FDRs from every comparison's fit, with one row per test."""
    by_input = _by_input(fittable(computed))
    computes = {source: _rates(comparisons) for source, comparisons in by_input.items()}
    listings = {source: partial(significant.of_fits, by_input[source], computes[source]) for source in by_input}
    about = partial(about_fits, computed)
    if computed.study.compares:
        return replace(stacked(computed, computes, listings), about=about)
    reading, source = computed.readings[0], computed.study.inputs[0]
    return ResultsTable(reading.table, computes[source], reading.identifier, listed=listings[source], about=about)


def comparison_fit_table(comparison: Comparison) -> ResultsTable:
    reading, compute = comparison.reading, _rates([comparison])
    listed, about = partial(significant.of_fits, [comparison], compute), partial(about_fits, comparison.computed)
    whole = ResultsTable(reading.table, compute, reading.identifier, listed=listed, about=about)
    return _own_part(whole, comparison, own_columns(comparison.computed))


def _rates(comparisons: Sequence[Comparison]) -> Compute:
    """Return a function that gives the local FDR columns for any rows, from the fits to one input's comparisons."""
    reading, threshold = comparisons[0].reading, comparisons[0].computed.study.local_fdr.threshold
    columns = {name: np.full(reading.table.n_rows, np.nan) for name in MIXTURE_COLUMNS}
    for comparison in comparisons:
        fit, rows = fit_of(comparison), comparison.rows
        for name, column in columns.items():
            column[rows] = getattr(fit, name)

    def compute(rows: Ints | slice) -> dict[str, Any]:
        found = {name: column[rows] for name, column in columns.items()}
        return {**found, "selected": found["local_fdr"] < threshold}

    return compute

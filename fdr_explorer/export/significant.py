"""The workbook's sheet of significant rows: strongest first, with the few columns that a reader needs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core import Analysis
from fdr_core.arrays import Ints
from fdr_explorer.columns.effect_unit import effect_title, effect_unit
from fdr_explorer.columns.evidence.headers import headers
from fdr_explorer.columns.evidence.lists import lists_side_by_side
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.columns.numbers import read_numbers
from fdr_explorer.columns.reading import Reading
from fdr_explorer.export.combining import under_each_other
from fdr_explorer.export.rendering import float_text
from fdr_explorer.export.results_table import Compute, Listed, ResultsTable, Rows
from fdr_explorer.files.table import Table, take
from fdr_explorer.formatting import from_log10
from fdr_explorer.study.computed import Comparison
from fdr_explorer.study.decision import Decision, gene_noun
from fdr_explorer.study.local_fdr import fit_of
from fdr_explorer.study.output_columns import OUTPUT_COLUMNS

# Every row of this sheet is significant, so no column needs to say so.
_RESULTS = [key for key, column in OUTPUT_COLUMNS.items() if column.shown == "in_brief" and column.kind != "yes_or_no"]
_ORDER = ("comparison", "gene", "name", "other_name", "direction", "effect", *_RESULTS, "warning")
# A spreadsheet holds no number under about 1e-307.
_MOST_ZEROS = 307
_LONGEST_NAME = 120
_WARNING = "Do not report this yet: see About"


@dataclass(frozen=True, kw_only=True)
class _Listing:
    """What the sheet needs to know of one input. Its groups are given by their index."""

    reading: Reading
    compute: Compute
    kind: str
    names: Mapping[int, str | None]
    doubted: Sequence[int]
    signs: Ints | None
    by_q: bool = False

    def significant(self, rows: Ints) -> Iterator[Rows]:
        ours, reading = self.compute(rows), self.reading
        if not (kept := np.flatnonzero(ours["selected"])).size:
            return
        groups = reading.groups.codes[rows] if reading.groups else np.zeros(rows.size, np.intp)
        kept = kept[np.lexsort([key[kept] for key in (*self._sort_keys(rows, ours), groups)])]
        rows, groups, ours = rows[kept], groups[kept], {key: values[kept] for key, values in ours.items()}
        columns = dict(self._about_rows(rows))
        if any(name is not None for name in self.names.values()):
            names = [self.names[group] for group in groups.tolist()]
            columns["comparison", self.kind.capitalize()] = pa.array(names, pa.string())
        columns |= {(key, self._heading(key)): _numbers(ours, key) for key in _RESULTS if key in ours}
        if (is_doubted := np.isin(groups, self.doubted)).any():
            columns["warning", "Warning"] = pa.array(["", _WARNING]).take(is_doubted.view(np.int8))
        yield {key: pa.chunked_array([cells]) for key, cells in columns.items()}

    def _sort_keys(self, rows: Ints, ours: dict[str, Any]) -> list[Any]:
        """Return the keys that put the strongest first, least important first. The tests of a gene stay together."""
        if "local_fdr" in ours:
            return [ours["recalibrated_p"], ours["local_fdr"]]
        if (index := self.reading.columns["aggregate"]) is None or "aggregate_p" not in ours:
            return [ours["rank"]]
        labels = pc.utf8_trim_whitespace(pc.fill_null(self.reading.table.text(index, rows), ""))
        genes = pc.dictionary_encode(labels.combine_chunks()).indices.to_numpy()
        return [ours["rank"], genes, -ours.get("neg_log10_aggregate_p", -ours["aggregate_p"])]

    def _about_rows(self, rows: Ints) -> Iterator[tuple[tuple[str, str], pa.Array]]:
        reading, table = self.reading, self.reading.table
        yield ("name", "Name"), pa.array(reading.feature_names(rows), pa.string())
        if (gene := reading.columns["aggregate"]) is not None and gene != reading.identifier:
            yield ("gene", gene_noun(reading).capitalize()), table.text(gene, rows).combine_chunks()
        if (other := _other_names(reading)) is not None:
            heading = "Other name" if table.names[other].casefold() == "name" else table.names[other]
            yield ("other_name", heading), table.text(other, rows).combine_chunks()
        if self.signs is not None:
            yield ("direction", "Direction"), pa.array(["Down", "", "Up"]).take(self.signs[rows] + 1)
        if reading.effect is not None:
            effects = read_numbers(take(table.columns[reading.effect], rows)).values
            heading = effect_unit(reading).ratio.capitalize() if reading.effect_is_ratio else effect_title(reading)
            yield ("effect", heading), pa.array(effects, from_pandas=True)

    def _heading(self, key: str) -> str:
        reading, column = self.reading, OUTPUT_COLUMNS[key]
        if key == "adjusted_p" and self.by_q:
            return OUTPUT_COLUMNS["q_value"].label
        label = (column.sheet_heading or column.label).replace("Gene", gene_noun(reading).capitalize())
        return label + column.unit(reading)


def _other_names(reading: Reading) -> int | None:
    """Find a second column of names, such as the gene symbols beside Ensembl IDs."""
    table, taken = reading.table, set(reading.columns.values())
    if lists_side_by_side(table):  # The other names would be those of another list.
        return None

    def adds_names(index: int) -> bool:
        cells, sample = profile(table, index), table.sample(index)
        is_new = reading.identifier is None or sample != table.sample(reading.identifier)
        is_short = max(map(len, sample)) <= _LONGEST_NAME
        return is_new and is_short and cells.has_letters and cells.n_distinct > len(cells.filled) / 10 + 1

    named = headers(table).holding("identifier", roles=("identifier",))
    return next((index for index in named if index not in taken and adds_names(index)), None)


def _numbers(ours: dict[str, Any], key: str) -> pa.Array:
    """Return a result column. If some of its values are too small for a spreadsheet, it is text, such as 3.1e-412."""
    values, zeros = pa.array(ours[key], from_pandas=True), ours.get(f"neg_log10_{key.removeprefix('raw_')}")
    if zeros is None or not (is_tiny := np.isfinite(zeros) & (zeros > _MOST_ZEROS)).any():
        return values
    return pc.replace_with_mask(float_text(values), is_tiny, pa.array([from_log10(-zero) for zero in zeros[is_tiny]]))


def of_analysis(reading: Reading, analysis: Analysis, rows: Ints) -> Iterator[Rows]:
    """Yield the significant ones among these rows, for an analysis that belongs to no study."""
    whole = Decision.of(analysis.group_results, [reading])
    parts = [whole.part(result, reading) for result in analysis.group_results]
    return _Listing(
        reading=reading,
        compute=analysis.columns,
        kind="group",
        names=dict(enumerate(reading.groups.labels)) if reading.groups else {0: None},
        doubted=[index for index, part in enumerate(parts) if not part.trusted],
        signs=parts[0].signs,
        by_q=whole.method.uses_pi0,
    ).significant(rows)


def of_comparisons(comparisons: Sequence[Comparison], rows: Ints) -> Iterator[Rows]:
    """Yield the significant ones among these rows, which belong to some comparisons of one input."""
    first, computed = comparisons[0], comparisons[0].computed
    return _Listing(
        reading=first.reading,
        compute=first.analysis.columns,
        kind=computed.kind,
        names={comparison.index: comparison.name for comparison in comparisons},
        doubted=[comparison.index for comparison in comparisons if not comparison.decision.trusted],
        signs=first.decision.signs,
        by_q=first.result.method.uses_pi0,
    ).significant(rows)


def of_fits(comparisons: Sequence[Comparison], compute: Compute, rows: Ints) -> Iterator[Rows]:
    """Yield those of these rows that have a low local FDR, from the fits to some comparisons of one input."""
    return _Listing(
        reading=comparisons[0].reading,
        compute=compute,
        kind=comparisons[0].computed.kind,
        names={comparison.index: comparison.name for comparison in comparisons},
        doubted=[comparison.index for comparison in comparisons if not fit_of(comparison).trusted],
        signs=comparisons[0].reading.signs,
    ).significant(rows)


def significant_sheet(results: ResultsTable, listed: Listed) -> ResultsTable:
    """Put the significant rows of a table's comparisons under each other. Columns with one heading become one."""
    rows = results.only_selected().rows
    parts = list(listed(np.sort(rows))) if rows is not None else []
    if not parts:
        return ResultsTable.of(Table(names=("No row is significant.",), columns=(pa.chunked_array([], pa.string()),)))
    keys = sorted(dict.fromkeys(key for part in parts for key in part), key=lambda key: _ORDER.index(key[0]))
    lengths = [len(part["name", "Name"]) for part in parts]
    columns = tuple(under_each_other([part.get(key) for part in parts], lengths) for key in keys)
    table = Table(names=tuple(heading for _, heading in keys), columns=columns)
    return ResultsTable.of(table, identifier=keys.index(("name", "Name")))

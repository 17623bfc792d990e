"""Computes what the dot plot of an enrichment table shows of each term."""

import re
from typing import cast

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.analysis import Ranking, SortedPValues
from fdr_core.arrays import Floats, Ints
from fdr_explorer.columns.evidence.enrichment import TERM_ID, TermColumns, find_terms, holds_fractions_as_text
from fdr_explorer.columns.evidence.independence import FRACTION
from fdr_explorer.columns.numbers import read_numbers
from fdr_explorer.columns.reading import Reading
from fdr_explorer.study.coordinates import RAW_P_TITLE, Coordinates
from fdr_explorer.study.results import Comparison
from fdr_explorer.study.volcano import volcano_of

_ID_BESIDE_NAME = re.compile(rf"^(?:{TERM_ID})[~:](?=\S)|(?<=\S) \(?(?:{TERM_ID})\)?$|%[A-Z][^%]*%[^%]+$")


def terms_lacks(comparison: Comparison) -> str | None:
    reading = comparison.reading
    return (
        None if find_terms(reading.near, reading.identifier, reading.effect) else "the terms of an enrichment analysis"
    )


def term_columns(reading: Reading) -> TermColumns:
    return cast(TermColumns, find_terms(reading.near, reading.identifier, reading.effect))


def terms_of(comparison: Comparison) -> Coordinates:
    """Return each term's ratio, effect or else −log10 p as x. The strongest term has y = −1, the next −2, and so on."""
    result = comparison.result
    return comparison.cached(_locate, comparison.reading, result.raw, result.ranking, volcano_of(comparison))


def _locate(reading: Reading, raw: SortedPValues, ranking: Ranking, volcano: Coordinates) -> Coordinates:
    columns, y = term_columns(reading), -np.arange(1.0, raw.size + 1)
    if columns.ratio is not None:
        part, whole = _numbers(reading, columns.ratio, ranking.by_place(raw.rows))
        return Coordinates(
            np.divide(part, whole, out=np.full(y.size, np.nan), where=whole > 0), y, columns.ratio_title, ""
        )
    if reading.effect is not None:
        return Coordinates(volcano.x, y, volcano.x_title, "")
    return Coordinates(volcano.y, y, RAW_P_TITLE, "")


def term_counts(reading: Reading, rows: Ints) -> Floats | None:
    """Return the count of hits, or else the size of the set, for some rows; None if the table has neither."""
    column = term_columns(reading).count
    return None if column is None else _numbers(reading, column, rows)[0]


def term_names(reading: Reading, rows: Ints) -> list[str]:
    """Return the terms' descriptions, without an identifier such as GO:0006955 beside them."""
    names = reading.table.row_names(term_columns(reading).description, rows)
    return [_ID_BESIDE_NAME.sub("", name).replace("_", " ") for name in names]


def _numbers(reading: Reading, column: int, rows: Ints) -> tuple[Floats, Floats]:
    """Return the numerators and denominators of cells such as 12/80. A plain number's denominator is 1."""
    cells = reading.table.text(column, rows)
    if not holds_fractions_as_text(reading.near, column):
        return read_numbers(cells).values, np.ones(rows.size)
    parts = pc.extract_regex(cells, FRACTION)
    return pc.struct_field(parts, 0).cast(pa.float64()).to_numpy(), pc.struct_field(parts, 1).cast(
        pa.float64()
    ).to_numpy()

"""Results to CSV and TSV, with nothing that a spreadsheet would run as a formula."""

import csv
import io
import re
from contextlib import suppress
from functools import partial
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.arrays import Progress
from fdr_explorer.export.rendering import BLOCK_CELLS, FLOATS, characters, each_column, float_text, in_order
from fdr_explorer.export.results_table import ResultsTable
from fdr_explorer.files.table import as_text

_LIVE = "-=+@\t\r"
_LIVE_START = f"^[{_LIVE}]"
_HARMLESS = r"^(?:[-+?.]+|[-+](?:(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?%? *|[Ii]nf))$"


def disarmed(text: str) -> str:
    return f"'{text}" if re.match(_LIVE_START, text) and not re.fullmatch(_HARMLESS, text) else text


def write_delimited(results: ResultsTable, separator: str, out: IO[bytes], progress: Progress | None) -> None:
    names, header = results.names, io.StringIO()
    is_rank = [name.endswith("rank") and j >= len(results.table.names) for j, name in enumerate(names)]
    csv.writer(header, delimiter=separator, lineterminator="\r\n").writerow(map(disarmed, names))
    out.write(header.getvalue().removesuffix("\r\n").encode() + b"\n")

    def lines(batch: list[pa.ChunkedArray]) -> pa.Buffer:
        *cells, last = each_column(partial(_cells, separator=separator), batch, is_rank)
        last = pc.binary_join_element_wise(last, "\n", "", null_handling="replace")
        return characters(pc.binary_join_element_wise(*cells, last, separator, null_handling="replace"))[0]

    for block in in_order(lines, results.batches(progress, BLOCK_CELLS)):
        out.write(block)


def _cells(column: pa.Array, is_rank: bool, separator: str) -> pa.Array:
    if is_rank:
        whole = column.cast(pa.int64(), safe=False)
        text, halves = whole.cast(pa.string()), pc.not_equal(whole, column)
        return pc.binary_join_element_wise(text, pc.if_else(halves, ".5", ""), "") if pc.any(halves).as_py() else text
    if pa.types.is_boolean(column.type):
        return pc.if_else(column, "TRUE", "FALSE")
    if column.type in FLOATS:
        return float_text(column)
    text = as_text(pa.chunked_array([column])).combine_chunks()
    return text if pa.types.is_integer(column.type) else _quoted(_disarmed_cells(text), separator)


def _disarmed_cells(text: pa.Array) -> pa.Array:
    data, edges = characters(text)
    filled = np.flatnonzero(np.diff(edges))
    suspects = text.take(filled[np.isin(np.frombuffer(data, np.uint8)[edges[filled]], list(_LIVE.encode()))])
    # Most cells that start like a formula are negative numbers, and parsing is far quicker than the regex.
    with suppress(pa.ArrowInvalid):
        if pc.all(pc.is_finite(suspects.cast(pa.float64())), min_count=0).as_py():
            return text
    live = pc.and_not(pc.match_substring_regex(text, _LIVE_START), pc.match_substring_regex(text, _HARMLESS))
    return pc.if_else(live, pc.binary_join_element_wise("'", text, ""), text)


def _quoted(text: pa.Array, separator: str) -> pa.Array:
    special, data = f'{separator}"\r\n', characters(text)[0].to_pybytes()
    if not any(character in data for character in special.encode()):
        return text
    wrapped = pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(text, f"[{special}]"), wrapped, text)

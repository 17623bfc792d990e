"""Reads each row's chromosome and position, from two columns or from names such as 1:12345:A:G."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.arrays import Floats, Ints
from fdr_core.caching import cached
from fdr_explorer.columns.evidence.profiles import profile, sampled_rows
from fdr_explorer.columns.numbers import read_numbers
from fdr_explorer.files.cells import MISSING
from fdr_explorer.files.table import Table, as_text

# A scaffold's name may hold underscores, so a colon is looked for first.
_LOCUS = r"^\s*(?P<chromosome>[^:\s]+:|[^:\s]+?[_-])(?P<position>\d{1,12})(?:[^\d.]|$)"
_PREFIX = re.compile(r"^chr(om(osome)?)?[ _]?", re.IGNORECASE)
_NUMBERED = re.compile(r"0*(\d+)(?:\.0)?([A-Za-z]{0,2})")
_LETTERED = ("X", "Y", "XY", "Z", "W", "M", "MT")
_ROMAN_ONES = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
_ROMAN = [tens + ones for tens in ("", "X", "XX") for ones in _ROMAN_ONES][1:]
_ROWS_AT_ONCE = 200_000


@dataclass(frozen=True, eq=False)
class Loci:
    chromosomes: tuple[str, ...]
    """Their names without "chr", in natural order: 1, 2, …, 22, X, Y, MT, and then any scaffolds."""
    codes: Ints
    """Each row's index into `chromosomes`, or -1."""
    positions: Floats
    """Each row's position, or NaN if it or the chromosome is missing."""


@cached
def has_loci(table: Table, chromosome: int | None, position: int | None) -> bool:
    """Whether these columns place any of the sampled rows."""
    if position is None:
        return False
    return not np.isnan(read_loci(table, chromosome, position, sampled_rows(table)).positions).all()


def read_loci(table: Table, chromosome: int | None, position: int, rows: Ints | None = None) -> Loci:
    """Read all rows, or these `rows`.

    A column of whole loci gives the chromosomes too. Bare positions lie on one chromosome, whose name is empty.
    """
    cells = table.columns[position] if rows is None else table.text(position, rows)
    labels, positions = (None, read_numbers(cells).values) if profile(table, position).is_numeric else _split(cells)
    # PLINK writes 0 for a position that is not known.
    positions[(positions <= 0) | np.isinf(positions)] = np.nan
    if labels is None:
        if chromosome is None:
            return Loci(("",), np.zeros(positions.size, dtype=np.int32), positions)
        labels = table.text(chromosome, rows)
    encoded = pc.dictionary_encode(pc.fill_null(labels, "")).combine_chunks()
    names = [_plain_name(label) for label in encoded.dictionary.to_pylist()]
    ordered = _in_natural_order({name for name in names if name})
    code_of = {name: code for code, name in enumerate(ordered)}
    codes = np.array([code_of.get(name, -1) for name in names], dtype=np.int32)[encoded.indices.to_numpy()]
    positions[codes < 0] = np.nan
    return Loci(tuple(ordered), codes, positions)


def _split(cells: pa.ChunkedArray) -> tuple[pa.ChunkedArray, Floats]:
    labels, positions = [], np.empty(len(cells))
    for start in range(0, len(cells), _ROWS_AT_ONCE):
        parts = pc.extract_regex(as_text(cells[start : start + _ROWS_AT_ONCE]), _LOCUS)
        labels += pc.utf8_slice_codeunits(pc.struct_field(parts, 0), 0, -1).chunks
        positions[start : start + len(parts)] = pc.struct_field(parts, 1).cast(pa.float64()).to_numpy()
    return pa.chunked_array(labels, pa.string()), positions


def _plain_name(label: str) -> str:
    """One spelling for chr1, 01 and 1.0, or for x and chrX; empty for a missing one."""
    name = "" if label.strip() in MISSING else _PREFIX.sub("", label.strip())
    if numbered := _NUMBERED.fullmatch(name):
        return numbered[1] + numbered[2]
    return name.upper() if name.upper() in _LETTERED else name


def _in_natural_order(names: set[str]) -> list[str]:
    # Yeast and worms number their chromosomes in Roman numerals, of which X is one.
    lettered = [*_ROMAN, *_LETTERED] if {"I", "II"} & names else list(_LETTERED)

    def key(name: str) -> tuple[int, list[str]]:
        padded = [part.zfill(20) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]
        if name in lettered:
            return 1 + lettered.index(name), padded
        return 0 if _NUMBERED.fullmatch(name) and name != "0" else 1 + len(lettered), padded

    return sorted(names, key=key)

"""Reads GWAS-VCF files, which pack each trait's results into one column, in the order that FORMAT gives."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_explorer.files.table import Table

_MOST_LAYOUTS = 200


def with_vcf_fields(table: Table) -> Table:
    """Add a column for each packed field of each trait to a GWAS-VCF table. Any other table is returned as it is."""
    if table.names[8:9] != ("FORMAT",) or table.names[0].lstrip("#") != "CHROM" or len(table.names) < 10:
        return table
    encoded = pc.dictionary_encode(table.text(8)).combine_chunks()
    layouts = [layout.split(":") for layout in encoded.dictionary.to_pylist()]
    keys = sorted({key for layout in layouts for key in layout} - set(table.names))
    if "LP" not in keys or len(layouts) > _MOST_LAYOUTS:
        return table
    names, columns = list(table.names), list(table.columns)
    for trait in range(9, len(table.names)):
        cells = pc.split_pattern(table.text(trait), ":").combine_chunks()
        starts, lengths = cells.offsets.to_numpy()[:-1], np.diff(cells.offsets.to_numpy())
        for key in keys:
            at = np.array([layout.index(key) if key in layout else 2**20 for layout in layouts])[
                encoded.indices.to_numpy()
            ]
            fields = cells.values.take(pa.array(starts + at, mask=at >= lengths))
            names.append(key if len(table.names) == 10 else f"{key} {table.names[trait]}")
            columns.append(pa.chunked_array([pc.fill_null(fields, "")]))
    return replace(table, names=tuple(names), columns=tuple(columns)).described("GWAS-VCF")


def vcf_header_row(lines: Sequence[str]) -> int | None:
    """The row of a VCF file's header, counted from 1, or None for another file.

    The usual search could mistake one of its many lines of definitions for the header.
    """
    if not lines[0].startswith("##fileformat=VCF"):
        return None
    return next((row for row, line in enumerate(lines, 1) if line.startswith("#CHROM\t")), None)

"""Reads the columns that come with the p-values: weights or a covariate, effects with their errors, and genes."""

from dataclasses import replace
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.analysis import Companions, EffectColumns, GeneLabels
from fdr_core.arrays import Floats
from fdr_core.checks import separation
from fdr_core.notes import quoted
from fdr_core.weights import Covariate, checked_weights
from fdr_explorer.columns.evidence.effect_origin import find_origin
from fdr_explorer.columns.evidence.independence import amounts, is_made_of_hits, is_result, is_set_size
from fdr_explorer.columns.evidence.profiles import profile, sampled_rows
from fdr_explorer.columns.evidence.standard_errors import as_errors, holds_scores, sibling_effects
from fdr_explorer.columns.groups import read_blocks, read_genes
from fdr_explorer.columns.keeping import MADE_OF_HITS, is_named_as_result
from fdr_explorer.columns.numbers import checked_numbers, read_numbers
from fdr_explorer.columns.reading import Reading
from fdr_explorer.files.cells import MISSING
from fdr_explorer.files.errors import TableError, listed, refused_choice

_MOST_LABELS = 1000
_SPLITS_BY_RESULT = 0.98


def companions_of(reading: Reading) -> Companions:
    weights, covariate = reading.columns["weights"], reading.columns["covariate"]
    for index in (weights, covariate):
        if index is not None and index in (reading.tests.column, reading.effect, reading.columns["se"]):
            _refuse_result(reading, index)
        if index is not None and is_made_of_hits(reading.near, index):
            raise refused_choice(
                f"Column {quoted(reading.table.labels[index])} {MADE_OF_HITS}. With weights from it, the FDR is not "
                "controlled. The size of the set is safe to use.",
                "weights" if index == weights else "covariate",
                0,
            )
    return Companions(
        weights=None if weights is None else _weights(reading, weights),
        covariate=None if covariate is None else _covariate(reading, covariate),
        read_effects=partial(_effects, reading),
        genes=_genes(reading),
    )


def _genes(reading: Reading) -> GeneLabels | None:
    if (index := reading.columns["aggregate"]) is None:
        return None
    table, genes = reading.table, read_genes(reading.table, index)
    opening = f"The tests cannot be counted by column {quoted(table.labels[index])}"
    if index == reading.columns["group"]:
        raise TableError(f"{opening} while it also splits them into groups. Use it for one of the two.")
    if (genes.codes < 0).all():
        raise TableError(f"{opening}: it names no gene.")
    if _holds_result(reading, index) or _marks_the_strongest(reading, genes.codes.astype(np.float64)):
        raise TableError(f"{opening}: it is part of their results. Use the column that names each test's gene.")
    return genes


def _holds_result(reading: Reading, index: int) -> bool:
    """Whether a column holds the tests' p-values, effects, errors or statistics."""
    has_role = index in (reading.tests.column, reading.effect, reading.columns["se"])
    return has_role or is_named_as_result(reading.table, index) or is_result(reading.near, index)


def _refuse_result(reading: Reading, index: int) -> None:
    raise TableError(
        f"Column {quoted(reading.table.labels[index])} is part of the tests' results. Weighting by a p-value, an "
        "effect, its error or a test statistic leaves the FDR uncontrolled. Use a column such as the mean count."
    )


def _weights(reading: Reading, index: int) -> Floats:
    values = checked_weights(checked_numbers(reading.table, index, "weight").values)
    if _marks_the_strongest(reading, values):
        _refuse_result(reading, index)
    return values


def _covariate(reading: Reading, index: int) -> Covariate:
    table, name = reading.table, f"column {quoted(reading.table.labels[index])}"
    if _holds_result(reading, index) or reading.near.headers.names[index].quantity == "error":
        _refuse_result(reading, index)
    numbers = read_numbers(table.columns[index]) if profile(table, index).is_numeric else None
    # Labels such as "<10" and "10-100" only look like numbers.
    if numbers and numbers.unreadable.sum() <= np.count_nonzero(~np.isnan(numbers.values)):
        values = numbers.values
        is_size = is_set_size(reading.near, index)
        is_amount = is_size or index in amounts(reading.near)
        covariate = Covariate(values, name=name, measures_amount=is_amount, is_set_size=is_size)
    else:
        cells = pc.utf8_trim_whitespace(table.text(index))
        encoded = pc.dictionary_encode(
            pc.if_else(pc.is_in(cells, pa.array(sorted(MISSING))), None, cells)
        ).combine_chunks()
        if len(encoded.dictionary) > _MOST_LABELS:
            raise TableError(
                f"Weights cannot be learnt from {name}: it has {len(encoded.dictionary):,} different labels. "
                "Is it an identifier?"
            )
        values = encoded.indices.cast(pa.float64()).to_numpy(zero_copy_only=False)
        covariate = Covariate(values, tuple(encoded.dictionary.to_pylist()), name)
    if _marks_the_strongest(reading, values):
        _refuse_result(reading, index)
    blocks = reading.columns["blocks"]
    if blocks is not None and _holds_result(reading, blocks):
        raise TableError(
            f"Column {quoted(table.labels[blocks])} is part of the tests' results, so it cannot give the blocks. "
            "Use a label that correlated tests share, such as the chromosome."
        )
    return covariate if blocks is None else replace(covariate, blocks=read_blocks(table, blocks))


def _marks_the_strongest(reading: Reading, values: Floats) -> bool:
    """Whether a column with few values splits the tests at a p-value cutoff, as one that says "significant" does."""
    rows = sampled_rows(reading.table)
    rows = rows[reading.tests.p_values(rows) < 1]
    kinds, strength = np.nan_to_num(values[rows], nan=np.inf), reading.tests.strength(rows)
    few = np.unique(kinds)
    return few.size <= 5 and any(separation(kinds == kind, strength) > _SPLITS_BY_RESULT for kind in few)


def why_no_sizes(reading: Reading) -> str:
    """Why a comparison cannot have a minimum effect, intervals or shrinkage; empty if it can."""
    labels, index = reading.table.labels, reading.columns["se"]
    needs = "A minimum effect, intervals and shrinkage need effect sizes, such as log fold changes"
    if reading.effect is None:
        return f"{needs}, and no column of effects was found or chosen."
    if not reading.has_effect_sizes:
        return f"{needs}, but column {quoted(labels[reading.effect])} is a test statistic."
    if (index is None or holds_scores(reading.near, index)) and (
        others := sibling_effects(reading.near, reading.effect)
    ):
        return (
            f"The p-values seem to test {listed([labels[i] for i in (reading.effect, *others)])} together, so "
            "they do not tell the error of any one. For claims about sizes, bring the table of a single comparison."
        )
    return ""


def _effects(reading: Reading) -> EffectColumns:
    effects, index, near = reading.read_sizes(), reading.columns["se"], reading.near
    if effects is None or reading.effect is None or why_no_sizes(reading):
        return EffectColumns(np.full(reading.table.n_rows, np.nan))
    origin = find_origin(near, reading.effect, index)
    if index is None:
        return EffectColumns(effects, None, origin)
    errors = as_errors(near, index, read_numbers(reading.table.columns[index]).values, effects)
    # Beside a ratio, tools give the error of its natural logarithm.
    is_of_ln = reading.effect_is_ratio and not holds_scores(near, index)
    return EffectColumns(effects, errors / np.log(2) if is_of_ln else errors, origin)

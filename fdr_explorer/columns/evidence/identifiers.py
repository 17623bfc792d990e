"""The evidence for which column names the tests, and which splits the table into separate analyses."""

import re
from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.arrays import Ints
from fdr_core.caching import cached
from fdr_explorer.columns.evidence.headers import headers
from fdr_explorer.columns.evidence.lists import lists_side_by_side
from fdr_explorer.columns.evidence.profiles import profile, sampled_rows
from fdr_explorer.columns.evidence.weighing import KNOWN_TOOL, VETO, Case, Clue, Finding, standing, weigh
from fdr_explorer.files.names import read_name
from fdr_explorer.files.table import Table

_EXAMINED_COLUMNS = 60
_WORDS = 10.0
_FEATURES_FOLLOWED = 200
_MANY_NAMES = 100
_LIST_OF_MEMBERS = re.compile(r"([^,;/]+[,;/]){3}")
_FIRST_IDENTIFIER = read_name("test id").rank


def find_identifier(table: Table, p_column: int | None, group: Finding | None, genes: Finding | None) -> Finding:
    """Find the column that names the tests, such as gene IDs. The column of groups is never taken."""
    if p_column is not None and (own := lists_side_by_side(table).get(p_column)):
        return Finding(own.identifier, "the lists stand side by side, and each has its own names")
    taken = group.index if group else None
    cases = _cases(table, taken)
    best = next((case for case in cases if case.index != p_column), None)
    if best and genes and best.index == genes.index:
        # The tests of a gene share its name, so a column that tells them apart is better.
        n_genes = profile(table, best.index).n_distinct
        others = (case for case in _cases(table, best.index) if case.index not in (p_column, taken))
        best = next((case for case in others if profile(table, case.index).n_distinct > n_genes), best)
    return Finding(best.index, best.reason) if best else Finding(None, "no column tells the rows apart")


@cached
def _cases(table: Table, taken: int | None) -> list[Case]:
    def among(columns: Iterable[int]) -> list[Case]:
        return standing(weigh(sorted({i for i in columns if i != taken}), partial(_clues, table)))

    named = headers(table).holding("identifier", roles=("identifier",))[:_EXAMINED_COLUMNS]
    cases = among(named)
    # No column without an identifier's name could score higher, so the others need not be examined.
    if cases and cases[0].points > _WORDS:
        return cases
    return among([*range(len(table.names))[:_EXAMINED_COLUMNS], *named])


def _clues(table: Table, index: int) -> Iterator[Clue]:
    cells, name, listing = profile(table, index), headers(table).alone[index], headers(table).listings.get(index)
    is_named = name.quantity == "identifier"
    is_listed = bool(listing and listing.role == "identifier")
    if cells.is_numeric and not (is_listed or (is_named and name.is_plain) or (index == 0 and not table.names[0])):
        return
    if len(cells.filled) < 0.6 * sampled_rows(table).size:
        yield Clue(VETO, "many of its cells are empty")
    # A column of words outranks one of numbers, whatever their headers say.
    yield Clue(_WORDS if cells.has_letters else 1.0)
    if listing and is_listed:
        yield Clue(KNOWN_TOOL - listing.rank / 100, f"{listing.writer} has its names there")
    elif is_named and name.is_plain:
        yield Clue(2 - (name.rank - _FIRST_IDENTIFIER) / 100, "its name says so")
    elif is_named and name.terms[-1] in ("id", "ids", "name", "names", "symbol"):
        yield Clue(0.5, "its name suggests so")
    if lists_members(table, index):
        yield Clue(-5.0)
    share = cells.n_distinct / len(cells.filled)
    if not cells.has_letters and not cells.is_numeric and "," in "".join(cells.examples):
        yield Clue(VETO, "it holds lists of numbers")
    # A name that repeats once in each analysis is the feature's, even beside distinct row names.
    if share < 1 and (is_named or is_listed or share <= 0.5) and _repeats_in_a_stack(table, index):
        yield Clue(0.0 if is_named or is_listed else share - 1, "it repeats once in each group")
    elif share > 0.5:
        yield Clue(0.0 if share > 0.75 else -2.5, "it tells the rows apart")
    else:
        yield Clue(-6.0 if cells.n_distinct >= _MANY_NAMES else VETO, "no column tells the rows apart better")


def lists_members(table: Table, index: int) -> bool:
    """Whether most cells of a column are lists, such as the genes of each pathway."""
    cells = profile(table, index).examples
    return sum(map(bool, map(_LIST_OF_MEMBERS.match, cells))) > len(cells) / 2


def _repeats_in_a_stack(table: Table, index: int) -> bool:
    """Whether a column names the features of several analyses that are stacked under each other.

    If every feature is in every analysis, the column of groups repeats in the same way, and must be told apart.
    """
    names, cells = headers(table).alone, profile(table, index)
    labels_groups = names[index].quantity == "group" or (names[index].quantity != "identifier" and cells.n_distinct < 6)
    if labels_groups or (other := stacking_column(table, index)) is None:
        return False
    more = {"group": np.inf, "identifier": 3}.get(names[other].quantity, 10)
    return profile(table, other).n_distinct <= more * cells.n_distinct


@cached
def stacking_column(table: Table, identifier: int | None, within: int | None = None) -> int | None:
    """A column that splits the table, or each group of column `within`, into analyses of the same features."""
    names, examined = headers(table).alone, range(min(len(table.names), _EXAMINED_COLUMNS))
    named = [i for i, name in enumerate(names) if name.quantity == "group" and name.is_plain and i != identifier]
    if identifier is not None:
        # All rows of a few features show the pattern as well as the whole table would.
        some = profile(table, identifier).filled.unique()
        some = some[:: max(1, len(some) // _FEATURES_FOLLOWED)]
        candidates = [
            *named,
            *(i for i in examined if i not in (*named, identifier) and _may_label_groups(table, i, identifier)),
        ]
        rows = np.flatnonzero(pc.is_in(table.text(identifier), some).to_numpy()) if candidates else np.arange(0)
        if rows.size > len(some):
            features = _codes(table, identifier, rows)
            if within is not None:
                features = np.unique(features + rows.size * _codes(table, within, rows), return_inverse=True)[1]
            if (
                found := next((i for i in candidates if _stacks(features, _codes(table, i, rows), i in named)), None)
            ) is not None:
                return found
    return next(
        (i for i in named if within is None and _has_groups_of_one_size(table, i, identifier is not None)), None
    )


def _codes(table: Table, index: int, rows: Ints | None = None) -> Ints:
    codes = pc.dictionary_encode(pc.fill_null(table.text(index, rows), "")).combine_chunks().indices
    return codes.cast(pa.int64()).to_numpy()


def _has_groups_of_one_size(table: Table, index: int, in_runs: bool) -> bool:
    """Whether all groups in a column are equally large, as in a list of the top rows of each cluster."""
    codes = _codes(table, index)
    sizes = np.bincount(codes)
    is_even = 1 < sizes.size <= table.n_rows / 2 and sizes.min() == sizes.max()
    return bool(is_even and (not in_runs or (np.diff(codes) >= 0).all()))


def _may_label_groups(table: Table, index: int, identifier: int) -> bool:
    cells, name = profile(table, index), headers(table).alone[index]
    if not 1 < cells.n_distinct <= len(cells.filled) / 2 or (
        cells.is_numeric and name.quantity not in ("", "group", "identifier")
    ):
        return False
    # A column that shares values with the identifiers names the other member of a pair, not a group.
    return cells.is_numeric or not pc.any(pc.is_in(cells.filled, profile(table, identifier).filled)).as_py()


def _stacks(features: Ints, groups: Ints, named_as_group: bool) -> bool:
    n_features, n_groups = int(features.max()) + 1, int(groups.max()) + 1
    repeats = np.unique(features * n_groups + groups, return_counts=True)[1]
    if not 1 < n_groups <= features.size / 2 or repeats.size == n_features:
        return False
    once_each, per_feature = repeats.size >= 0.98 * features.size, repeats.size / n_features
    # Lists of markers, one under another, share only some of their features.
    is_in_runs = bool((np.diff(groups) >= 0).all()) and repeats.size >= max(1.05 * n_features, n_features + 3)
    is_full_grid = repeats.size == n_features * n_groups and repeats.min() == repeats.max()
    return named_as_group or is_full_grid or (once_each and (is_in_runs or per_feature >= max(1.5, 0.4 * n_groups)))

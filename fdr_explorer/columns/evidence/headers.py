"""Interprets a table's column names together, to tell what each column holds and which comparison it belongs to."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import replace

from fdr_core.caching import cached
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.columns.evidence.tools import listings
from fdr_explorer.files.names import EFFECTS, P_VALUES, Name, Words, as_typed, read_name, without_repeat_number
from fdr_explorer.files.table import Table

PAIR_COLUMN = "p_value"
"""The name given to a column of p-values whose header names only its comparison."""

COMPARED_COLUMNS = 8
"""How many columns of p-values on each side of a column are compared with it."""

_LONGEST_CONTRAST = 24
_SEPARATORS = " _.:|-,;/"


@cached
def headers(table: Table) -> "Headers":
    return Headers(table)


class Headers:
    """The meaning of each column name in one table.

    The table caches this object, which therefore holds no reference back to it, so that both are freed at once.
    """

    def __init__(self, table: Table) -> None:
        self.listings = listings(table.names)
        self.alone = [read_name(name) for name in table.names]
        """Each name, interpreted without regard to the other columns."""
        self.names = _with_groups_restored(table.names, self.alone)
        """Each name, interpreted after the words that name its comparison are set aside."""
        tests = {i for i, name in enumerate(self.names) if name.quantity in P_VALUES and profile(table, i).is_numeric}
        contrasts, titles = {self.names[i].contrast for i in tests}, {_title(table, i) for i in tests} - {()}
        self.keys: list[Words] = [(*_title(table, i), *name.contrast) for i, name in enumerate(self.names)]
        """The words that name each column's comparison, from its title and its name.

        Columns of one comparison share them.
        """
        for i, name in enumerate(self.names):
            if name.quantity not in P_VALUES or not name.is_plain:
                words = _longest_run(name, contrasts) if i not in tests else ()
                again = read_name(table.names[i], words) if words else name
                if words and (again.quantity or not name.is_result):
                    rest = tuple(word for word in again.contrast if word not in words)
                    self.names[i] = replace(again, contrast=rest, is_plain=again.is_plain or not rest)
                    self.keys[i] = (*_title(table, i), *words)
                if _title(table, i) in titles and contrasts == {()}:
                    self.keys[i] = _title(table, i)
        self.by_key: dict[Words, list[int]] = {}
        self._held: dict[tuple[Words, Words], list[int]] = {}
        self._repeats: dict[str, list[int]] = {}
        typed = set(table.names)
        bare = [b if (b := without_repeat_number(name)) in typed else name for name in table.names]
        for i, key in enumerate(self.keys):
            self.by_key.setdefault(key, []).append(i)
            self._repeats.setdefault(bare[i], []).append(i)
        self._bare = bare

    def holding(self, *quantities: str, roles: tuple[str, ...] = ()) -> list[int]:
        """The columns with any of these quantities, or with any of these `roles` in a known tool's table, in order."""
        if (quantities, roles) not in self._held:
            found = (i for i, name in enumerate(self.names) if name.quantity in quantities or self.role(i) in roles)
            self._held[quantities, roles] = list(found)
        return self._held[quantities, roles]

    def role(self, index: int) -> str | None:
        """The column's role in a known tool's table."""
        return self.listings[index].role if index in self.listings else None

    def in_step(self, index: int, other: int) -> bool | None:
        """For two headers that repeat equally often, whether these columns are the same repeat, such as the second of
        each.

        It is None if the headers do not repeat in that way.
        """
        own, theirs = self._repeats[self._bare[index]], self._repeats[self._bare[other]]
        if not self.names[index].quantity or not len(own) == len(theirs) > 1:
            return None
        return bisect(own, index) == bisect(theirs, other)


def _with_groups_restored(typed: Sequence[str], alone: list[Name]) -> list[Name]:
    """Reinterpret names in which a word that seemed to qualify a p-value is really the name of a sample group.

    The other columns show that: Old_pvalue beside Old_log2FC is the p-value of the group Old.
    """
    of_effects = {name.contrast for name in alone if name.quantity in EFFECTS}
    plain = [name for name in alone if name.quantity == "p" and not name.modifiers]
    all_name_groups = bool(plain) and all(name.is_plain and name.contrast for name in plain)

    def restored(text: str, name: Name) -> Name:
        # Old_pvalue is a comparison's own p-value beside Old_log2FC, and also beside Young_pvalue.
        groups = [_longest_run(name, of_effects)]
        if all_name_groups and name.quantity == "p" and "other_test" in name.modifiers:
            groups += [(term,) for term in name.terms]
        readings = (read_name(text, words) for words in groups if words)
        return next((one for one in readings if one.quantity == "p" and "other_test" not in one.modifiers), name)

    return [
        restored(t, n) if n.quantity in ("p", "adjusted") and n.modifiers else n
        for t, n in zip(typed, alone, strict=True)
    ]


def nearest(columns: Sequence[int], index: int, count: int) -> list[int]:
    """Up to `count` of the ascending `columns` on each side of `index`. The limit keeps wide tables fast."""
    at = bisect(columns, index)
    return [i for i in columns[max(0, at - count) : at + count] if i != index]


def _title(table: Table, index: int) -> Words:
    return read_name(table.span(index)).terms


def _longest_run(name: Name, contrasts: Container[Words]) -> Words:
    """The longest run of words in a name that is one of these `contrasts` (names of comparisons); empty if none is."""
    sizes = range(min(len(name.terms), _LONGEST_CONTRAST), 0, -1)
    runs = (words[i : i + n] for n in sizes for words in (name.contrast, name.terms) for i in range(len(words) - n + 1))
    return next((run for run in runs if run in contrasts), ())


def distinction(table: Table, p_column: int) -> str:
    """The label of a p-value column's comparison: the title above it, or else the part of its name that names that."""
    typed, name = table.names[p_column], headers(table).names[p_column]
    if table.span(p_column) or name.quantity not in (*P_VALUES, "adjusted"):
        return table.span(p_column) or typed
    found = as_typed(typed, name.contrast)
    return " ".join(name.contrast) if found is None else typed[found]


def owners(table: Table, p_columns: Sequence[int]) -> dict[int, tuple[int, str]]:
    """Assign columns to the comparisons whose p-values are in `p_columns`.

    Each assigned column maps to its column of p-values, and to its own name without the comparison's name.
    """
    names, spans = headers(table).names, {table.span(i): i for i in p_columns if table.span(i)}
    unnamed = {i for i in p_columns if names[i].quantity not in (*P_VALUES, "adjusted")}
    contrasts = {i: names[i].terms if i in unnamed else names[i].contrast for i in p_columns}
    owner_of, n_uses = {words: i for i, words in reversed(contrasts.items())}, Counter(table.names)
    found = {}
    for index, typed in enumerate(table.names):
        if table.span(index) in spans:
            bare = without_repeat_number(typed)
            found[index] = spans[table.span(index)], bare if n_uses[bare] else typed
        elif index in unnamed:
            found[index] = index, PAIR_COLUMN
        elif (
            words := contrasts[index] if index in contrasts else _longest_run(names[index], owner_of)
        ) or index in contrasts:
            at = as_typed(typed, words) or slice(0, 0)
            left, right = typed[: at.start].rstrip(_SEPARATORS), typed[at.stop :].lstrip(_SEPARATORS)
            owner = index if index in contrasts else owner_of[words]
            found[index] = owner, re.sub(r"\s*\(\s*\)", "", f"{left} {right}").strip() or "value"
    return found

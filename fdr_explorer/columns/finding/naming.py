"""What sets a comparison apart from others in the same table, and which columns are its own."""

import re
from collections.abc import Sequence

from fdr_explorer.columns.finding.kinds import kinds
from fdr_explorer.columns.matrix import PAIR_COLUMN
from fdr_explorer.files import names
from fdr_explorer.files.names import Kind, kind_of
from fdr_explorer.files.table import Table

_SEPARATORS = " _.:|-,;/"


def distinction(table: Table, p_column: int) -> str:
    """The title above a column of tests, or else the rest of its name as it was typed."""
    name = table.names[p_column]
    if table.span(p_column) or kind_of(name) is Kind.OTHER:
        return table.span(p_column) or name
    rest = names.rest_of(name, kind=kinds(table)[p_column])
    found = _locate(name, rest)
    return rest if found is None else name[found]


def _locate(name: str, words: str) -> slice | None:
    """Where a run of words stands in a name as typed, with any brackets that it has opened or closed."""
    own, wanted = names.words(name).split(), words.split()
    starts = [i for i in range(len(own)) if wanted and own[i : i + len(wanted)] == wanted]
    spelled = re.search("".join(rf"[\W_]*({re.escape(word)})" for word in own) + r"[\W_]*$", name, re.IGNORECASE)
    if not starts or spelled is None:
        return None
    start, stop = spelled.start(starts[-1] + 1), spelled.end(starts[-1] + len(wanted))
    if re.match(r"[^(]*\)", name[start:stop]) and name[:start].endswith("("):
        start -= 1
    return slice(
        start, stop + (name[start:stop].count("(") > name[start:stop].count(")") and name[stop:].startswith(")"))
    )


def owners(table: Table, p_columns: Sequence[int]) -> dict[int, tuple[int, str]]:
    """For each column that belongs to one of these columns of tests: which, and its name without that comparison's."""
    rests = {i: names.words(distinction(table, i)) for i in p_columns}
    spans = {table.span(i): i for i in p_columns if table.span(i)}
    longest_first = sorted((i for i in p_columns if rests[i]), key=lambda i: -len(rests[i]))
    found = {}
    for index, name in enumerate(table.names):
        padded = f" {names.words(name)} "
        if table.span(index) in spans:
            bare = names.without_repeat_number(name)
            found[index] = spans[table.span(index)], bare if bare in table.names else name
        elif index in rests and kind_of(name) is Kind.OTHER:
            found[index] = index, PAIR_COLUMN
        elif index in rests or any(f" {rests[i]} " in padded for i in longest_first):
            owner = index if index in rests else next(i for i in longest_first if f" {rests[i]} " in padded)
            at = _locate(name, rests[owner]) or slice(0, 0)
            left, right = name[: at.start].rstrip(_SEPARATORS), name[at.stop :].lstrip(_SEPARATORS)
            found[index] = owner, re.sub(r"\s*\(\s*\)", "", f"{left} {right}").strip() or "value"
    return found

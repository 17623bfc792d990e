"""What each column holds, by its name among the others."""

from fdr_explorer.files import names
from fdr_explorer.files.names import Kind, kind_of
from fdr_explorer.files.table import Table

_MOST_PATTERNS = 5


def kinds(table: Table) -> list[Kind]:
    return table.keep("kinds", lambda: _kinds(table))


def _kinds(table: Table) -> list[Kind]:
    found = [kind_of(name) for name in table.names]
    worded = [names.words(name) for name in table.names]
    plain = [name for name, kind in zip(table.names, found, strict=True) if kind is Kind.RAW_P and names.rest_of(name)]
    for i, name in enumerate(table.names):
        if found[i] in (Kind.DECOY, Kind.ADJUSTED) and any(_parallel(name, p, worded) for p in plain[:_MOST_PATTERNS]):
            found[i] = Kind.RAW_P
    return found


def _parallel(name: str, plain: str, worded: list[str]) -> bool:
    """Whether a name is `plain` for another comparison, as Old_pvalue is beside Young_pvalue.

    Alone it would be another test's or adjusted, so its comparison must also have an effect named in the same way.
    """
    own, theirs = names.rest_of(name, kind=Kind.RAW_P), names.rest_of(plain)

    def renamed(words: str) -> str:
        return f" {words} ".replace(f" {theirs} ", f" {own} ", 1).strip()

    if not own or renamed(names.words(plain)) != names.words(name):
        return False
    effects = (words for words in worded if f" {theirs} " in f" {words} " and names.names_a_result(words))
    return names.matches(r"^(old|het)$", own) or any(renamed(words) in worded for words in effects)

"""The table of interchangeable choices that menus, help texts, reports and tests all read."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from fdr_core.arrays import spelling
from fdr_core.errors import RefusalError
from fdr_core.references import Reference


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One interchangeable choice, with what menus and reports say of it."""

    key: str
    label: str
    advice: str
    """One plain sentence on when to use it."""
    citation: Reference
    aliases: tuple[str, ...] = ()
    recommended: bool = False
    """Whether a menu lists it at once. The other entries are listed on request."""

    @property
    def name(self) -> str:
        """The label as it stands in a sentence."""
        return self.label.removesuffix(" (recommended)")


E = TypeVar("E", bound=Entry)


class Registry(Generic[E]):
    def __init__(self, what: str, *entries: E) -> None:
        self._what = what
        self._entries = entries
        self._by_spelling = {spelling(name): e for e in entries for name in (e.key, *e.aliases)}

    def __iter__(self) -> Iterator[E]:
        return iter(self._entries)

    def __getitem__(self, key: object) -> E:
        if isinstance(key, str) and spelling(key) in self._by_spelling:
            return self._by_spelling[spelling(key)]
        raise RefusalError(f"Unknown {self._what} {key!r}. Choose one of: {', '.join(self.keys)}.")

    @property
    def keys(self) -> tuple[str, ...]:
        return tuple(entry.key for entry in self._entries)

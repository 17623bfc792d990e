"""Recognises the tables of known tools by their headers. tools.toml describes them."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

ROLES = ("p", "adjusted", "not_p", "effect", "statistic", "no_direction", "se", "identifier")


@dataclass(frozen=True, kw_only=True)
class Tool:
    """One entry of tools.toml, which explains the fields."""

    name: str
    source: str
    headers: list[str]
    roles: dict[str, list[str]]
    certain: bool = True
    p_scale: str = "p"
    effect_scale: str | None = None
    saves_hits: bool = False
    ordinary_t: bool = True
    hits: Sequence[str] = ()
    set_size: Sequence[str] = ()
    tests_terms: bool = False
    ratio: str | None = None


@dataclass(frozen=True)
class Listing:
    """The role that a column has in the table of a known tool."""

    tool: Tool
    role: str
    rank: int
    """Its position among the tool's columns with that role."""
    is_certain: bool
    """Whether the headers leave no doubt about the tool."""

    @property
    def writer(self) -> str:
        """The tool's name for a message, or "a table with these headers" if the tool is not certain."""
        return self.tool.name if self.is_certain else "a table with these headers"


@cache
def known_tools() -> list[Tool]:
    """Every entry, those with the most headers first."""
    entries = tomllib.loads(Path(__file__).with_name("tools.toml").read_text(encoding="utf-8"))["tool"]
    tools = [Tool(roles={role: entry.pop(role, []) for role in ROLES}, **entry) for entry in entries]
    return sorted(tools, key=lambda tool: -len(tool.headers))


def header_key(header: str, wildcard: str = "") -> str:
    return re.sub(rf"^[NCTEM]: |[^A-Za-z0-9{wildcard}]", "", header).lower()


def listings(names: Sequence[str]) -> dict[int, Listing]:
    """Match the column names against the known tools, and return the `Listing` of each column that matches."""
    columns: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        columns.setdefault(header_key(name), []).append(index)
    found: dict[int, Listing] = {}
    for tool in known_tools():
        for before, star, after in _contrasts(tool, columns):
            spelled = partial(_columns_spelled, columns, tool, (before, star, after))
            if not all(map(spelled, tool.headers)):
                continue
            for role, headers in tool.roles.items():
                for rank, index in ((rank, index) for rank, header in enumerate(headers) for index in spelled(header)):
                    first = found.setdefault(index, Listing(tool, role, rank, tool.certain))
                    if first.tool.name != tool.name and len(first.tool.headers) == len(tool.headers) and tool.certain:
                        found[index] = Listing(first.tool, first.role, first.rank, False)
    return found


def _columns_spelled(
    columns: dict[str, list[int]], tool: Tool, contrast: tuple[str, str, str], header: str
) -> list[int]:
    """The columns with one of a tool's headers, within a contrast. A column of names may lack the contrast."""
    before, star, after = contrast
    key = header_key(header, "*").replace("*", star)
    own = columns.get(before + key + after, [])
    return columns.get(key, []) if not own and header in tool.roles["identifier"] else own


def _contrasts(tool: Tool, keys: dict[str, list[int]]) -> Iterator[tuple[str, str, str]]:
    """Each way in which one of the tool's headers occurs: the text before it, in place of its *, and after it."""
    anchor = header_key(max(tool.headers, key=lambda header: ("*" in header, len(header))), "*")
    start, star, end = anchor.partition("*")
    for key in keys:
        if not star and anchor in key:
            yield key.partition(anchor)[0], "", key.partition(anchor)[2]
        elif star and key.startswith(start) and key.endswith(end) and len(key) >= len(anchor):
            yield "", key[len(start) : len(key) - len(end)], ""

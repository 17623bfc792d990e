"""Chooses a column for a role by adding up clues, each of which gives points for or against a column."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from fdr_core.caching import cached_property
from fdr_core.notes import Note

VETO = -math.inf
"""The points of a clue that rules a column out, whatever speaks for it."""
KNOWN_TOOL = 3.0
"""The points for a role in a known tool's table. They outweigh the difference between any two likely names."""
_CLOSE = 0.15


class Clue(NamedTuple):
    points: float
    reason: str = ""
    """A clause for the user, such as "its name says so"."""
    is_doubtful: bool = False
    """Whether to warn the user, because the column's name says nothing or suggests another role."""


@dataclass(frozen=True)
class Case:
    """One candidate column for a role, with the clues for and against it."""

    index: int
    clues: tuple[Clue, ...]

    @cached_property
    def points(self) -> float:
        return sum(clue.points for clue in self.clues)

    @property
    def reason(self) -> str:
        """What speaks for the column, or what has ruled it out."""
        clues = self.clues[-1:] if self.points == VETO else self.clues
        *others, last = [clue.reason for clue in clues if clue.reason] or [""]
        return ", and ".join(filter(None, (", ".join(others), last)))

    @property
    def is_doubtful(self) -> bool:
        return any(clue.is_doubtful for clue in self.clues)


@dataclass(frozen=True)
class Finding:
    """The column that was found for a role, or None, with the reason."""

    index: int | None
    reason: str
    notes: tuple[Note, ...] = ()


def weigh(columns: Iterable[int], clues_of: Callable[[int], Iterable[Clue]]) -> list[Case]:
    """Collect the clues of each column, and return a `Case` for each that has any, with the most points first.

    A veto ends the search for further clues about that column.
    """
    cases = []
    for index in columns:
        clues: list[Clue] = []
        for clue in clues_of(index):
            clues.append(clue)
            if clue.points == VETO:
                break
        if clues:
            cases.append(Case(index, tuple(clues)))
    return sorted(cases, key=lambda case: -case.points)


def standing(cases: Iterable[Case]) -> list[Case]:
    """The candidates that are still possible: those with no veto and a positive total of points."""
    return [case for case in cases if case.points > 0]


def leading(cases: Iterable[Case]) -> list[Case]:
    """The best possible candidate, and any whose points are too close to it to tell apart. `cases` must be sorted."""
    left = standing(cases)
    return [case for case in left if case.points > left[0].points - _CLOSE]

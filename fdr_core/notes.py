"""How any layer tells the user something."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Severity = Literal["info", "warning", "critical"]
_URGENCY = {"critical": 0, "warning": 1, "info": 2}


@dataclass(frozen=True)
class Note:
    """Something seen in the data, and what to do about it.

    `code` is stable across releases; the wording is not. A `critical` note means that the result
    should not be reported as it stands. `group` names the family that the note is about, if any.
    """

    code: str
    severity: Severity
    seen: str
    advice: str = ""
    group: str | None = None

    @property
    def text(self) -> str:
        where = "" if self.group is None else f"In {quoted(self.group)}: "
        return f"{where}{self.seen} {self.advice}".strip()

    def __str__(self) -> str:
        return f"note[{self.code}]: {self.text}"


def by_urgency(notes: Iterable[Note]) -> tuple[Note, ...]:
    return tuple(sorted(dict.fromkeys(notes), key=lambda note: _URGENCY[note.severity]))


def quoted(text: object, limit: int = 80) -> str:
    """Set a user's text in “curly quotes”, on one line.

    Messages use these quotes for nothing else, so a page can find the user's text and keep it literal.
    """
    line = "".join(c if c.isprintable() else " " for c in str(text)[: limit + 1])
    line = line.replace("“", '"').replace("”", '"')
    return f"“{line[:limit]}…”" if len(line) > limit else f"“{line}”"


def counted(count: int, singular: str, plural: str | None = None) -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"

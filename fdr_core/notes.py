"""Notes, by which any layer tells the user something, and the one table that describes every kind of note."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Flag, auto
from typing import Literal

Severity = Literal["info", "warning", "critical"]
_URGENCY = {"critical": 0, "warning": 1, "info": 2}


class Affects(Flag):
    """The results on which a note can bear. A page shows the notes that affect the results that it shows."""

    ROWS = auto()
    """Which rows and numbers were read from the file, and so every result."""
    NAMES = auto()
    """The names of the tests."""
    SIGNIFICANCE = auto()
    """The adjusted p-values, and which tests are significant."""
    HISTOGRAM = auto()
    """The histogram of the p-values, which is distorted: it is not flat where the tests are null."""
    PI0 = auto()
    """An estimate of π0, and the q-values and FDR estimates that use it."""
    LOCAL_FDR = auto()
    """A local FDR fit, whichever statistic it is fitted to."""
    EFFECTS = auto()
    """The directions and sizes of the effects, and their intervals."""
    SHRINKAGE = auto()
    """Shrunken effects, false sign rates and s-values."""


@dataclass(frozen=True)
class NoteKind:
    """What all notes with one code have in common."""

    severity: Severity
    affects: Affects
    sometimes: Severity | None = None
    """Another severity, which the note has when what was seen calls for it."""
    replaces: tuple[str, ...] = ()
    """The codes that are left out beside this one, because it explains them or makes them meaningless."""
    spoils_fit: bool = True
    """Whether a local FDR fit is not trusted if it has this note as a warning."""
    verdict: str = ""
    """The headline of Diagnose, for a fault of the list. Of several, the one that comes first in the table is used."""
    reason: str = ""
    """For a critical note, the clause that follows "No reliable answer yet"."""
    brief: str = ""
    """A few words for a table's cell, if the code itself does not read well there."""


_DISTORTED = Affects.SIGNIFICANCE | Affects.HISTOGRAM | Affects.PI0
_SHAPES = ("low_information", "u_shaped", "conservative", "discrete", "inflated", "all_small")

NOTE_KINDS: dict[str, NoteKind] = {
    # About the p-values
    "filtered": NoteKind(
        "critical",
        Affects.SIGNIFICANCE | Affects.PI0 | Affects.LOCAL_FDR | Affects.SHRINKAGE,
        replaces=_SHAPES,
        verdict="The list looks filtered, so it cannot be analysed as it stands.",
        reason="the list looks filtered",
    ),
    "already_adjusted": NoteKind(
        "critical",
        Affects.SIGNIFICANCE | Affects.PI0,
        replaces=_SHAPES,
        verdict="These p-values look already adjusted.",
        reason="the p-values look already adjusted",
    ),
    "low_information": NoteKind(
        "warning",
        Affects.HISTOGRAM | Affects.PI0 | Affects.LOCAL_FDR,
        sometimes="info",
        replaces=("u_shaped", "conservative"),
        verdict="The tests with least data distort the histogram.",
        brief="distorted by weak tests",
    ),
    "u_shaped": NoteKind(
        "warning",
        _DISTORTED,
        verdict="The p-values are U-shaped: they peak near 1 as well as near 0.",
        brief="U-shaped",
    ),
    "conservative": NoteKind("warning", _DISTORTED, verdict="The p-values are conservative: too many are large."),
    "discrete": NoteKind(
        "warning", _DISTORTED, replaces=("u_shaped", "conservative", "all_small"), verdict="The p-values are discrete."
    ),
    "rounded": NoteKind("warning", Affects.ROWS, verdict="The p-values are too coarse to tell the smallest apart."),
    "stacked": NoteKind("warning", Affects.ROWS, verdict="The list seems to hold several analyses."),
    "inflated": NoteKind(
        "warning",
        Affects.PI0 | Affects.LOCAL_FDR | Affects.SHRINKAGE,
        sometimes="info",
        spoils_fit=False,
        verdict="The p-values are inflated as a whole.",
    ),
    "all_small": NoteKind(
        "info", Affects.SIGNIFICANCE, verdict="Every p-value is small, and they are too few to tell why."
    ),
    "few_permutations": NoteKind("warning", Affects.SIGNIFICANCE),
    "pi0_fallback": NoteKind("warning", Affects.PI0),
    "few_tests": NoteKind("warning", Affects.PI0, brief="too few tests"),
    "shaky_pi0": NoteKind("warning", Affects.PI0),
    "pi0_unused": NoteKind("info", Affects.PI0),
    "one_sided": NoteKind("info", Affects.SIGNIFICANCE, sometimes="warning"),
    "missing": NoteKind("info", Affects.ROWS),
    "bounded": NoteKind("info", Affects.ROWS),
    "untested": NoteKind("info", Affects.ROWS),
    "zeros": NoteKind("info", Affects.ROWS, sometimes="warning"),
    # About the file
    "passed_over": NoteKind("warning", Affects.ROWS, sometimes="info"),
    "transposed": NoteKind("info", Affects.ROWS),
    "matrix": NoteKind("info", Affects.ROWS, sometimes="warning", replaces=("short_rows",)),
    "column_guessed": NoteKind("warning", Affects.ROWS),
    "effect_guessed": NoteKind("warning", Affects.EFFECTS, sometimes="info"),
    "no_direction": NoteKind("warning", Affects.EFFECTS),
    "effect_unused": NoteKind("info", Affects.EFFECTS),
    "dates_as_names": NoteKind("warning", Affects.NAMES, spoils_fit=False),
    "misspelt_group": NoteKind("warning", Affects.ROWS),
    "unnamed_column": NoteKind("warning", Affects.ROWS),
    "wrapped_list": NoteKind("warning", Affects.ROWS),
    "short_rows": NoteKind("warning", Affects.ROWS),
    "summary_row": NoteKind("warning", Affects.ROWS),
    "unreadable_effect": NoteKind("warning", Affects.EFFECTS),
    "differs_from_input": NoteKind("info", Affects.SIGNIFICANCE),
    "adjusted_under_raw": NoteKind("warning", Affects.ROWS),
    "unmatched": NoteKind("warning", Affects.ROWS),
    "other_null": NoteKind("critical", Affects.ROWS, reason="the null statistics do not fit the observed ones"),
    "permutation": NoteKind("info", Affects.ROWS),
    "left_out": NoteKind("info", Affects.ROWS),
    "skipped_rows": NoteKind("info", Affects.ROWS),
    "encoding": NoteKind("info", Affects.NAMES),
    "counts_changed": NoteKind("warning", Affects.ROWS),
    # About weights and effects
    "circular_weights": NoteKind("critical", Affects.SIGNIFICANCE, reason="the weights look made from these results"),
    "dependent_spread": NoteKind(
        "critical",
        Affects.SIGNIFICANCE,
        replaces=("uneven_nulls",),
        reason="the tests are weighted or filtered by the samples' spread",
    ),
    "uneven_nulls": NoteKind("warning", Affects.SIGNIFICANCE, sometimes="info"),
    "linked_tests": NoteKind("warning", Affects.SIGNIFICANCE),
    "shared_samples": NoteKind("warning", Affects.SIGNIFICANCE),
    "blocks_unused": NoteKind("info", Affects.SIGNIFICANCE),
    "equal_weights": NoteKind("warning", Affects.SIGNIFICANCE),
    "missing_label": NoteKind("info", Affects.SIGNIFICANCE),
    "missing_weight": NoteKind("info", Affects.SIGNIFICANCE),
    "zero_weight": NoteKind("info", Affects.SIGNIFICANCE),
    "infinite_covariate": NoteKind("info", Affects.SIGNIFICANCE),
    "unrelated_effects": NoteKind("critical", Affects.EFFECTS, reason="the effects do not fit the p-values"),
    "thresholded_p": NoteKind(
        "critical", Affects.EFFECTS, sometimes="warning", reason="the p-values already test a minimum effect"
    ),
    "already_shrunk": NoteKind("warning", Affects.EFFECTS | Affects.SHRINKAGE),
    "df_unused": NoteKind("warning", Affects.EFFECTS, sometimes="info"),
    "df_assumed": NoteKind("info", Affects.EFFECTS, sometimes="warning"),
    "floored_p": NoteKind("warning", Affects.EFFECTS),
    "contradicting_effect": NoteKind("warning", Affects.EFFECTS),
    "assumed_scale": NoteKind("info", Affects.EFFECTS),
    "errors_replaced": NoteKind("info", Affects.EFFECTS),
    "no_effect": NoteKind("info", Affects.EFFECTS, sometimes="warning"),
    "few_effects": NoteKind("warning", Affects.SHRINKAGE),
    # About a local FDR fit
    "no_fit": NoteKind("critical", Affects.LOCAL_FDR, replaces=("inflated",)),
    "at_limit": NoteKind("critical", Affects.LOCAL_FDR, brief="a parameter is at its limit"),
    "no_convergence": NoteKind("critical", Affects.LOCAL_FDR),
    "poor_fit": NoteKind("critical", Affects.LOCAL_FDR),
    "looks_like_p": NoteKind("critical", Affects.LOCAL_FDR),
    "narrow_null": NoteKind("warning", Affects.LOCAL_FDR),
    "absorbed": NoteKind("warning", Affects.LOCAL_FDR, brief="may absorb effects"),
    "rules_disagree": NoteKind("warning", Affects.LOCAL_FDR),
    "lost_hits": NoteKind("warning", Affects.LOCAL_FDR, brief="loses strong tests"),
    "mostly_non_null": NoteKind("warning", Affects.LOCAL_FDR),
    "off_centre": NoteKind("warning", Affects.LOCAL_FDR),
    "pi0_lowered": NoteKind("info", Affects.LOCAL_FDR),
}


@dataclass(frozen=True)
class Note:
    """Something seen in the data, and what to do about it.

    `code` is stable across releases; the wording is not. A `critical` note means that the result
    should not be reported as it stands. `group` names the comparison that the note is about, if any.
    """

    code: str
    severity: Severity
    seen: str
    advice: str = ""
    group: str | None = None

    @classmethod
    def of(
        cls, code: str, seen: str, advice: str = "", group: str | None = None, *, severity: Severity | None = None
    ) -> "Note":
        """A note with the severity that `NOTE_KINDS` gives its code, or with the other one that it declares."""
        kind = NOTE_KINDS[code]
        if severity not in (None, kind.severity, kind.sometimes):
            raise LookupError(f"NOTE_KINDS does not declare the severity {severity} for {code}.")
        return cls(code, severity or kind.severity, seen, advice, group)

    @property
    def text(self) -> str:
        where = "" if self.group is None else f"In {quoted(self.group)}: "
        return f"{where}{self.seen} {self.advice}".strip()

    def __str__(self) -> str:
        return f"note[{self.code}]: {self.text}"


def affecting(results: Affects, notes: Iterable[Note]) -> tuple[Note, ...]:
    """The notes that bear on any of these results."""
    return tuple(note for note in notes if NOTE_KINDS[note.code].affects & results)


def is_replaced(code: str, notes: Iterable[Note]) -> bool:
    """Whether a note with this code would be left out beside these."""
    return any(code in NOTE_KINDS[note.code].replaces for note in notes)


def without_replaced(notes: Iterable[Note | None]) -> tuple[Note, ...]:
    """The notes on one list of tests, less those that another of them replaces. A None is skipped."""
    present = [note for note in notes if note]
    return tuple(note for note in present if not is_replaced(note.code, present))


def merged(known: Iterable[Note], found: Iterable[Note]) -> tuple[Note, ...]:
    """Join what a file shows to what its numbers alone show. Where both have a code, the file's note is kept."""
    known = tuple(known)
    codes = {note.code for note in known}
    return without_replaced((*known, *(note for note in found if note.code not in codes)))


def in_brief(code: str) -> str:
    """A kind of note in a few words."""
    return NOTE_KINDS[code].brief or code.replace("_", " ")


def by_urgency(notes: Iterable[Note]) -> tuple[Note, ...]:
    return tuple(sorted(dict.fromkeys(notes), key=lambda note: _URGENCY[note.severity]))


def result_repr(description: str, notes: Iterable[Note]) -> str:
    """How a result prints: its description, and under it the first critical note of each kind."""
    critical = {note.code: note for note in reversed(tuple(notes)) if note.severity == "critical"}
    caution = " (do not report this yet)" if critical else ""
    return "\n".join((f"<{description}{caution}>", *map(str, reversed(critical.values()))))


def quoted(text: object, limit: int = 80) -> str:
    """Set a user's text in “curly quotes”, on one line.

    Messages use these quotes for nothing else, so a page can find the user's text and keep it literal.
    """
    line = "".join(c if c.isprintable() else " " for c in str(text)[: limit + 1])
    line = line.replace("“", '"').replace("”", '"')
    return f"“{line[:limit]}…”" if len(line) > limit else f"“{line}”"


def counted(count: int, singular: str, plural: str | None = None) -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"

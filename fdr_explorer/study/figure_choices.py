"""The user's adjustments to a figure, such as its title, size and colours. No result depends on them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fdr_core.arrays import number_in
from fdr_core.errors import RefusalError

MILLIMETRES = (40.0, 400.0)
FONT_POINTS = (5.0, 16.0)
MOST_NAMED = 40
LONGEST_TITLE = 200


@dataclass(frozen=True, kw_only=True)
class AxisChoices:
    """A title and a range for one axis. None leaves that part as the figure has it."""

    of: str = ""
    """The axis's own title. The choices apply only while it has that title, and so shows the same quantity."""
    title: str | None = None
    low: float | None = None
    high: float | None = None

    def __post_init__(self) -> None:
        _check_title(self.title or "")
        for end in (self.low, self.high):
            number_in("An axis's end", end or 0, -np.inf, np.inf)


@dataclass(frozen=True, kw_only=True)
class DraggedLabel:
    """Where the user has put a label, in pixels `right` and `up` from its point. It holds while that is at x, y."""

    name: str
    x: float
    y: float
    right: float
    up: float

    def __post_init__(self) -> None:
        for number in (self.x, self.y, self.right, self.up):
            number_in("A label's position", number, -np.inf, np.inf)


@dataclass(frozen=True, kw_only=True)
class FigureChoices:
    """How one figure of one comparison is to look. None leaves that part as the figure has it."""

    figure: str
    comparison: str | None = None
    title: str = ""
    x_axis: AxisChoices = field(default_factory=AxisChoices)
    y_axis: AxisChoices = field(default_factory=AxisChoices)
    width_mm: float | None = None
    height_mm: float | None = None
    font_pt: float | None = None
    colors: tuple[tuple[str, str], ...] = ()
    """Pairs of a series' name and its colour, as #rrggbb."""
    hidden: tuple[str, ...] = ()
    shown: tuple[str, ...] = ()
    """Series to show although the figure starts without them."""
    p: str | None = None
    """Which p-value the volcano plot's axis shows, "raw" or "adjusted"."""
    named: tuple[str, ...] | None = None
    n_named: int | None = None
    """How many of the strongest significant tests to name, unless some are `named`."""
    dragged: tuple[DraggedLabel, ...] = ()

    def __post_init__(self) -> None:
        _check_title(self.title)
        limits = {"width_mm": MILLIMETRES, "height_mm": MILLIMETRES, "font_pt": FONT_POINTS, "n_named": (0, MOST_NAMED)}
        for name, (low, high) in limits.items():
            if getattr(self, name) is not None:
                number_in(name, getattr(self, name), low, high, "[]")
        if self.p not in (None, "raw", "adjusted"):
            raise RefusalError("p must be raw or adjusted.")
        object.__setattr__(self, "hidden", _texts(self.hidden))
        object.__setattr__(self, "shown", _texts(self.shown))
        object.__setattr__(self, "named", None if self.named is None else _texts(self.named))
        object.__setattr__(self, "colors", tuple(map(_texts, self.colors)))
        if not all(re.fullmatch("#[0-9a-fA-F]{6}", color) for _, color in self.colors):
            raise RefusalError("A colour must be written as #rrggbb.")

    @property
    def is_default(self) -> bool:
        return self == FigureChoices(figure=self.figure, comparison=self.comparison)


def choices_for(saved: Sequence[FigureChoices], figure: str, comparison: str | None) -> FigureChoices:
    """Return the choices for one comparison's figure.

    If it has none, it takes the look of the same figure as last adjusted for another comparison. It does not take that
    one's titles, ranges or dragged labels, which could be wrong for its data.
    """
    alike = [choices for choices in saved if choices.figure == figure] or [FigureChoices(figure=figure)]
    own = next((choices for choices in alike if choices.comparison == comparison), None)
    axis = AxisChoices()
    return own or replace(alike[-1], comparison=comparison, title="", x_axis=axis, y_axis=axis, dragged=())


def with_choices(saved: Sequence[FigureChoices], new: FigureChoices) -> tuple[FigureChoices, ...]:
    """Return the saved choices with `new` in the place of the earlier ones for its figure and comparison."""
    others = tuple(old for old in saved if (old.figure, old.comparison) != (new.figure, new.comparison))
    return others if new.is_default and all(old.figure != new.figure for old in others) else (*others, new)


def _check_title(title: str) -> None:
    if len(title) > LONGEST_TITLE:
        raise RefusalError(f"A title can have up to {LONGEST_TITLE} characters.")


def _texts(values: Sequence[str]) -> tuple[str, ...]:
    if isinstance(values, str) or not all(isinstance(value, str) for value in values):
        raise RefusalError("The names of series and tests must be lists of texts.")
    return tuple(values)

"""Reads an axis of a finished figure as its reader does, and gives it the user's title and range."""

import math
from dataclasses import dataclass
from typing import Any

from fdr_core.errors import RefusalError
from fdr_explorer.figures.parts import Parts, title_of
from fdr_explorer.figures.style import log_ticks
from fdr_explorer.figures.text_size import as_markup, plain_text
from fdr_explorer.study.figure_choices import AxisChoices


@dataclass(frozen=True, kw_only=True)
class Axis:
    """An axis as the figure has it, before any choices."""

    letter: str
    title: str
    range: tuple[float | None, float | None]
    """In Plotly's units, which are logarithms on a logarithmic axis. None where Plotly decides."""
    is_log: bool
    is_probability: bool
    has_numbers: bool
    """Whether its ticks are numbers, so that a range can be typed."""

    @classmethod
    def of(cls, parts: Parts, letter: str) -> "Axis":
        axis = parts.layout[key := f"{letter}axis"]
        has_categories = any(isinstance(next(iter(trace.get(letter, ())), None), str) for trace in parts.traces)
        return cls(
            letter=letter,
            title=plain_text(title_of(axis)),
            range=tuple(axis.get("range", (None, None))),
            is_log=axis.get("type") == "log" or key in parts.scales,
            is_probability=parts.scales.get(key) == "probability",
            has_numbers=axis.get("visible", True) and not parts.has_named_ticks(key) and not has_categories,
        )

    def own(self, choices: AxisChoices) -> AxisChoices:
        """Return the choices if they were made for this quantity, or else none."""
        return choices if choices.of == self.title else AxisChoices(of=self.title)

    def as_read(self, position: float) -> float:
        """Return the number that the ticks give for a position in Plotly's units."""
        return 10 ** min(max(position, -300), 300) if self.is_log else position

    def chosen_range(self, choices: AxisChoices) -> tuple[float | None, float | None]:
        """Return the range under these choices in Plotly's units, or refuse one that cannot be drawn."""
        ends = self.own(choices).low, self.own(choices).high
        if ends == (None, None):
            return self.range
        if self.is_log and any(end is not None and end <= 0 for end in ends):
            raise RefusalError(f"The {self.letter} axis is logarithmic, so both of its ends must be above 0.")
        low, high = (
            own if end is None else math.log10(end) if self.is_log else end
            for own, end in zip(self.range, ends, strict=True)
        )
        if self.is_probability and ends[1] is None and low and high and low < 0:
            # The room above 1 was a share of the whole axis, and could now be most of it.
            high = min(high, -0.05 * low)
        if low is not None and high is not None:
            # A list of names may run from the top down.
            span = high - low if self.has_numbers else abs(high - low)
            run = f"{self.as_read(low):.4g} to {self.as_read(high):.4g}"
            if not 1e-12 * max(abs(low), abs(high), 1e-200) < span < 1e200:
                why = "it must start below its end" if span <= 0 else "that is too wide or too narrow to draw"
                raise RefusalError(f"The {self.letter} axis cannot run from {run}: {why}.")
        return low, high

    def apply(self, layout: dict[str, Any], choices: AxisChoices, ends: tuple[float | None, float | None]) -> None:
        axis, title = layout[f"{self.letter}axis"], self.own(choices).title
        if title is not None:
            axis["title"] = {"text": as_markup(title)}
        if ends != self.range:
            axis["range"], (low, high) = list(ends), ends
            axis.pop("dtick", None)
            if self.is_log and "tickvals" in axis and low is not None and high is not None:
                axis |= log_ticks(low, high)

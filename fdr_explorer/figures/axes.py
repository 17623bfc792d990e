"""Reads an axis of a finished figure as its reader does, and gives it the user's title and range."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fdr_core.errors import RefusalError
from fdr_explorer.figures.parts import Parts, title_of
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
    has_numbers: bool
    """Whether its ticks are numbers, so that a range can be typed."""

    @classmethod
    def of(cls, parts: Parts, letter: str) -> "Axis":
        axis = parts.layout[f"{letter}axis"]
        has_categories = any(isinstance(next(iter(trace.get(letter, ())), None), str) for trace in parts.traces)
        return cls(
            letter=letter,
            title=plain_text(title_of(axis)),
            range=tuple(axis.get("range", (None, None))),
            is_log=axis.get("type") == "log" or _holds_logarithms(axis),
            has_numbers=axis.get("visible", True) and not has_named_ticks(axis) and not has_categories,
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
        if self.is_log and self.title.startswith("Probability") and ends[1] is None and low and high and low < 0:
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
                axis |= _log_ticks(low, high)


def has_named_ticks(axis: dict[str, Any]) -> bool:
    """Whether an axis's ticks are names, such as those of genes or chromosomes."""
    return "ticktext" in axis and not _holds_logarithms(axis)


def _holds_logarithms(axis: dict[str, Any]) -> bool:
    """Whether a linear axis is labelled with 10 to the power of its positions."""
    matches = []
    for position, text in zip(axis.get("tickvals", ()), axis.get("ticktext", ()), strict=False):
        number = str(text).replace("10<sup>", "1e").replace("</sup>", "").replace("−", "-").replace(",", "")
        try:
            matches.append(abs(math.log10(float(number)) - position) < 0.01)
        except (TypeError, ValueError):
            continue
    return len(matches) > 1 and all(matches)


def round_ticks(low: float, high: float, most: int) -> list[float]:
    """Return up to about `most` round numbers between two ends."""
    rough = (high - low) / most or 1.0
    power = 10 ** math.floor(math.log10(rough))
    step = next(times * power for times in (1, 2, 5, 10) if times * power >= rough)
    return [step * count for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _log_ticks(low: float, high: float) -> dict[str, Any]:
    if high - low < 1:
        values = round_ticks(10**low, 10**high, 5)
        return {"tickvals": np.log10(values).tolist(), "ticktext": [f"{value:,g}" for value in values]}
    powers = range(math.floor(low), math.ceil(high) + 1, math.ceil((high - low) / 7))
    ticks = [(times, power) for power in powers for times in ((1, 2, 5) if high - low < 2.5 else (1,))]
    return {
        "tickvals": [math.log10(times) + power for times, power in ticks],
        "ticktext": [
            f"{times * 10.0**power:,g}"
            if -4 <= power <= 4
            else f"{f'{times}×' * (times > 1)}10<sup>{power}</sup>".replace("-", "−")
            for times, power in ticks
        ],
    }

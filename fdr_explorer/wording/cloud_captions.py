"""The captions of the plots that show each test as a point. Each is read off the figure, so it names what is drawn."""

from typing import TYPE_CHECKING

from fdr_core.notes import counted
from fdr_explorer.study.results import Comparison
from fdr_explorer.wording.captions import selection

if TYPE_CHECKING:
    import plotly.graph_objects as go

_SERIES = {
    "Up": "red points are significant and go up",
    "Down": "blue points are significant and go down",
    "Significant": "red points are significant",
    "Not significant": "grey points are not significant",
}
_CUTOFFS = {
    "raw": "the horizontal dashed line is the p-value cutoff",
    "adjusted": "the horizontal dashed line is the threshold",
}


def cloud(opening: str, comparison: Comparison, figure: "go.Figure") -> str:
    """Return `opening`, followed by what the colours and lines mean, what is not drawn, and what is significant."""
    parts = [opening, _sentence(_series(figure)), _sentence(_lines(figure)), *_left_out(comparison, figure)]
    return " ".join(filter(None, [*parts, selection(comparison)]))


def _sentence(clauses: list[str]) -> str:
    text = "; ".join(clauses)
    return text and f"{text[0].upper()}{text[1:]}."


def _series(figure: "go.Figure") -> list[str]:
    shown = {t.name for t in figure.data if t.visible in (None, True) and t.x is not None and len(t.x)}
    series = _SERIES
    if any(trace.name == "Up" for trace in figure.data):
        series = series | {"Significant": "amber points are significant and have no direction"}
    return [words for name, words in series.items() if name in shown] + ["outlined points were marked"] * (
        "Marked" in shown
    )


def _lines(figure: "go.Figure") -> list[str]:
    shapes = {shape.name: shape for shape in figure.layout.shapes if shape.visible is not False}
    lines = [_CUTOFFS[figure.layout.meta["p_axis"]]] if "cutoff" in shapes else []
    if minimum := shapes.get("minimum effect"):
        lines.append(
            f"the {'horizontal' if minimum.xref == 'paper' else 'vertical'} dashed lines are the minimum effect"
        )
    return lines


def _left_out(comparison: Comparison, figure: "go.Figure") -> list[str]:
    located, drawn, said = figure.layout.meta["located"], figure.layout.meta["drawn"], []
    if drawn < located:
        said.append(f"Overlapping points were thinned: {drawn:,} of {located:,} are drawn.")
    if n_missing := comparison.result.size - located:
        said.append(f"{counted(n_missing, 'test lacks', 'tests lack')} a value on one of the axes.")
    return said

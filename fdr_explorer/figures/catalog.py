"""The figures of one comparison, each under the name by which `Result.plot` and the HTML report ask for it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import plotly.graph_objects as go

from fdr_explorer.figures import p_histogram, qq_plot, rank_plot, z_plot
from fdr_explorer.figures.volcano import volcano_plot
from fdr_explorer.study.results import Comparison


@dataclass(frozen=True)
class FigureKind:
    title: str
    draw: Callable[..., go.Figure]
    """Takes a comparison, and the options of the figure's own function."""
    lacks: Callable[[Comparison], str | None] = lambda comparison: None
    """Returns what a comparison lacks for this figure, such as "a column of effects", or None if nothing."""


def _with_names(plot: Callable[..., go.Figure]) -> Callable[..., go.Figure]:
    def draw(comparison: Comparison, **options: Any) -> go.Figure:
        return plot(comparison.analysis, names=comparison.reading.feature_names, group=comparison.group, **options)

    return draw


FIGURES = {
    "volcano": FigureKind(
        "Volcano plot", volcano_plot, lambda c: "a column of effects" if c.reading.effect is None else None
    ),
    "rank": FigureKind("By rank", _with_names(rank_plot)),
    "z": FigureKind("By z-value", _with_names(z_plot)),
    "histogram": FigureKind("Histogram of the p-values", lambda c: p_histogram(c.analysis, group=c.group)),
    "qq": FigureKind("QQ plot", _with_names(qq_plot)),
}

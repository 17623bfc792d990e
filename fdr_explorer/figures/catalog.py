"""The figures of one comparison, each under the name by which Explore, `Result.plot` and the HTML report ask for it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import plotly.graph_objects as go

from fdr_explorer.figures import p_histogram, rank_plot, z_plot
from fdr_explorer.figures.diagnosis.distribution import comparison_qq_plot
from fdr_explorer.figures.ma import ma_plot
from fdr_explorer.figures.manhattan import manhattan_plot
from fdr_explorer.figures.positions import locate
from fdr_explorer.figures.series import SHORT_LIST
from fdr_explorer.figures.terms import terms_plot
from fdr_explorer.figures.volcano import volcano_plot
from fdr_explorer.figures.z import z_axis
from fdr_explorer.study.coordinates import Coordinates
from fdr_explorer.study.ma import ma_lacks, ma_of
from fdr_explorer.study.manhattan import is_of_variants, manhattan_lacks, manhattan_of
from fdr_explorer.study.qq import qq_of
from fdr_explorer.study.results import Comparison
from fdr_explorer.study.terms import terms_lacks, terms_of
from fdr_explorer.study.volcano import volcano_of
from fdr_explorer.wording import captions, cloud_captions
from fdr_explorer.wording.answer import cautions


@dataclass(frozen=True, kw_only=True)
class FigureKind:
    title: str
    tab: str
    """A title that is short enough for a tab."""
    draw: Callable[..., go.Figure]
    """Takes a comparison, and the options of the figure's own function."""
    caption: Callable[[Comparison, go.Figure], str]
    locate: Callable[..., Coordinates] | None = None
    """Returns the position of every test. It takes a comparison, and those options of `draw` that move the points."""
    lacks: Callable[[Comparison], str | None] = lambda comparison: None
    """Returns what a comparison lacks for this figure, such as "a column of effects", or None if nothing."""
    remark: Callable[[Comparison], str | None] = lambda comparison: None
    """Returns a sentence for the page to show under the figure, or None."""


def _with_names(plot: Callable[..., go.Figure]) -> Callable[..., go.Figure]:
    def draw(comparison: Comparison, **options: Any) -> go.Figure:
        return plot(comparison.analysis, names=comparison.reading.feature_names, group=comparison.group, **options)

    return draw


FIGURES = {
    "volcano": FigureKind(
        title="Volcano plot",
        tab="Volcano",
        draw=volcano_plot,
        caption=cloud_captions.volcano,
        locate=volcano_of,
        lacks=lambda c: "a column of effects" if c.reading.effect is None else None,
    ),
    "ma": FigureKind(
        title="MA plot",
        tab="MA",
        draw=ma_plot,
        caption=cloud_captions.ma,
        locate=ma_of,
        lacks=ma_lacks,
        remark=cloud_captions.ma_remark,
    ),
    "manhattan": FigureKind(
        title="Manhattan plot",
        tab="Manhattan",
        draw=manhattan_plot,
        caption=cloud_captions.manhattan,
        locate=manhattan_of,
        lacks=manhattan_lacks,
        remark=cloud_captions.manhattan_remark,
    ),
    "terms": FigureKind(
        title="Top terms",
        tab="Top terms",
        draw=terms_plot,
        caption=cloud_captions.terms,
        locate=terms_of,
        lacks=terms_lacks,
    ),
    "rank": FigureKind(
        title="By rank",
        tab="By rank",
        draw=_with_names(rank_plot),
        caption=captions.error_rates,
        locate=lambda c: locate(c.result, "rank"),
        # In a long list the last few significant tests are nearly always such, so it is no news there.
        remark=lambda c: " ".join(cautions(c.result)) if c.result.size <= SHORT_LIST else None,
    ),
    "z": FigureKind(
        title="By z-value",
        tab="By z-value",
        draw=_with_names(z_plot),
        caption=captions.error_rates,
        locate=lambda c, ranks=None: locate(c.result, z_axis(c.result, ranks)),
    ),
    "histogram": FigureKind(
        title="Histogram of the p-values",
        tab="Histogram",
        draw=lambda c, canvas=None: p_histogram(c.analysis, group=c.group),
        caption=lambda c, _: "Histogram of the raw p-values.",
    ),
    "qq": FigureKind(title="QQ plot", tab="QQ", draw=comparison_qq_plot, caption=cloud_captions.qq, locate=qq_of),
}


def figures_for(comparison: Comparison) -> list[str]:
    """Return the names of the figures that this kind of file is usually shown with, the most usual first."""
    names = [name for name in ("terms", "volcano", "ma", "manhattan") if not FIGURES[name].lacks(comparison)]
    # An expression table may have coordinates too, but is not shown by them first.
    if "manhattan" in names and (is_of_variants(comparison) or not comparison.reading.has_effect_sizes):
        return ["manhattan", "qq", *(name for name in names if name not in ("manhattan", "terms"))]
    return names

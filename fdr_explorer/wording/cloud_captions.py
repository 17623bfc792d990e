"""The captions and remarks of the plots that show each test as a point.

The lines are read off the figure. The export adds the key to the colours, which the user may have changed.
"""

from typing import TYPE_CHECKING

from fdr_core.notes import counted
from fdr_explorer.study.coordinates import Coordinates
from fdr_explorer.study.ma import ma_of, mean_column
from fdr_explorer.study.manhattan import is_of_variants, manhattan_of
from fdr_explorer.study.results import Comparison
from fdr_explorer.study.terms import term_columns, terms_of
from fdr_explorer.study.volcano import volcano_of
from fdr_explorer.wording.captions import selection

if TYPE_CHECKING:
    import plotly.graph_objects as go

_LINES = {
    "no change": "the solid line is no change",
    "genome-wide": "the dotted line is the usual genome-wide threshold, p = 5×10⁻⁸",
}
_CUTOFFS = {"raw": "the p-value cutoff", "adjusted": "the threshold"}
_LINKED = "Linked variants are not separate findings: one peak is often one signal."


def volcano(comparison: Comparison, figure: "go.Figure") -> str:
    at = volcano_of(comparison, figure.layout.meta["p_axis"])
    return _caption(f"Volcano plot of {at.y_title} against {_inline(at.x_title)}.", comparison, figure)


def ma(comparison: Comparison, figure: "go.Figure") -> str:
    at, scale = ma_of(comparison), ", on a log scale" * mean_column(comparison.reading).needs_log_axis
    return _caption(f"MA plot of {_inline(at.y_title)} against {_inline(at.x_title)}{scale}.", comparison, figure)


def manhattan(comparison: Comparison, figure: "go.Figure") -> str:
    title = manhattan_of(comparison).x_title
    along = "position in the genome, with the chromosomes in alternating shades" if title == "Chromosome" else title
    opening = f"Manhattan plot of −log₁₀ p against {_inline(along)}."
    return _caption(opening, comparison, figure) + f" {_LINKED}" * is_of_variants(comparison)


def qq(comparison: Comparison, figure: "go.Figure") -> str:
    opening = (
        "QQ plot of observed against expected −log₁₀ p. If all tests are null and independent, the points follow the "
        "dashed line, and the band holds each of them 95% of the time."
    )
    return _caption(opening, comparison, figure)


def terms(comparison: Comparison, figure: "go.Figure") -> str:
    columns, shown = term_columns(comparison.reading), counted(len(figure.layout.yaxis.tickvals), "term")
    opening = f"Dot plot of {_inline(terms_of(comparison).x_title)} for {shown}, with the most significant at the top."
    if columns.count is not None:
        opening += f" A dot's area shows {'the count of hits in' if columns.counts_hits else 'the size of'} its set."
    return _caption(opening, comparison, figure)


def manhattan_remark(comparison: Comparison) -> str | None:
    said = [_LINKED] * is_of_variants(comparison) + _not_shown(comparison, manhattan_of(comparison), "position")
    return " ".join(said) or None


def ma_remark(comparison: Comparison) -> str | None:
    """Say so if significant tests are missing from the plot. Others often are, since their mean count is 0."""
    at = ma_of(comparison)
    if at.known[comparison.result.selected_places].all():
        return None
    return _not_shown(comparison, at, "effect, or no mean that the axis can show,")[0]


def _not_shown(comparison: Comparison, at: Coordinates, lacking: str) -> list[str]:
    n_missing = comparison.result.size - at.n_known
    have, are = counted(n_missing, "test has", "tests have"), "is" if n_missing == 1 else "are"
    return [f"{have} no {lacking} and {are} not shown."] * bool(n_missing)


def _inline(title: str) -> str:
    """Return an axis title as it reads within a sentence. One word, such as NES, is a column's name and stays."""
    return title[0].lower() + title[1:] if " " in title and title[1].islower() else title


def _caption(opening: str, comparison: Comparison, figure: "go.Figure") -> str:
    n_missing = comparison.result.size - figure.layout.meta.get("located", comparison.result.size)
    missing = f"{counted(n_missing, 'test lacks', 'tests lack')} a value on one of the axes." * bool(n_missing)
    return " ".join(filter(None, [opening, _lines(figure), missing, selection(comparison)]))


def _lines(figure: "go.Figure") -> str:
    shapes = {shape.name: shape for shape in figure.layout.shapes if shape.visible is not False}
    lines = [f"the horizontal dashed line is {_CUTOFFS[figure.layout.meta['p_axis']]}"] if "cutoff" in shapes else []
    lines += [words for name, words in _LINES.items() if name in shapes]
    if minimum := shapes.get("minimum effect"):
        lines.append(
            f"the {'horizontal' if minimum.xref == 'paper' else 'vertical'} dashed lines are the minimum effect"
        )
    text = "; ".join(lines)
    return text and f"{text[0].upper()}{text[1:]}."

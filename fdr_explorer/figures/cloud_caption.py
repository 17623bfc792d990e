"""What the captions of all clouds share. They describe only the lines that are drawn, since the user can hide some."""

import plotly.graph_objects as go

from fdr_core.notes import counted
from fdr_explorer.study.computed import Comparison
from fdr_explorer.study.coordinates import Coordinates
from fdr_explorer.wording.captions import selection

_LINES = {
    "no change": "the solid line is no change",
    "genome-wide": "the dotted line is the usual genome-wide threshold, p = 5×10⁻⁸",
}
_CUTOFFS = {"raw": "the p-value cutoff", "adjusted": "the threshold"}


def not_shown(comparison: Comparison, at: Coordinates, lacking: str) -> str:
    if not (n_missing := comparison.result.size - at.n_known):
        return ""
    have, are = counted(n_missing, "test has", "tests have"), "is" if n_missing == 1 else "are"
    return f"{have} no {lacking} and {are} not shown."


def inline(title: str) -> str:
    """Return an axis title as it reads within a sentence. One word, such as NES, is a column's name and stays."""
    return title[0].lower() + title[1:] if " " in title and title[1].islower() else title


def caption(opening: str, comparison: Comparison, figure: go.Figure) -> str:
    n_missing = comparison.result.size - figure.layout.meta.get("located", comparison.result.size)
    missing = f"{counted(n_missing, 'test lacks', 'tests lack')} a value on one of the axes." if n_missing else ""
    return " ".join(filter(None, [opening, _lines(figure), missing, selection(comparison)]))


def _lines(figure: go.Figure) -> str:
    shapes = {shape.name: shape for shape in figure.layout.shapes if shape.visible is not False}
    lines = [f"the horizontal dashed line is {_CUTOFFS[figure.layout.meta['p_axis']]}"] if "cutoff" in shapes else []
    lines += [words for name, words in _LINES.items() if name in shapes]
    if minimum := shapes.get("minimum effect"):
        lines.append(
            f"the {'horizontal' if minimum.xref == 'paper' else 'vertical'} dashed lines are the minimum effect"
        )
    text = "; ".join(lines)
    return text and f"{text[0].upper()}{text[1:]}."

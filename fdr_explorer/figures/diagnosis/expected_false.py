"""Expected false discoveries against discoveries."""

import plotly.graph_objects as go

from fdr_core.analysis.diagnostics import expected_false
from fdr_core.analysis.family_result import FamilyResult
from fdr_explorer.figures import style
from fdr_explorer.figures.thinning import thin


def expected_false_plot(result: FamilyResult, stop: int) -> go.Figure:
    """The curve for lists of up to `stop` discoveries."""
    places = thin(0, stop)
    hover = "The top %{x:,} hold about %{y:,.1f} false ones<extra></extra>"
    curve = style.line(
        style.Q_VALUE, places + 1, expected_false(result, places), "By q-value", hovertemplate=hover, showlegend=True
    )
    return style.figure([curve], style.axis("Discoveries"), style.axis("Expected false ones", rangemode="tozero"), 290)

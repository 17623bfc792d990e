"""The q-value against the p-value."""

import plotly.graph_objects as go

from fdr_core.analysis.columns import columns_at
from fdr_core.analysis.family_result import FamilyResult
from fdr_explorer.figures import style
from fdr_explorer.figures.thinning import thin


def q_against_p_plot(result: FamilyResult, stop: int) -> go.Figure:
    """The curve for the `stop` strongest tests."""
    columns = columns_at(result, thin(0, stop))
    hover = "p = %{x:.3g}: q = %{y:.3g}<extra></extra>"
    curve = style.line(style.Q_VALUE, columns["raw_p"], columns["q_value"], hovertemplate=hover, showlegend=True)
    return style.figure([curve], style.axis("Raw p"), style.axis("q-value", rangemode="tozero"), 290)

"""All use of Plotly's private parts. Both skip work that takes longer than the analysis itself."""

from collections.abc import Sequence
from typing import Any

import orjson
import plotly.graph_objects as go


def unvalidated_figure(traces: Sequence[dict[str, Any]], layout: dict[str, Any]) -> go.Figure:
    """Build a figure without Plotly's validation, which the tests do instead. Later changes to it are validated."""
    figure = go.Figure({"data": list(traces), "layout": layout}, _validate=False)
    for part in (figure, figure.layout, *figure.data):
        part._validate = True
    return figure


def as_json(figure: go.Figure) -> str:
    """A figure's JSON. Plotly's own `to_json` first copies every value."""
    parts = {"data": figure._data, "layout": figure._layout}
    return orjson.dumps(parts, default=lambda array: array.tolist(), option=orjson.OPT_SERIALIZE_NUMPY).decode()

"""Shows on a finished figure which tests the user's box holds."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from fdr_core.arrays import Ints
from fdr_explorer.figures import style


def outline_box(figure: go.Figure, box: Sequence[float]) -> None:
    """Draw the box itself. On the rank and z-value plots it has no top or bottom."""
    left, right, bottom, top = box
    heights = {"yref": "paper", "y0": 0, "y1": 1} if figure.layout.selectdirection == "h" else {"y0": bottom, "y1": top}
    look = {"line": {"color": style.BOXED.color, "width": 1.5}, "fillcolor": style.BOXED.tint(0.08)}
    figure.add_shape({"type": "rect", "name": "box", "x0": left, "x1": right} | heights | look)


def show_on_curve(figure: go.Figure, places: Ints) -> None:
    """Put a tick along the top of the rank or z-value plot for each drawn test that is among `places`."""
    series = next((trace for trace in figure.data if trace.customdata is not None), None)
    if series is None:
        return
    x = np.asarray(series.x)[np.isin(series.customdata, places)]
    ticks = style.points(style.BOXED, x, np.full(x.size, figure.layout.yaxis.range[1]), size=14)
    ticks["marker"]["line"] = {"width": 1.5}
    figure.add_trace(ticks | {"hoverinfo": "skip", "showlegend": False})

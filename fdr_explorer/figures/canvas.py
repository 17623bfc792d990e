"""The sizes at which a figure can be drawn: for a screen, or at a journal's column or page width."""

from dataclasses import dataclass

import plotly.graph_objects as go

_PIXELS_PER_MM = 96 / 25.4


@dataclass(frozen=True)
class Canvas:
    widths: tuple[int, ...]
    """The widths in CSS pixels. A screen's width is not known, so labels must fit at each of several."""
    font: float
    grain: float
    """Points that are closer than this many pixels are drawn as one."""
    most_points: int
    """The most points to draw for one curve or series of tests."""
    millimetres: int | None = None
    view: tuple[float, float, float, float] | None = None
    """The range that the user has zoomed to, as (x0, x1, y0, y1). Points are thinned within it."""
    fixed_height: int | None = None
    """The height in CSS pixels, if the canvas decides it and not the figure."""
    most_markers: int = 1500
    """The most markers to draw for a cloud of tests, such as the volcano plot."""

    def height(self, on_screen: int) -> int:
        """Return the height on this canvas for a given height on screen. A journal column gets a nearly square one."""
        return self.fixed_height or (on_screen if self.widths[0] > 500 else min(on_screen, 330))


def _printed(millimetres: int) -> Canvas:
    return Canvas((round(millimetres * _PIXELS_PER_MM),), 9.5, 1.0, 4000, millimetres, most_markers=20_000)


SCREEN = Canvas((620, 850, 1400), 12, 6.0, 240)
COLUMN = _printed(89)
PAGE = _printed(183)

_INK = "#111111"
_AXIS = {"gridcolor": "#ececec", "showline": True, "linecolor": _INK, "ticks": "outside", "ticklen": 3}


def for_print(figure: go.Figure, canvas: Canvas) -> go.Figure:
    """A copy in black on white at the canvas's size, whatever the theme of the page."""
    printed, is_narrow = go.Figure(figure), canvas.widths[0] <= 500
    printed.update_layout(
        width=canvas.widths[0],
        height=canvas.height(figure.layout.height or 340),
        paper_bgcolor="white",
        plot_bgcolor="white",
        font={"family": "Arial, Helvetica, sans-serif", "size": canvas.font, "color": _INK},
        legend_itemwidth=30,
        margin={"r": 10},
    )
    if is_narrow and figure.layout.legend.orientation == "v":
        printed.update_layout(legend={"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"}, height=380)
    for update in (printed.update_xaxes, printed.update_yaxes):
        update(title={"font": {"size": canvas.font + 1}, "standoff": 6}, **_AXIS)
    for trace in printed.select_traces({"type": "scatter"}):
        trace.update(hovertext=None, customdata=None)
        if is_narrow and trace.marker.size is not None:
            trace.marker.size = 0.7 * trace.marker.size
    return printed

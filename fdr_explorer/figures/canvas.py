"""The sizes at which a figure can be drawn: for a screen, or at a journal's column or page width."""

from dataclasses import dataclass

COLUMN_MM, PAGE_MM = 89.0, 183.0
FONT_PT = 7.0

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
    millimetres: float | None = None
    view: tuple[float, float, float, float] | None = None
    """The range that the user has zoomed to, as (x0, x1, y0, y1). Points are thinned within it."""
    fixed_height: int | None = None
    """The height in CSS pixels, if the canvas decides it and not the figure."""
    most_markers: int = 1500
    """The most markers to draw for a cloud of tests, such as the volcano plot."""

    def height(self, on_screen: int) -> int:
        """Return the height on this canvas for a given height on screen. A journal column gets a nearly square one."""
        return self.fixed_height or (on_screen if self.widths[0] > 500 else min(on_screen, 330))


def printed(width_mm: float, height_mm: float | None = None, font_pt: float | None = None) -> Canvas:
    """Return the canvas for a figure on paper. Without a height, each figure has its own."""
    width, height = round(width_mm * _PIXELS_PER_MM), round(height_mm * _PIXELS_PER_MM) if height_mm else None
    font = (font_pt or FONT_PT) * 96 / 72
    return Canvas((width,), font, 1.0, 4000, width_mm, fixed_height=height, most_markers=10_000)


SCREEN = Canvas((620, 850, 1400), 12, 6.0, 240)

"""What each figure of a comparison declares about itself, beside its coordinates, its drawing and its caption."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import plotly.graph_objects as go

from fdr_explorer.study.computed import Comparison
from fdr_explorer.study.coordinates import Coordinates


@dataclass(frozen=True, kw_only=True)
class FigureKind:
    title: str
    tab: str
    """A title that is short enough for a tab."""
    draw: Callable[..., go.Figure]
    """Takes a comparison, a `canvas` and the figure's options."""
    caption: Callable[[Comparison, go.Figure], str]
    locate: Callable[..., Coordinates] | None = None
    """Returns the position of every test, if the figure shows single tests. Those can then be `marked`."""
    moved_by: tuple[str, ...] = ()
    """The options that move the tests, which `locate` takes after the comparison."""
    usual: Mapping[str, Any] = field(default_factory=dict)
    """The options with which the app and the report first show it."""
    is_cloud: bool = True
    """Whether each test is one point. Such a figure takes the options of `cloud.draw`."""
    lacks: Callable[[Comparison], str | None] = lambda comparison: None
    """Returns what a comparison lacks for this figure, such as "a column of effects", or None if nothing."""
    remark: Callable[[Comparison], str | None] = lambda comparison: None
    """Returns a sentence for the page to show under the figure, or None."""

    def moving(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """Those of some options that move the tests."""
        return {name: options[name] for name in self.moved_by if name in options}

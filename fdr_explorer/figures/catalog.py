"""The figures of one comparison, each under the name by which Explore, `Result.plot` and the HTML report ask for it."""

from collections.abc import Callable
from typing import Any

import plotly.graph_objects as go

from fdr_explorer.figures.histogram import HISTOGRAM
from fdr_explorer.figures.ma import MA
from fdr_explorer.figures.manhattan import MANHATTAN, is_of_variants
from fdr_explorer.figures.qq import QQ
from fdr_explorer.figures.rank import RANK
from fdr_explorer.figures.terms import TERMS
from fdr_explorer.figures.volcano import VOLCANO
from fdr_explorer.figures.z import Z
from fdr_explorer.study.computed import Comparison

_FOR_SOME_FILES = {"terms": TERMS, "volcano": VOLCANO, "ma": MA, "manhattan": MANHATTAN}
ERROR_RATES = {"rank": RANK, "z": Z}
FOR_EVERY_FILE = ERROR_RATES | {"histogram": HISTOGRAM, "qq": QQ}
FIGURES = _FOR_SOME_FILES | FOR_EVERY_FILE

_MOST_LABELLED, _FEWEST_LABELLED, _LABEL_LETTERS = 10, 5, 100


def figures_for(comparison: Comparison) -> list[str]:
    """Return the names of the figures that this kind of file is usually shown with, the most usual first."""
    names = [name for name, kind in _FOR_SOME_FILES.items() if not kind.lacks(comparison)]
    # An expression table may have coordinates too, but is not shown by them first.
    if "manhattan" in names and (is_of_variants(comparison) or not comparison.reading.has_effect_sizes):
        return ["manhattan", "qq", *(name for name in names if name not in ("manhattan", "terms"))]
    return names


def usual_n_labelled(comparison: Comparison) -> int:
    """How many of the strongest tests a plot names by default: ten, or fewer if long names would hide the points."""
    names = comparison.reading.feature_names(comparison.result.rows[:_MOST_LABELLED])
    fitting = _LABEL_LETTERS * len(names) // max(1, sum(map(len, names)))
    return min(max(fitting, _FEWEST_LABELLED), _MOST_LABELLED)


def as_on_explore(name: str, comparison: Comparison, **given: Any) -> Callable[..., go.Figure]:
    """Return a function that draws a figure for a canvas as Explore first shows it, but for any other options.

    Those that are `given` here outweigh those that the function is called with.
    """
    kind = FIGURES[name]
    usual = {**kind.usual, "marked": comparison.marked} if kind.locate else dict(kind.usual)
    if name in figures_for(comparison):
        usual["n_labelled"] = usual_n_labelled(comparison)
    return lambda canvas, **chosen: kind.draw(comparison, **{"canvas": canvas} | usual | chosen | given)

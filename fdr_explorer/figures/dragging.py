"""Works out how a figure looks at each step of the threshold's slider, so that the browser need only look it up."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from fdr_core.analysis import GroupResult, Sweep
from fdr_core.arrays import Floats, finite
from fdr_explorer.figures.positions import SHADED_EDGES, shading_edge


def preview(figure: go.Figure, result: GroupResult, thresholds: tuple[float, ...], can_sweep: bool) -> dict[str, Any]:
    """Return the changes for each threshold: `shapes` moves the lines and shading, and `points` recolours the tests.

    Without `can_sweep` only the threshold's own line moves. Each trace of `points` is given its `uid` here.
    """
    levels, meta = np.array(thresholds), figure.layout.meta or {}
    sweep = result.sweep(levels) if can_sweep else None
    shapes = {
        i: {part: values.tolist() for part, values in moves.items()}
        for i, shape in enumerate(figure.layout.shapes)
        if (moves := _moves(shape.name, meta, result, levels, sweep))
    }
    points = {}
    for i, trace in enumerate(figure.data):
        if sweep and isinstance(trace.meta, dict) and "colors" in trace.meta:
            trace.uid = f"tests{i}"
            first = sweep.first_step(np.asarray(trace.customdata, dtype=np.int64))
            points[trace.uid] = {"first": first.tolist(), "colors": trace.meta["colors"]}
    drawn = thresholds.index(result.settings.threshold)
    return {"thresholds": thresholds, "drawn": drawn, "shapes": shapes, "points": points}


def _moves(
    shape: str | None, meta: dict[str, Any], result: GroupResult, levels: Floats, sweep: Sweep | None
) -> dict[str, Any]:
    if shape == "threshold":
        return dict.fromkeys(("y0", "y1"), np.log10(levels) if meta["log"] else levels)
    if shape == "cutoff" and meta.get("p_axis") == "adjusted" and sweep:
        return dict.fromkeys(("y0", "y1"), -np.log10(levels))
    if shape != "cutoff" and shape not in SHADED_EDGES:
        return {}
    if sweep is None:
        return {"visible": np.array([False] * levels.size)}
    n_passing = sweep.n_passing
    if shape == "cutoff":
        moved = dict.fromkeys(("y0", "y1"), finite(-result.at((n_passing - 1).clip(0)).log10_raw_p))
    else:
        moved = {SHADED_EDGES[shape]: shading_edge(result, n_passing, meta["x_axis"], shape)}
    return moved | {"visible": n_passing > 0}

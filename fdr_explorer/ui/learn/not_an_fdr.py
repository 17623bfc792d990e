"""A lesson after Murray and Blume: the adjusted p-value, the FDR estimate and its lower bound."""

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fdr_core import Analysis, analyze
from fdr_core.simulation import Scenario, simulate
from fdr_explorer.figures import rank_plot
from fdr_explorer.figures.lessons.two_groups import bound_curve_plot
from fdr_explorer.formatting import percent
from fdr_explorer.study.output_columns import OUTPUT_COLUMNS
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.widgets import IN_URL, plain_table
from fdr_explorer.ui.learn.stage import Shown, steps

_TABLE_1 = np.array([0.005, 0.049, 0.05, 0.051, 0.7])
_NAMES = [f"Feature {i}" for i in range(1, 6)]
_DATA, _RANDOM = "fdr_data", "Five at random"


def show(controls: DeltaGenerator, seed: int) -> Shown:
    cells = controls.columns(4)
    at_random = cells[0].selectbox("p-values", ["Table 1", _RANDOM], key=_DATA, bind=IN_URL) == _RANDOM
    threshold = cells[1].slider("Threshold", 0.01, 0.15, 0.07, 0.005, "%g", "fdr_threshold", bind=IN_URL)
    odds = steps(cells[2], "Odds of a real effect", (0.01, 0.1, 0.25, 0.5, 1, 2, 4, 10), 1, "fdr_odds")
    single = steps(cells[3], "A single test's p", (0.0001, 0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.5), 0.05, "fdr_p")

    draws = simulate(Scenario(n_tests=5, pi0=0.2, size=2.2), seed)
    p = draws.p[0] if at_random else _TABLE_1
    analysis = analyze(p, threshold=threshold, odds=odds)
    grid = np.union1d(np.geomspace(1e-4, 1, 120), [single])
    bounds = {at: analyze(grid, odds=at).columns(slice(None))["fdr_lower_bound"] for at in sorted({0.1, 1, 10, odds})}
    bound = float(bounds[odds][grid == single][0])
    left, right = st.columns([4, 3])
    with left:
        figure = rank_plot(analysis, names=_NAMES, hide=["rejection_line"])
        chart(figure.update_layout(height=340), "table_1", "Five features by rank")
    with right:
        chart(bound_curve_plot(grid, bounds, odds, (single, bound)), "bound_curve", "The lower bound against p")

    summary = analysis.summary
    takeaway = (
        f"At a threshold of {threshold:g}, **{summary.n_selected} of the 5** tests are significant, "
        f"and **{summary.n_fdr_above_threshold}** of those have an FDR estimate above {threshold:g}. "
        f"The lower bound is the least chance that one finding is false: for p = {single:g}, "
        f"at odds of {odds:g} to 1 on a real effect, it is **{percent(bound)}**."
    )
    real = draws.real[0] if at_random else None
    return Shown(
        takeaway, p, real, settings=analysis.settings, detail=lambda: _table(analysis), on_draw={_DATA: _RANDOM}
    )


def _table(analysis: Analysis) -> None:
    columns = analysis.columns(slice(None))
    plain_table(
        [
            {
                "Test": name,
                **{
                    OUTPUT_COLUMNS[c].label: f"{columns[c][i]:.3f}"
                    for c in ("raw_p", "z", "adjusted_p", "fdr", "fdr_lower_bound")
                },
                "Significant": ":blue-badge[yes]" if columns["selected"][i] else "no",
            }
            for i, name in enumerate(_NAMES)
        ]
    )

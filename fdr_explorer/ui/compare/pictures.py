"""The Compare page's scatter plot of two comparisons' effects, and its heat map of the top features."""

from functools import partial

import numpy as np
import streamlit as st

from fdr_core.arrays import Floats
from fdr_explorer.figures.comparisons import effects_plot, heat_map
from fdr_explorer.ui.compare.opening import Compared
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.widgets import menu
from fdr_explorer.wording.overview import NO_DIFFERENCE


def _values(compared: Compared, columns: list[int]) -> tuple[Floats, str]:
    """Return the values to plot and their label: the effects if all these comparisons have them, or else z-values."""
    comparisons, both = [compared.matched.comparisons[j] for j in columns], compared.side_by_side
    if all(comparison.reading.effect is not None for comparison in comparisons):
        return both.effects[:, columns], "log2 effect" if all(
            c.reading.effect_is_ratio for c in comparisons
        ) else "Effect"
    if all(comparison.decision.counts.directions for comparison in comparisons):
        return both.z[:, columns], "z"
    return np.abs(both.z[:, columns]), "|z|"


def show_effects(compared: Compared) -> None:
    names = dict(enumerate(compared.names))
    with st.container(horizontal=True):
        across = menu("Horizontal", names, key="effects_across", width=280)
        up = menu("Vertical", {j: name for j, name in names.items() if j != across}, key="effects_up", width=280)
    values, quantity = _values(compared, [across, up])
    selected = compared.side_by_side.selected[:, [across, up]]
    shared = values[selected.all(axis=1) & ~np.isnan(values).any(axis=1)]
    if shared.size and quantity != "|z|":
        n_alike = int(np.count_nonzero((shared[:, 0] < 0) == (shared[:, 1] < 0)))
        go = "goes" if n_alike == 1 else "go"
        st.markdown(f"Of the {len(shared):,} significant in both, **{n_alike:,}** {go} the same way.")
    figure = partial(
        effects_plot,
        values[:, 0],
        values[:, 1],
        selected,
        compared.matched.names_of,
        [names[across], names[up]],
        quantity,
    )
    chart(
        figure,
        "effects",
        compared.hedged(
            "One comparison's effects against the other's, coloured by where each feature is significant. The "
            "dashed line marks equal effects.",
        ),
    )
    st.caption(f"{NO_DIFFERENCE} A shared control makes effects look alike even where none is real.")


def show_heat_map(compared: Compared) -> None:
    both = compared.side_by_side
    count = menu("Show", {n: f"The top {n}" for n in (10, 25, 50, 100)}, index=1, key="heat_map_rows", width=180)
    top = both.strongest_first[:count]
    values, quantity = _values(compared, list(range(len(compared.names))))
    figure = heat_map(values[top], both.selected[top], compared.matched.names_of(top), compared.names, quantity)
    st.caption(
        "Those significant in the most comparisons come first, and then those with the smallest p-value. A dot "
        "means significant, and a gap that there is no p-value."
    )
    chart(
        figure,
        "heat_map",
        compared.hedged(
            "The features that are significant in the most comparisons. A dot means significant, and a gap "
            "that there is no p-value.",
        ),
    )

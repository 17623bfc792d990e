"""The view of the Compare page that shows which features are significant in which comparisons, and their directions."""

import streamlit as st

from fdr_explorer.figures.comparisons import plotted, upset_plot
from fdr_explorer.ui.compare.listing import show_features
from fdr_explorer.ui.compare.opening import Compared
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.widgets import menu, set_state, showing
from fdr_explorer.wording.overview import NO_DIFFERENCE, about_overlap, members_of

_MOST_LISTED = 200
_ANY_SEVERAL = -1
_PLOT, _CHOICE = "upset", "intersection"


def show(compared: Compared) -> None:
    both, names = compared.side_by_side, compared.names
    intersections, in_several = both.intersections, both.in_several
    if not intersections:
        st.markdown("No feature is significant anywhere, so there is no overlap to show.")
        return
    bars = plotted(intersections, len(names))
    listed = dict.fromkeys([*bars, *range(min(len(intersections), _MOST_LISTED))])
    labels = {i: f"{members_of(intersections[i], names)} ({intersections[i].features.size:,})" for i in listed}
    if in_several.size and len(names) > 2:
        labels = {_ANY_SEVERAL: f"Any two or more ({in_several.size:,})"} | labels
    key = tuple(names), len(intersections)
    for_whom, chosen = st.session_state.get(_CHOICE, (None, 0))
    if for_whom != key or chosen not in labels:
        chosen = next((i for i in bars if intersections[i].shared), bars[0])

    which = "largest shared" if all(intersections[i].shared for i in bars) else "largest"
    largest = (
        f" These are the {which} of {len(intersections):,} combinations." if len(intersections) > len(bars) else ""
    )
    st.markdown(about_overlap(both))
    chart(
        # The chosen bar belongs to the list under the plot, which an exported figure lacks.
        lambda canvas: upset_plot(both, names, None if canvas.millimetres else chosen),
        _PLOT,
        compared.hedged(
            "UpSet plot of the significant features. Each bar counts those that are significant in exactly the dotted "
            "comparisons, and is split by their direction where that is known.",
        ),
        on_click=lambda index: set_state(**{_CHOICE: (key, index)}),
    )
    st.caption(
        f"Each bar counts the features that are significant in just the comparisons marked under it.{largest} "
        f"{NO_DIFFERENCE} Nor does an overlap control the FDR; for that, see *Real in several*."
    )
    link = showing("intersection_menu", chosen, lambda index: set_state(**{_CHOICE: (key, index)}))
    menu("List the features that are significant in", labels, width=480, help="Or click a bar.", **link)
    one = None if chosen == _ANY_SEVERAL else intersections[chosen]
    features, where = (one.features, members_of(one, names)) if one else (in_several, "of two or more")
    show_features(
        compared,
        features,
        f"overlap {where}",
        "overlap",
        about=f"Only these features: overlap {where}.",
        by_direction=both.by_direction(features),
        more={"direction": both.directions} if both.is_signed.any() else {},
        first=one.members if one else (),
    )

"""Compare: which features are selected where?"""

import streamlit as st

from fdr_core.notes import counted
from fdr_explorer.figures.comparisons import plotted, upset_plot
from fdr_explorer.ui.compare.listing import show_features
from fdr_explorer.ui.compare.opening import Compared
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.widgets import menu, set_state, showing
from fdr_explorer.wording.overview import NO_DIFFERENCE, members_of

_MOST_LISTED = 200
_ANY_SEVERAL = -1
_PLOT, _CHOICE = "upset", "intersection"


def show(compared: Compared) -> None:
    intersections, names = compared.side_by_side.intersections, compared.names
    if not intersections:
        st.markdown("No feature is selected anywhere, so there is no overlap to show.")
        return
    bars = plotted(intersections, len(names))
    listed = dict.fromkeys([*bars, *range(min(len(intersections), _MOST_LISTED))])
    labels = {i: f"{members_of(intersections[i], names)} ({intersections[i].features.size:,})" for i in listed}
    in_several = compared.side_by_side.in_several
    if in_several.size and len(names) > 2:
        labels = {_ANY_SEVERAL: f"Any two or more ({in_several.size:,})"} | labels
    key = tuple(names), len(intersections)
    for_whom, chosen = st.session_state.get(_CHOICE, (None, 0))
    if for_whom != key or chosen not in labels:
        chosen = next((i for i in bars if intersections[i].shared), bars[0])

    def clicked() -> None:
        if points := [point for point in st.session_state[_PLOT].selection.points if "customdata" in point]:
            st.session_state[_CHOICE] = key, int(points[0]["customdata"])

    n_selected = sum(one.features.size for one in intersections)
    n_shared = in_several.size
    which = "largest shared" if all(intersections[i].shared for i in bars) else "largest"
    largest = f" These are the {which} of {len(intersections):,} combinations." * (len(intersections) > len(bars))
    st.markdown(
        f"Of the {counted(n_selected, 'feature')} selected anywhere, **{n_shared:,}** "
        f"{'is' if n_shared == 1 else 'are'} selected in more than one. "
        f"Each bar counts those selected in just the ones marked under it.{largest}"
    )
    chart(
        upset_plot(intersections, names, chosen),
        _PLOT,
        "UpSet plot of the selected features. Each bar counts those that exactly the dotted comparisons select.",
        on_select=clicked,
    )
    st.caption(f"{NO_DIFFERENCE} Nor does an overlap carry the promise; for that, see *Real in several*.")
    link = showing("intersection_menu", chosen, lambda index: set_state(**{_CHOICE: (key, index)}))
    menu("List the features selected in", labels, width=480, help="Or click a bar.", **link)
    if chosen == _ANY_SEVERAL:
        show_features(compared, in_several, "overlap of two or more", "overlap")
        return
    one = intersections[chosen]
    show_features(compared, one.features, f"overlap {members_of(one, names)}", "overlap", first=one.members)

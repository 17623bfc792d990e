"""What do my comparisons share, and where do they differ?"""

import streamlit as st

from fdr_explorer.ui.compare import opening, overlaps, pictures, real_in_several
from fdr_explorer.ui.controls.widgets import IN_URL
from fdr_explorer.ui.state import keys

VIEWS = {
    "Overlaps": overlaps.show,
    "Real in several": real_in_several.show,
    "Effects": pictures.show_effects,
    "Top features": pictures.show_heat_map,
}

compared = opening.open_comparisons()

tabs = st.tabs(list(VIEWS), key=keys.COMPARE_VIEW, on_change="rerun", bind=IN_URL)
for tab, show in zip(tabs, VIEWS.values(), strict=True):
    if tab.open:
        with tab:
            show(compared)

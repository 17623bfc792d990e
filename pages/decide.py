"""Does the method matter? Why not my gene? What do I follow up?"""

import streamlit as st

from fdr_explorer.ui.controls.widgets import IN_URL
from fdr_explorer.ui.decide import feature_inquiry, follow_up, method_comparison
from fdr_explorer.ui.parts.note_display import show_notes
from fdr_explorer.ui.parts.workspace import open_workspace, pick_comparison
from fdr_explorer.ui.state import keys

QUESTIONS = {
    "Does the method matter?": method_comparison.show,
    "Why not my gene?": feature_inquiry.show,
    "What do I follow up?": follow_up.show,
}

work = open_workspace()

with st.container():
    show_notes(work, info=False)
    pick_comparison(work)

tabs = st.tabs(list(QUESTIONS), key=keys.QUESTION, on_change="rerun", bind=IN_URL)
for tab, show in zip(tabs, QUESTIONS.values(), strict=True):
    if tab.open:
        with tab:
            show(work)

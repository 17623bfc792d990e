"""Does the method matter? Why not my gene? What do I follow up?"""

import streamlit as st

from fdr_explorer.ui.controls.widgets import open_tab
from fdr_explorer.ui.decide import feature_inquiry, follow_up, method_comparison
from fdr_explorer.ui.parts.note_display import show_notes
from fdr_explorer.ui.parts.workspace import open_workspace, pick_comparison
from fdr_explorer.ui.state import keys
from fdr_explorer.wording.answer import results_in_use

QUESTIONS = {
    "Does the method matter?": method_comparison.show,
    "Why not my gene?": feature_inquiry.show,
    "What do I follow up?": follow_up.show,
}

work = open_workspace()

with st.container():
    show_notes(work, results_in_use(work.study.settings))
    pick_comparison(work)

question, tab = open_tab(list(QUESTIONS), keys.QUESTION)
with tab:
    QUESTIONS[question](work)

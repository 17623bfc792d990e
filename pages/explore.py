"""What did I find?"""

import streamlit as st

from fdr_explorer.ui import answer_panel, effect_size_panel, explore
from fdr_explorer.ui.parts.workspace import open_workspace

work = open_workspace()

answer_panel.show_answer(work)
with st.container(horizontal=True, vertical_alignment="center"):
    answer_panel.show_options(work)
with st.container():
    if answer_panel.is_short(work):
        explore.show_short_list(work)
explore.show_plots(work)
effect_size_panel.show_sizes(work)
if not answer_panel.is_short(work):
    explore.show_tests(work)

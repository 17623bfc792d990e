"""What did I find?"""

import streamlit as st

from fdr_explorer.ui import answer_panel, effect_size_panel, explore
from fdr_explorer.ui.controls.threshold_slider import threshold_slider
from fdr_explorer.ui.parts import table_display
from fdr_explorer.ui.parts.workspace import open_workspace

work = open_workspace()
is_short = answer_panel.is_short(work)

answer_panel.show_answer(work)
controls = st.container(horizontal=True, vertical_alignment="center", key="live_controls")
# For a handful of values the table is the answer, so it comes first. The plots keep their place either way.
with st.container(key="short_table"):
    if is_short:
        table_display.show_as_entered(work)
explore.show_plots(work)
# Filled only now, so that the browser can draw the plots meanwhile.
with controls:
    threshold_slider(work.comparison)
    answer_panel.show_options(work)
if not is_short:
    with st.container(key="linked_table", gap="xsmall"):
        table_display.show_linked(work)
effect_size_panel.show_sizes(work)

"""What goes in the paper?"""

import streamlit as st

from fdr_explorer.ui import report
from fdr_explorer.ui.controls.widgets import headline
from fdr_explorer.ui.parts.note_display import show_notes
from fdr_explorer.ui.parts.workspace import open_workspace
from fdr_explorer.wording import answer

work = open_workspace(or_fit=True)

with st.container():
    if work.computed.has_p_values and not work.computed.decision.trusted:
        headline(answer.headline(work.computed.decision), large=False)
    else:
        headline("Here is your methods paragraph.")
    if work.computed.has_p_values:
        show_notes(work, answer.results_in_use(work.study.settings))

report.show_methods(work)
report.show_files(work)
report.show_scripts(work)

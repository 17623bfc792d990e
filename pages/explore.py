"""What did I find?"""

import streamlit as st

from fdr_explorer.export.results_table import study_table
from fdr_explorer.ui.controls.widgets import as_markdown, headline, section
from fdr_explorer.ui.explore import show_groups, show_plots
from fdr_explorer.ui.parts import table_display
from fdr_explorer.ui.parts.note_display import show_notes
from fdr_explorer.ui.parts.workspace import open_workspace
from fdr_explorer.wording import answer

work = open_workspace()

with st.container():
    headline(answer.headline(work.results), large=work.results.trusted)
    if scope := answer.scope(work.results):
        st.markdown(scope)
    show_groups(work)
    st.markdown(as_markdown(answer.in_group(work.comparison.name, " ".join(answer.explanation(work.result)))))
    show_notes(work)

show_plots(work)

section("Every test" if work.group is None else "Every test in the group on show")
view = work.remember("view", lambda: table_display.view_of(work))
table_display.show_table(work, view, "explore")
table_display.download_buttons(work, study_table(work.results), "_fdr", "explore")

"""What did I find?"""

import streamlit as st

from fdr_explorer.ui import effect_size_panel, explore
from fdr_explorer.ui.controls.widgets import as_markdown, headline
from fdr_explorer.ui.parts.note_display import show_notes
from fdr_explorer.ui.parts.workspace import open_workspace
from fdr_explorer.wording import answer

work = open_workspace()

with st.container():
    if work.data_set.credit:
        st.caption("Upload or paste p-values, and see which findings hold up after correcting for multiple testing.")
    headline(answer.headline(work.results), large=work.results.trusted)
    if work.comparison.name is not None:
        explore.show_comparisons(work)
    st.markdown(as_markdown(answer.in_group(work.comparison.name, " ".join(answer.explanation(work.comparison)))))
    explore.show_offers(work)
    effect_size_panel.show_meanings(work)
    show_notes(work, answer.results_in_use(work.study.settings))

    if explore.is_short(work):
        explore.show_short_list(work)
explore.show_plots(work)
effect_size_panel.show_sizes(work)
if not explore.is_short(work):
    explore.show_tests(work)

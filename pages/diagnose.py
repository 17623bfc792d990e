"""Are these p-values sound, and how many are null?"""

import streamlit as st

from fdr_explorer.ui import diagnose
from fdr_explorer.ui.controls.widgets import headline
from fdr_explorer.ui.parts.note_display import show_notes
from fdr_explorer.ui.parts.workspace import open_workspace, pick_comparison
from fdr_explorer.wording.answer import in_group
from fdr_explorer.wording.verdict import verdict

work = open_workspace()

with st.container():
    sentence, sound = verdict(work.result)
    headline(in_group(work.comparison.name, sentence))
    if sound:
        st.markdown(
            "The list reaches up to 1, its histogram does not rise towards 1, and it shows no sign of an earlier "
            "adjustment. No shape can rule out a batch effect or a wrong model."
        )
    pick_comparison(work)
    show_notes(work)

diagnose.show_shape(work)
diagnose.show_pi0(work)
diagnose.show_q_values(work)

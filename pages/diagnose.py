"""Are these p-values sound, and how many are null?"""

import streamlit as st

from fdr_core.notes import Affects
from fdr_explorer.ui import diagnose
from fdr_explorer.ui.controls.widgets import as_markdown, headline
from fdr_explorer.ui.parts.note_display import qualifies_diagnosis, show_notes
from fdr_explorer.ui.parts.workspace import open_workspace, pick_comparison
from fdr_explorer.wording.answer import faulty_family, in_group
from fdr_explorer.wording.verdict import about_inflation, verdict, what_was_checked

work = open_workspace()

with st.container():
    sentence, no_fault = verdict(work.result)
    headline(in_group(work.comparison.name, sentence))
    st.markdown(f"{what_was_checked(work.result) if no_fault else ''} {about_inflation(work.result)}")
    pick_comparison(work)
    if not (work.decision.trusted or work.decision.n_faulty):
        doubt = f"This list's counts and q-values are not reliable yet, since {faulty_family(work.decision)}."
        st.error(as_markdown(doubt), icon=":material/report:")
    show_notes(work, Affects.ROWS | Affects.SIGNIFICANCE | Affects.HISTOGRAM | Affects.PI0, qualifies_diagnosis)

plain = work.plain
diagnose.show_shape(work)
diagnose.show_weights(work)
if not work.result.cuts_by_p:
    st.caption("What follows is about the raw p-values, without weights, a minimum effect or counting by gene.")
diagnose.show_pi0(plain)
diagnose.show_q_values(plain)

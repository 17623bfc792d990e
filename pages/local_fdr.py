"""How likely is this one to be false? Is the null what theory says?"""

import streamlit as st

from fdr_explorer.study.local_fdr import fit_of
from fdr_explorer.ui import local_fdr
from fdr_explorer.ui.controls.widgets import as_markdown, headline
from fdr_explorer.ui.parts.note_display import show_fit_notes
from fdr_explorer.wording import fit_words
from fdr_explorer.wording.answer import in_group

work, answer = local_fdr.open_with_controls()

with answer:
    fit, choices = fit_of(work.comparison), work.study.local_fdr
    headline(in_group(work.comparison.name, fit_words.headline(fit, choices.threshold)), large=fit.trusted)
    st.markdown(as_markdown(fit_words.about_the_null(fit, choices.design_df)))
    show_fit_notes(work, fit.notes)

local_fdr.show_panels(work)
local_fdr.show_estimates(work)
local_fdr.show_tests(work)

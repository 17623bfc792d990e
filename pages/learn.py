"""How does this work?"""

import streamlit as st

from fdr_explorer.ui.controls.widgets import IN_URL, headline
from fdr_explorer.ui.learn import LESSONS, stage
from fdr_explorer.ui.state import keys

with st.sidebar:
    lesson = LESSONS[st.radio("Lesson", list(LESSONS), key=keys.LESSON, bind=IN_URL)]
    seed = stage.draw_control()

headline(lesson.question)
stage.finish(lesson.show(seed), seed, lesson.text)

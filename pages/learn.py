"""How does this work?"""

import itertools

import streamlit as st

from fdr_explorer.ui.controls.buttons import asset
from fdr_explorer.ui.controls.widgets import IN_URL, headline
from fdr_explorer.ui.internals import run_context
from fdr_explorer.ui.learn import LESSONS, current_label, stage, texts
from fdr_explorer.ui.state import keys

labels = list(LESSONS)
if linked := current_label(st.query_params.get(keys.LESSON, "")):
    run_context.read_as(keys.LESSON, linked)
with st.sidebar:
    label = st.radio("Lesson", labels, key=keys.LESSON, bind=IN_URL)
    seed = stage.draw_control()
stage.scroll_to_top_if_new()
lesson = LESSONS[label]
st.html(f"<style>{asset('lessons/page.css')}</style>")
with st.container(gap="xsmall"):
    headline(lesson.question)
    st.markdown(lesson.answer)
    st.caption(texts.TERMS)
controls = st.container(key="lesson_controls")
texts.show_exercises(lesson.text)
stage.finish(lesson.show(controls, seed), seed, lesson.text, dict(itertools.pairwise(labels)).get(label))

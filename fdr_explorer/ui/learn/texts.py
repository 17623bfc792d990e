"""A lesson's text from assets/lessons: its exercises, which stand under its controls, and its explanation."""

import re
from dataclasses import dataclass

import streamlit as st

from fdr_explorer.ui.controls.buttons import asset

TERMS = (
    "A **null** is a test with no real effect, and **π0** is the share of tests that are null. The **false discovery "
    "rate (FDR)** is the share of nulls among the significant tests, on average."
)
"""Every lesson shows these, because a link can open any lesson first."""


@dataclass(frozen=True)
class Exercise:
    task: str
    answer: str


def explanation(file: str) -> str:
    return asset(f"lessons/{file}").partition("#### Exercises")[0]


def exercises(file: str) -> list[Exercise]:
    """Read the numbered tasks at the end of a lesson's file. Each has its answer quoted under it."""
    return [Exercise(*pair) for pair in re.findall(r"^\d+\. (.+)\n +> (.+)", asset(f"lessons/{file}"), re.MULTILINE)]


@st.fragment
def show_exercises(file: str) -> None:
    """Draw one exercise at a time, so that the controls, the task and the picture fit on a projector together."""
    numbered = dict(enumerate(exercises(file), 1))
    with st.container(border=True, horizontal=True, vertical_alignment="center", key="exercise"):
        number = st.segmented_control(
            "Exercise", list(numbered), default=1, required=True, key=f"exercise_{file}", label_visibility="collapsed"
        )
        st.markdown(f"**Exercise {number}.** {numbered[number].task}", width="stretch")
        st.popover("Answer").markdown(numbered[number].answer, width=420)

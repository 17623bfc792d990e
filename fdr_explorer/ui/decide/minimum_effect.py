"""The part of the Decide page that says what can be claimed under each of a minimum effect's two meanings."""

import streamlit as st

from fdr_core.analysis import EFFECT_RULES
from fdr_explorer.ui.controls.widgets import as_markdown, section
from fdr_explorer.ui.parts.workspace import Workspace
from fdr_explorer.wording import answer, size_words
from fdr_explorer.wording.significance import Significance


def show_claims(work: Workspace) -> None:
    if not work.study.settings.min_effect or work.result.aggregation or not Significance.of(work.comparison).trusted:
        return
    section("What can you claim about the minimum effect?")
    for rule in EFFECT_RULES:
        comparison = work.comparison.among(work.results.with_effect_rule(rule))
        significance = Significance.of(comparison)
        if significance.settings.tested_effect:
            claim = f"The {significance.rate} is controlled for the claim of {significance.claim}."
        else:
            claim = f"{significance.after_filter} {size_words.about_filter(comparison)}"
        in_use = " :blue-badge[in use]" * (rule == work.study.settings.effect_rule)
        st.markdown(f"**{as_markdown(answer.count_by_rule(comparison))}.**{in_use} {as_markdown(claim)}")

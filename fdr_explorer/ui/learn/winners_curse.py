"""Lesson 9, after Benjamini and Yekutieli and Stephens: significant effects are overestimated on average."""

import streamlit as st

from fdr_core import Settings
from fdr_core.analysis import EFFECT_RULES
from fdr_core.simulation import EffectsDraw
from fdr_explorer.figures.lessons.accuracy import winners_curse_plot
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.widgets import plain_table, section
from fdr_explorer.ui.learn.stage import Shown, pi0_control, steps, threshold_control

_TESTS = 20_000
_TWO_FOLD = 1.0


def show(seed: int) -> Shown:
    cells = st.columns(4, gap="medium")
    help = "The standard deviation of the real effects, as log2 fold changes."
    spread = steps(cells[0], "Size of real effects", (0.4, 0.6, 1, 2), 0.6, "curse_spread", help)
    help = "The typical standard error. Four times the samples halve it."
    noise = steps(cells[1], "Noise", (0.1, 0.2, 0.3, 0.5, 0.8), 0.5, "curse_noise", help)
    pi0, threshold = pi0_control(cells[2], "curse_pi0", 0.7), threshold_control(cells[3], "curse_threshold")
    draw = EffectsDraw.of(_TESTS, pi0, spread, noise, threshold, seed)
    shrunken, n_selected = draw.columns["shrunken_effect"], int(draw.selected.sum())
    panels = ((draw.effect, "Estimated effect", "curse_raw"), (shrunken, "Shrunken effect", "curse_shrunken"))
    for cell, (estimates, title, key) in zip(st.columns(2), panels, strict=True):
        with cell:
            chart(winners_curse_plot(draw, estimates, title), key, f"{title} against the truth")

    def detail() -> None:
        section("Claims about the selected effects")
        ordinary, adjusted = draw.misses()
        claims = [
            (f"It lies in its ordinary {1 - threshold:.0%} interval", n_selected, ordinary),
            ("It lies in its interval that allows for the selection", n_selected, adjusted),
            *((f"It is more than 2-fold: {rule}", *draw.beyond(_TWO_FOLD, rule)) for rule in reversed(EFFECT_RULES)),
        ]
        plain_table([{"Claim": claim, "Made for": f"{n:,}", "Wrong": f"{wrong:.1%}"} for claim, n, wrong in claims])

    takeaway = "Nothing is selected, so there is no winner to curse. Lower the noise, or π0."
    if n_selected:
        takeaway = (
            f"The {n_selected:,} selected effects are estimated at **{draw.mean_size(draw.effect):.2f}** on average, "
            f"and are truly **{draw.mean_size(draw.true):.2f}**, which is what a repeat would find. "
            f"Shrinkage expects **{draw.mean_size(shrunken):.2f}**."
        )
    more = {"log2FoldChange": draw.effect, "lfcSE": draw.error, "truth_value": draw.true}
    settings = Settings(threshold=threshold, intervals=True, shrink=True)
    return Shown(takeaway, draw.p, draw.true != 0, None, settings, detail, more_columns=more)

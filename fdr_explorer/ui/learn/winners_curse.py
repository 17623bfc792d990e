"""A lesson after Benjamini and Yekutieli and Stephens: significant effects are overestimated on average."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fdr_core import Settings
from fdr_core.simulation import EffectsDraw
from fdr_explorer.figures.lessons.accuracy import winners_curse_plot
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.widgets import plain_table, section
from fdr_explorer.ui.learn.stage import Shown, pi0_control, steps, threshold_control

_TESTS = 20_000
_TWO_FOLD = 1.0
_ABOVE_TWO_FOLD = {
    "filtered": "Above 2-fold, because it is significant and estimated above 2-fold (the usual filter)",
    "tested": "Above 2-fold, because it is significantly above 2-fold",
}


def show(controls: DeltaGenerator, seed: int) -> Shown:
    cells = controls.columns(4)
    help = "The standard deviation of the real effects, as log2 fold changes."
    spread = steps(cells[0], "Real effect size", (0.4, 0.6, 1, 2), 0.6, "curse_spread", help)
    help = "The typical standard error of an estimate. With four times as many samples, it is half as large."
    noise = steps(cells[1], "Noise", (0.1, 0.2, 0.3, 0.5, 0.8), 0.5, "curse_noise", help)
    pi0, threshold = pi0_control(cells[2], "curse_pi0", 0.7), threshold_control(cells[3], "curse_threshold")
    draw = EffectsDraw.of(_TESTS, pi0, spread, noise, threshold, seed)
    shrunken, n_selected = draw.columns["shrunken_effect"], int(draw.selected.sum())
    panels = ((draw.effect, "Estimated effect", "curse_raw"), (shrunken, "Shrunken effect", "curse_shrunken"))
    for cell, (estimates, title, key) in zip(st.columns(2), panels, strict=True):
        with cell:
            chart(winners_curse_plot(draw, estimates, title), key, f"{title} against the truth")

    def detail() -> None:
        section("Claims about the significant effects")
        ordinary, adjusted = draw.misses()
        claims = [
            (f"The truth lies in the ordinary {1 - threshold:.0%} confidence interval", n_selected, ordinary),
            ("The truth lies in the interval that allows for picking the winners", n_selected, adjusted),
            *((claim, *draw.beyond(_TWO_FOLD, rule)) for rule, claim in _ABOVE_TWO_FOLD.items()),
        ]
        plain_table([{"Claim": claim, "Tests": f"{n:,}", "Wrong for": f"{wrong:.1%}"} for claim, n, wrong in claims])

    takeaway = "No test is significant, so there is nothing to show. Lower the noise, or π0."
    if n_selected:
        takeaway = (
            f"The {n_selected:,} significant log2 fold changes are estimated at **{draw.mean_size(draw.effect):.2f}** "
            f"on average. They are truly **{draw.mean_size(draw.true):.2f}**, which is what a repeat would find. "
            f"Shrinkage expects **{draw.mean_size(shrunken):.2f}**."
        )
    more = {"log2FoldChange": draw.effect, "lfcSE": draw.error, "truth_value": draw.true}
    settings = Settings(threshold=threshold, intervals=True, shrink=True)
    return Shown(takeaway, draw.p, draw.true != 0, None, settings, detail, more_columns=more)

"""The parts of the Diagnose page."""

from functools import partial

import numpy as np
import streamlit as st

from fdr_core.adjustment import estimate_at_cut
from fdr_core.analysis import (
    RESAMPLES,
    GroupResult,
    SortedPValues,
    every_pi0,
    histograms_in_strata,
    pi0_by,
    pi0_intervals,
)
from fdr_core.caching import cached, is_cached
from fdr_core.notes import quoted
from fdr_core.pi0 import ESTIMATORS, Tuning
from fdr_explorer.columns.roles import WEIGHING_ROLES
from fdr_explorer.figures.diagnosis.pi0 import pi0_comparison_plot, pi0_curve_plot
from fdr_explorer.figures.diagnosis.thresholds import discoveries_plot, expected_false_plot, q_against_p_plot
from fdr_explorer.figures.diagnosis.weights import strata_histograms, weight_curve_plot
from fdr_explorer.figures.histogram import HISTOGRAM
from fdr_explorer.figures.qq import QQ
from fdr_explorer.formatting import percent
from fdr_explorer.study.selection import covariate_on_offer
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.power_controls import weights_control
from fdr_explorer.ui.controls.widgets import IN_URL, as_markdown, progress, section
from fdr_explorer.ui.parts.workspace import Workspace
from fdr_explorer.ui.state import keys, links
from fdr_explorer.wording import captions, size_words, verdict


def show_shape(work: Workspace) -> None:
    left, right = st.columns(2)
    with left:
        section("Histogram", "Sound p-values are flat, with a peak near 0 if there are real effects.")
        chart(
            HISTOGRAM.draw(work.plain.comparison),
            "histogram",
            partial(HISTOGRAM.caption, work.comparison),
            comparison=work.comparison,
        )
    with right:
        section("QQ plot", "Null p-values follow the diagonal; real effects lift the right end out of the band.")
        chart(
            lambda canvas, **options: QQ.draw(work.comparison, canvas=canvas, **options),
            "qq",
            partial(QQ.caption, work.comparison),
            comparison=work.comparison,
        )


def show_weights(work: Workspace) -> None:
    reading, weighting = work.reading, work.result.weighting
    if weighting is None and covariate_on_offer(work.comparison) is None:
        return
    section("Do some tests have more power?")
    weights_control(work.comparison)
    if weighting is None or not (
        found := work.comparison.cache.latest(histograms_in_strata, work.result.prepared, work.result.raw)
    ):
        return
    name = next(reading.table.labels[i] for role in WEIGHING_ROLES if (i := reading.columns[role.key]) is not None)
    st.markdown(
        as_markdown(
            f"{' '.join(size_words.about_weights(work.comparison))} These are the histograms in strata of "
            f"{quoted(name, 40)}. The peak at 0 should differ between them, while each stays flat to the right of it."
        )
    )
    chart(
        strata_histograms(*found),
        "strata",
        "Histograms of the raw p-values in strata of the covariate or the weights. The dashed line is the "
        "uniform density.",
        comparison=work.comparison,
    )
    if weighting.curve:
        chart(
            weight_curve_plot(weighting.curve, name),
            "weight_curve",
            "The learnt weight against the covariate. The band is its range over the ten folds, and the dashed "
            "line the mean weight of 1.",
            comparison=work.comparison,
        )


def show_pi0(work: Workspace) -> None:
    result = work.result
    best = pi0_by(result, ESTIMATORS.keys[0])
    section("How many are null?", "A null test has no real effect, and π0 is the share of such tests.")
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.markdown(verdict.about_pi0(result, best), width="stretch")
        if verdict.is_reliable(result, best):
            _use_button(work, best.method, "Use this π0")
    if best.fell_back:
        return
    panel = st.expander("**Does the estimator matter?**", key=keys.PI0_PANEL, on_change="rerun")
    if panel.open:
        with panel:
            _every_estimator(work)


def _use_button(work: Workspace, estimator: str, label: str) -> None:
    in_use, adopt = work.result.settings.pi0 == estimator, {"pi0": estimator}
    st.button(
        "In use" if in_use else label, f"{label}_{estimator}", on_click=links.choose, kwargs=adopt, disabled=in_use
    )


def _every_estimator(work: Workspace) -> None:
    result = work.result
    estimates = work.comparison.cache.latest(every_pi0, result, working="Estimating π0")
    usable = {key: estimate for key, estimate in estimates.items() if not estimate.fell_back}
    st.markdown(verdict.about_every_pi0(result, usable))
    intervals = _intervals(result, tuple(usable))
    left, right = st.columns(2)
    if curve := estimates["smoother"].curve:
        with left:
            chart(
                pi0_curve_plot(curve, result.pi0.value),
                "pi0_curve",
                "The estimate of π0 from the p-values above λ, with a smoothing spline.",
                comparison=work.comparison,
            )
    with right:
        chart(
            pi0_comparison_plot(usable, intervals),
            "pi0_estimators",
            "The share of true nulls, π0, by each estimator. Any lines are the middle 95% of resamples of the tests.",
            comparison=work.comparison,
        )
    if intervals:
        st.caption(
            "The ranges show the noise that independent tests would have, from resampling them. They are not "
            "confidence intervals: correlated tests, as genes are, usually put the true π0 outside."
        )
    with st.container(gap="xsmall"):
        for key, estimate in usable.items():
            name, value, advice, button = st.columns([3.4, 5.2, 7.4, 1.9], vertical_alignment="center", gap="xsmall")
            interval = " ({:.2f} to {:.2f})".format(*intervals[key]) if key in intervals else ""
            name.markdown(f"**{ESTIMATORS[key].name}**")
            n_by_q = result.n_selected_by_q(estimate.value)
            value.markdown(f"**{estimate.value:.3f}**{interval}: {n_by_q:,} significant by q")
            advice.caption(ESTIMATORS[key].advice)
            if verdict.is_reliable(result, estimate):
                with button:
                    _use_button(work, key, "Use")


def _intervals(result: GroupResult, estimators: tuple[str, ...]) -> dict[str, tuple[float, float]]:
    arguments = result.raw, estimators, result.settings.tuning, result.settings.seed
    with st.container():
        is_wanted = is_cached(_resample, *arguments) or st.button("Show how noisy each one is")
        return _resample(*arguments) if is_wanted else {}


@cached
def _resample(
    raw: SortedPValues, estimators: tuple[str, ...], tuning: Tuning, seed: int
) -> dict[str, tuple[float, float]]:
    with progress(f"Resampling the tests {RESAMPLES} times") as report:
        return pi0_intervals(raw, estimators, tuning, seed, report)


def show_q_values(work: Workspace) -> None:
    result, threshold = work.result, work.study.settings.threshold
    section("What would another threshold give?", f"At the π0 in use, {result.pi0.value:.3g}.")
    reach = int(result.sweep_by_q(np.array([4 * threshold]), result.pi0.value).discoveries[0])
    stop = min(result.size, max(30, reach))
    first, second, third = st.columns(3)
    with first:
        chart(
            q_against_p_plot(result, stop),
            "q_against_p",
            captions.hedged(work.decision, "The q-value against the raw p-value, for the strongest tests."),
            comparison=work.comparison,
        )
    with second:
        chart(
            discoveries_plot(result),
            "discoveries",
            captions.hedged(
                work.decision,
                "The number of significant tests against the threshold, by adjusted p-value and by q-value. The dashed "
                "line is the threshold in use.",
            ),
            comparison=work.comparison,
        )
    with third:
        chart(
            expected_false_plot(result, stop),
            "expected_false",
            captions.hedged(
                work.decision, "The expected number of false findings against the length of the list, by q-value."
            ),
            comparison=work.comparison,
        )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        help = "Estimate the FDR of simply taking every p-value up to this."
        label = "A p-value cutoff"
        cut = st.number_input(label, 1e-300, 1.0, 0.01, 0.005, "%g", keys.P_CUT, help, bind=IN_URL, width=170)
        (count, fdr), (_, pfdr) = (
            estimate_at_cut(result.raw.p, cut, result.pi0.value, result.n_tests, positive) for positive in (False, True)
        )
        estimate = f", at an estimated FDR of **{percent(fdr)}** (pFDR {percent(pfdr)})."
        if not count or not result.is_sound:
            estimate = ". Its FDR cannot be estimated while the note above applies." if count else "."
        st.markdown(f"p ≤ {cut:g} takes **{count:,}** of the tests{estimate}")

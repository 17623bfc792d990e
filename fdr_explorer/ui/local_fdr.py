"""The parts of the Local FDR page."""

from dataclasses import replace
from functools import partial
from typing import NoReturn

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fdr_core.errors import RefusalError
from fdr_core.mixture import DENSITIES, RECOMMENDED
from fdr_explorer.export.tables import comparison_fit_table
from fdr_explorer.figures import mixture_plot
from fdr_explorer.figures.mixture import estimators_plot
from fdr_explorer.files.errors import AmbiguousTableError
from fdr_explorer.study.computed import Comparison
from fdr_explorer.study.definition import Input
from fdr_explorer.study.local_fdr import BriefFit, every_density, fit_of, fittable, statistics_of
from fdr_explorer.ui.controls import fit_controls, reading_panel
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.widgets import as_markdown, plain_table, progress, section, wrapping_cells
from fdr_explorer.ui.parts import table_display
from fdr_explorer.ui.parts.downloads import offer_table
from fdr_explorer.ui.parts.grid import View
from fdr_explorer.ui.parts.workspace import Workspace, current_study, pick_comparison, show_changed_counts
from fdr_explorer.ui.state import data_sets, keys
from fdr_explorer.ui.state.data_sets import DataSet
from fdr_explorer.wording import fit_words


def open_with_controls() -> tuple[Workspace, DeltaGenerator]:
    """Draw the fit's controls. Return the workspace, and the container above the controls for the page's answer."""
    top, answer, data_set = st.container(), st.container(), data_sets.current()
    with answer:
        show_changed_counts(current_study())
    cells = wrapping_cells(190, 150, 215, 125, 105)
    with cells[0]:
        fit_controls.statistic_control(data_set)
    # A control takes its value from a link only when drawn, so the results are fetched again afterwards.
    computed = current_study()
    for source in computed.study.inputs:
        try:
            with answer:
                statistics_of(computed, source)
        except RefusalError as refusal:
            with top:
                reading_panel.show(computed, source, "no statistic chosen yet")
            with cells[1]:
                fit_controls.column_control(data_set, source, computed.table(source), None)
            with answer:
                _ask(data_set, source, refusal, computed.reading(source).has_tests)
    work = Workspace.among(data_set, fittable(computed))
    source = work.comparison.source
    statistics = statistics_of(work.computed, source)
    with top:
        reading_panel.show(computed, source, fit_words.understood(work.reading, statistics))
    with cells[1]:
        fit_controls.column_control(data_set, source, work.reading.table, statistics.column)
    with cells[2]:
        fit_controls.density_control(statistics.statistic)
    with cells[3]:
        fit_controls.threshold_control()
    with cells[4], st.popover("The null", width="stretch"):
        fit_controls.null_controls(statistics.statistic)
    work = Workspace.among(data_set, fittable(fit_controls.suited(current_study())))
    pick_comparison(work)
    return work, answer


def _ask(data_set: DataSet, source: Input, refusal: RefusalError, has_tests: bool) -> NoReturn:
    if not isinstance(refusal, AmbiguousTableError):
        st.header("This cannot be fitted yet", anchor=False)
        st.error(as_markdown(str(refusal)))
        st.stop()
    st.header("One question first", anchor=False)
    st.info(as_markdown(str(refusal)))
    if refusal.field == "statistic":
        reading_panel.offer(refusal, fit_controls.choose_statistic)
    elif refusal.field == "column":
        reading_panel.offer(refusal, partial(fit_controls.fit_column_to, data_set, source))
    elif refusal.field == "scale" and has_tests:
        # Only the p-value column has a scale, and an answer here must not replace that column unasked.
        st.markdown("To fit this column, click *change* at the top, make it the p-value column and give its scale.")
    elif refusal.field == "scale":
        column = source.fit_column or source.roles["column"]
        reading_panel.offer(refusal, lambda scale: data_set.assign(source, column=column, scale=scale))
    else:
        with st.container(horizontal=True):
            st.button("They are p-values", type="primary", on_click=fit_controls.choose_statistic, args=("p",))
            st.button(
                "They are statistics", on_click=data_set.choose, args=("local_fdr",), kwargs={refusal.field: True}
            )
    st.stop()


def show_panels(work: Workspace) -> None:
    fit, choices = fit_of(work.comparison), work.study.local_fdr
    section("Densities", "The null and the alternative are weighted by their shares, so they add up to the mixture.")
    chart(
        mixture_plot(fit, "density", design_df=choices.design_df),
        "densities",
        "The two-groups fit over a histogram of the statistics. The null and the alternative are weighted by "
        "their shares, and add up to the mixture.",
        comparison=work.comparison,
    )
    left, right = st.columns(2)
    with left:
        section("Distribution functions")
        chart(
            mixture_plot(fit, "distribution"),
            "distributions",
            "The distribution functions of the two-groups fit. The null and the alternative are weighted by their"
            " shares.",
            comparison=work.comparison,
        )
    with right:
        section(
            "Local and tail FDR",
            "Local FDR is the probability that a test of exactly this strength is null, and tail FDR the share of "
            "nulls among all at least this strong. "
            "The false non-discovery rate (FNDR) is the share of real effects among the weaker ones.",
        )
        chart(
            mixture_plot(fit, "fdr", threshold=choices.threshold),
            "local_and_tail_fdr",
            "The local FDR, the tail FDR and the false non-discovery rate under the two-groups fit.",
            comparison=work.comparison,
        )


def show_estimates(work: Workspace) -> None:
    choices, fit = work.study.local_fdr, fit_of(work.comparison)
    if fit.statistic != "p" or DENSITIES[choices.density].uses_cutoff:
        section(
            "How much does the fit depend on the cutoff?",
            "Each estimate is given with the standard error that independent tests would have.",
        )
        plain_table(fit_words.estimate_rows(work.comparison))
    if sum(fit.statistic in density.statistics for density in DENSITIES) > 1:
        panel = st.expander("**Does the estimator matter?**", key=keys.ESTIMATORS_PANEL, on_change="rerun")
        if panel.open:
            with panel:
                _every_estimator(work, "Raw p" if fit.statistic == "p" else "z, or its size")


def _fit_all(comparison: Comparison) -> dict[str, BriefFit]:
    with progress("Fitting every estimator") as report:
        return every_density(comparison, report)


def _every_estimator(work: Workspace, x_title: str) -> None:
    choices, level = work.study.local_fdr, work.study.settings.threshold
    # The fits are the same whichever of them is in use.
    usual = work.computed.under(replace(work.study, local_fdr=replace(choices, density=RECOMMENDED)))
    with st.container():
        fits = work.comparison.cache.latest(_fit_all, work.comparison.among(usual))
    st.markdown(fit_words.about_estimators(fits, choices.density, choices.threshold))
    curves = {key: fit.curves for key, fit in fits.items()}
    chart(
        estimators_plot(curves, choices.density, choices.threshold, x_title),
        "estimators",
        "The local FDR by each estimator, with the one in use as a thick line.",
        comparison=work.comparison,
    )
    plain_table(
        [
            {
                "Estimator": f"**{DENSITIES[key].label}**" if key == choices.density else DENSITIES[key].label,
                "π0": f"{fit.pi0:.3f}",
                f"Local FDR < {choices.threshold:g}": f"{fit.n_below:,}",
                f"Tail FDR ≤ {level:g}": f"{fit.n_by_tail:,}",
                "Doubts": fit_words.doubts_in_brief(fit.notes),
            }
            for key, fit in fits.items()
        ]
    )


def _view_of_fit(comparison: Comparison) -> View:
    fit, threshold = fit_of(comparison), comparison.computed.study.local_fdr.threshold
    order = np.lexsort((fit.recalibrated_p, fit.local_fdr))
    return View(comparison_fit_table(comparison), comparison.rows[order], fit.local_fdr[order] < threshold)


def show_tests(work: Workspace) -> None:
    section("Every test", "The recalibrated p-value is the p-value under the fitted null.")
    shown = work.comparison.cache.latest(_view_of_fit, work.comparison)
    table_display.show_table(work, shown, "fit")
    what = f"Download this {work.computed.kind}" if work.on_offer[1:] else "Download all rows"
    offer_table(work, shown.table, work.file_name("_local_fdr"), "fit", what)

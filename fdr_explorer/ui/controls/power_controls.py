"""The controls for weights, a minimum effect and q-values. Each appears only when the file has a use for it."""

import streamlit as st

from fdr_core.notes import quoted
from fdr_explorer.columns.roles import WEIGHING_ROLES
from fdr_explorer.study.results import Comparison, Results
from fdr_explorer.study.selection import covariate_on_offer, usual_covariate
from fdr_explorer.ui.controls.widgets import as_markdown, showing
from fdr_explorer.ui.state import data_sets, links


def weights_control(comparison: Comparison) -> None:
    """A switch for the weights in use, or for the one covariate that the reader recognised."""
    results, reading = comparison.results, comparison.reading
    used = next((i for role in WEIGHING_ROLES if (i := reading.columns[role.key]) is not None), None)
    index = covariate_on_offer(comparison) if used is None else used
    if index is None:
        return

    def switch(on: bool) -> None:
        found = {
            source: usual_covariate(r) if on else None
            for source, r in zip(results.study.inputs, results.readings, strict=True)
        }
        data_sets.current().weigh_by(
            {source: None if i is None else results.table(source).reference(i) for source, i in found.items()}
        )

    method = comparison.result.method
    help = (
        "Gives more of the error budget to the tests that have the power to use it, and keeps the promise. "
        "Decide before you see the count; 'check or change' takes any other column."
        if method.takes_weights
        else f"{method.label} takes no weights. Benjamini-Hochberg, Benjamini-Yekutieli, Bonferroni and Holm do."
    )
    label = as_markdown(f"Weight by {quoted(reading.table.labels[index], 30)}")
    st.toggle(label, help=help, disabled=not method.takes_weights, **showing("weighted", used is not None, switch))


def has_sizes(results: Results) -> bool:
    return any(reading.has_effect_sizes for reading in results.readings)


def least_effect_control(comparison: Comparison) -> None:
    if not has_sizes(comparison.results):
        return
    unit, size = comparison.effect_unit, comparison.results.study.settings.min_effect

    def change(shown: float | None) -> None:
        links.choose(min_effect=0.0 if shown is None else unit.size(shown))

    label = "Least fold change" if unit.base else as_markdown(f"Least {quoted(unit.column, 24)}")
    help = "Select only changes beyond this, up or down. Choose it before you look at the results."
    st.markdown(f":small[{label}]", width="content", help=help)
    st.number_input(
        label,
        1.0 if unit.base else 0.0,
        1e100,
        None,
        0.5 if unit.base else 0.1,
        "%g",
        placeholder="Any",
        label_visibility="collapsed",
        width=130,
        **showing("least_effect", unit.shown(size) if size else None, change),
    )


def q_value_button(comparison: Comparison) -> None:
    result = comparison.result
    if result.method.uses_pi0 or result.is_weighted or result.pi0.value == 1 or not result.trusted:
        return
    help = "Selects by q-value, which lets π0 into the selection. The promise then holds only as far as π0 is right."
    label = f"Select the {result.n_selected_by_q(result.pi0.value):,} by q-value"
    st.button(label, help=help, on_click=links.choose, kwargs={"method": "q_value"})

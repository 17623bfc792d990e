"""The controls for weights, genes, a minimum effect and q-values. Each appears only when the file has a use for it."""

from math import isclose

import streamlit as st

from fdr_core.notes import quoted
from fdr_explorer.columns.groups import unit_named_by
from fdr_explorer.columns.roles import WEIGHING_ROLES
from fdr_explorer.study.computed import Comparison, ComputedStudy
from fdr_explorer.study.genes import genes_on_offer
from fdr_explorer.study.selection import covariate_on_offer, df_would_help, usual_covariate
from fdr_explorer.ui.controls.widgets import as_markdown, showing
from fdr_explorer.ui.state import data_sets, links
from fdr_explorer.wording.verdict import is_reliable, suits_q_values

_GroupSizes = tuple[int | None, int | None]
_GROUP_SIZES = "group_sizes"


def weights_control(comparison: Comparison) -> None:
    """Draw a switch for weighting, if weights are in use or the table has a suitable covariate."""
    computed, reading = comparison.computed, comparison.reading
    used = next((i for role in WEIGHING_ROLES if (i := reading.columns[role.key]) is not None), None)
    index = covariate_on_offer(comparison) if used is None else used
    if index is None:
        return

    def switch(on: bool) -> None:
        found = {
            source: usual_covariate(r) if on else None
            for source, r in zip(computed.study.inputs, computed.readings, strict=True)
        }
        data_sets.current().weigh_by(
            {source: None if i is None else computed.table(source).reference(i) for source, i in found.items()}
        )

    method = comparison.result.method
    help = (
        "Favours the tests that have the power to find an effect, and still controls the error rate. Decide before "
        "you see the count. To weight by another column, click 'change' at the top."
        if method.takes_weights
        else f"{method.label} takes no weights. Benjamini-Hochberg, Benjamini-Yekutieli, Bonferroni and Holm do."
    )
    label = as_markdown(f"Weight by {quoted(reading.table.labels[index], 30)}")
    st.toggle(label, help=help, disabled=not method.takes_weights, **showing("weighted", used is not None, switch))


def genes_control(comparison: Comparison) -> None:
    """A switch for counting by gene, if that is in use or the table has a column in which genes repeat."""
    computed, reading = comparison.computed, comparison.reading
    used, on_offer = reading.columns["aggregate"], genes_on_offer(computed)
    if (index := on_offer.get(comparison.source, used)) is None:
        return

    def switch(on: bool) -> None:
        for source in computed.study.inputs:
            data_sets.current().assign(
                source, aggregate=computed.table(source).reference(on_offer[source]) if on else None
            )

    gene = unit_named_by(reading.table, index) or "set"
    help = (
        f"Column {quoted(reading.table.labels[index], 30)} gives several tests to one {gene}. A list of the "
        f"{gene}s that have a significant test can hold far more false findings than the threshold allows. Switch "
        f"this on if you report {gene}s: it controls the error rate over them, and then picks the tests in each."
    )
    st.toggle(f"Count by {gene}", help=as_markdown(help), **showing("by_gene", used is not None, switch))


def has_sizes(computed: ComputedStudy) -> bool:
    return any(reading.has_effect_sizes for reading in computed.readings)


def minimum_effect_control(comparison: Comparison) -> None:
    if not has_sizes(comparison.computed):
        return
    unit, size = comparison.effect_unit, comparison.computed.study.settings.min_effect

    def change(shown: float | None) -> None:
        links.choose(min_effect=0.0 if shown is None else unit.size(shown))
        if comparison.decision.gene:  # An earlier choice of the filter would now be refused.
            links.choose(effect_rule="tested")

    label = f"Minimum {unit.ratio if unit.base else 'effect'}"
    scale = "2 also covers 0.5" if unit.base else f"it is in the unit of {quoted(unit.column, 40)}"
    help = as_markdown(f"Only effects beyond this count, up or down: {scale}. Choose it before you look.")
    field = showing("least_effect", unit.shown(size) if size else None, change)
    field["placeholder"] = "Any"
    lowest, step = (1.0, 0.5) if unit.base else (0.0, 0.1)
    # On a narrow page, the label moves to the next line together with its field.
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", width="content", gap="xsmall"):
        st.markdown(f":small[{label}]", width="content", help=help)
        st.number_input(label, lowest, 1e100, None, step, "%g", label_visibility="collapsed", width=120, **field)


def group_sizes_control(computed: ComputedStudy) -> None:
    """Draw two fields for the samples per group, which set the degrees of freedom. They appear only where needed."""
    df = computed.study.settings.df
    if not (computed.study.settings.uses_effects and (df or any(map(df_would_help, computed.comparisons)))):
        return
    sizes = st.session_state.get(_GROUP_SIZES, (None, None))
    if _df_of(sizes) != df:
        # A link or a saved analysis holds only the degrees of freedom.
        sizes = (None, None)

    def keep(new: _GroupSizes) -> None:
        st.session_state[_GROUP_SIZES] = new
        links.choose(df=_df_of(new))

    help = (
        "The table has no standard errors that fit its p-values. For Student's, Welch's or paired t-tests, the sizes "
        "of the two groups give them, and more is found. Leave this empty for other tests, such as those of limma, "
        "edgeR, DESeq2 or a model with further groups, where it would claim too much."
    )
    if len(computed.comparisons) > 1:
        help += " With several comparisons, enter the sizes of the largest."
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        st.markdown("Are these t-tests? Samples per group:", width="content", help=help)
        for which, label in enumerate(("First", "Second")):

            def change(size: int | None, which: int = which) -> None:
                keep((sizes[0], size) if which else (size, sizes[1]))

            field = showing(f"{_GROUP_SIZES}_{which}", sizes[which], change)
            field |= {"placeholder": label, "label_visibility": "collapsed", "width": 130}
            st.number_input(f"{label} group", 2, 10**7, None, **field)
        if df:
            found = (result.estimates.noise.df for result in computed.group_results if result.size)
            is_used = any(isclose(used, df, rel_tol=0.01) for used in found)
            unused = ", which do not fit this table and are not used" if not is_used else ""
            st.caption(f"Degrees of freedom: {df:g}{unused}", width="content")
        if df and None in sizes:
            st.button("Clear", "clear_df", on_click=keep, args=((None, None),), type="tertiary")


def _df_of(sizes: _GroupSizes) -> float | None:
    return None if sizes[0] is None or sizes[1] is None else float(sizes[0] + sizes[1] - 2)


def q_value_button(comparison: Comparison) -> None:
    result = comparison.result
    is_allowed = suits_q_values(result) and not (comparison.decision.is_weighted or comparison.decision.gene)
    if result.method.uses_pi0 or result.pi0.value == 1 or not is_allowed:
        return
    if not is_reliable(result, result.pi0) or not result.n_selected_by_q(result.pi0.value):
        return
    help = (
        f"{result.n_selected_by_q(result.pi0.value):,} would be significant. q-values control the FDR only as far as "
        "π0 is right, and with correlated tests it can run higher."
    )
    st.button("Use q-values", help=help, on_click=links.choose, kwargs={"method": "q_value"})

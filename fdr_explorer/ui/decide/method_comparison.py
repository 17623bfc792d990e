"""The part of the Decide page that compares the numbers of significant tests under each adjustment method."""

import streamlit as st

from fdr_core.adjustment import METHODS
from fdr_core.analysis import MethodOutcome, every_method, rival_methods
from fdr_core.notes import counted
from fdr_explorer.figures.diagnosis.thresholds import methods_plot
from fdr_explorer.study.computed import Comparison
from fdr_explorer.study.selection import by_effect_rule
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.widgets import as_markdown, plain_table, section
from fdr_explorer.ui.parts.workspace import Workspace
from fdr_explorer.wording import answer, captions, significance, size_words


def _outcomes(comparison: Comparison, methods: tuple[str, ...]) -> dict[str, MethodOutcome]:
    return every_method(comparison.result, methods)


def show(work: Workspace) -> None:
    settings, decision = work.study.settings, work.decision
    # The outcomes are the same whichever method is in use.
    by_bh = work.comparison.among(work.computed.by_bh).bare
    outcomes = work.comparison.cache.latest(
        _outcomes, by_bh, rival_methods(work.result), working="Running every method"
    )
    genes = f" {decision.gene}s" if decision.gene else ""
    by_method = {
        key: one.n_selected if one.n_genes_selected is None else one.n_genes_selected for key, one in outcomes.items()
    }
    counts = list(by_method.values())
    same, found = min(counts) == max(counts), f"significant {decision.unit}"
    work.headline(
        f"Every method finds {counted(counts[0], found)}."
        if same
        else f"The methods find from {min(counts):,} to {counted(max(counts), found)}."
    )
    yours = f"**{METHODS[settings.method].label}**"
    if decision.trusted:
        st.markdown(
            f"Report {yours}, the method in your sidebar, which finds **{by_method[settings.method]:,}**{genes}. "
            "An error rate is controlled only for a method chosen before looking. "
            "Picking the most generous one afterwards lets in more false findings."
        )
        yours += " :blue-badge[report this]"
    else:
        st.markdown("No method can be relied on while a critical note applies. Deal with that note first.")
    chart(
        methods_plot(outcomes, settings.method, settings.threshold),
        "methods",
        captions.hedged(
            decision,
            f"The number of significant{genes or ' tests'} against the threshold, for each adjustment method. "
            "The dashed line is the threshold in use.",
        ),
    )
    plain_table(
        [
            {
                "Method": yours if method.key == settings.method else method.label,
                f"Significant{genes}": f"{by_method[method.key]:,}",
                **({"Tests": f"{outcomes[method.key].n_selected:,}"} if genes else {}),
                "Guarantee": significance.control_in_brief(decision.supposing(method=method.key)),
                "Assumes": method.assumes.capitalize(),
            }
            for method in (METHODS[key] for key in outcomes)
        ]
    )
    if decision.is_weighted:
        st.caption("Methods that are not known to control their error rate with weights are left out.")
    if genes:
        st.caption(
            f"The assumptions are about the{genes}. Within each, the tests must be independent or positively "
            "correlated. Methods that estimate π0 are left out."
        )
    if decision.trusted and (decision.minimum or decision.is_pooled):
        st.caption(as_markdown(" ".join(significance.control(decision))))
    if decision.trusted and (rivals := by_effect_rule(work.comparison)):
        section("What can you claim about the minimum effect?")
        for rival in rivals.values():
            in_use = " :blue-badge[in use]" if rival.decision.filters == decision.filters else ""
            st.markdown(
                f"**{as_markdown(answer.count_by_rule(rival.decision))}.**{in_use} {as_markdown(_claim(rival))}"
            )


def _claim(comparison: Comparison) -> str:
    decision = comparison.decision
    if decision.filters:
        return f"{significance.after_filter(decision)} {size_words.about_filter(comparison)}"
    return f"The {significance.rate(decision.method)} is controlled for the claim of {significance.claim(decision)}."

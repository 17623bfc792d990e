"""Decide: does the method matter?"""

import streamlit as st

from fdr_core.adjustment.methods import METHODS
from fdr_core.analysis.diagnostics import MethodOutcome, every_method, rival_methods
from fdr_explorer.figures.diagnosis.thresholds import methods_plot
from fdr_explorer.formatting import percent
from fdr_explorer.study.results import Comparison
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.widgets import plain_table
from fdr_explorer.ui.parts.workspace import Workspace


def _outcomes(comparison: Comparison, methods: tuple[str, ...]) -> dict[str, MethodOutcome]:
    return every_method(comparison.result, methods)


def show(work: Workspace) -> None:
    settings = work.analysis.settings
    # The outcomes are the same whichever method is in use.
    by_bh = work.comparison.among(work.results.by_bh).bare
    outcomes = work.comparison.cached(_outcomes, by_bh, rival_methods(work.result), working="Running every method")
    counts = [outcome.n_selected for outcome in outcomes.values()]
    same = min(counts) == max(counts)
    work.headline(
        f"Every method selects {counts[0]:,}."
        if same
        else f"The methods select from {min(counts):,} to {max(counts):,}."
    )
    yours = f"**{METHODS[settings.method].label}**"
    if work.result.trusted:
        st.markdown(
            f"Report {yours}, the method in your sidebar, which selects **{work.result.n_selected:,}**. "
            "A promise holds for a method chosen before looking. "
            "Taking the most generous one afterwards gives chance several tries, and voids it."
        )
        yours += " :blue-badge[report this]"
    else:
        st.markdown("No method keeps its promise on a list like this. Settle the note above first.")
    chart(
        methods_plot(outcomes, settings.method, settings.threshold),
        "methods",
        "The number of selected tests against the threshold, for each adjustment method. The dashed line is "
        "the threshold in use.",
    )
    level = percent(settings.threshold)
    promises = {"FDR": f"At most {level} false on average", "FWER": f"At most a {level} chance of any false one"}
    plain_table(
        [
            {
                "Method": yours if method.key == settings.method else method.label,
                "Selects": f"{outcomes[method.key].n_selected:,}",
                "Promises": promises[method.controls],
                "Assumes": method.assumes.capitalize(),
            }
            for method in (METHODS[key] for key in outcomes)
        ]
    )
    if work.result.is_weighted:
        st.caption("The other methods are not known to keep their promise with weights.")
    if settings.filtered_effect:
        st.caption("The counts are those after your filter on the effects. The promises are for the lists before it.")

"""The Explore page's parts on effect sizes: testing or filtering by a minimum effect, intervals, and shrinkage."""

from functools import partial

import streamlit as st

from fdr_explorer.figures.effect_sizes import TOP_EFFECTS, forest_plot, shrinkage_plot, size_title
from fdr_explorer.study.selection import by_effect_rule
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.power_controls import group_sizes_control, has_sizes
from fdr_explorer.ui.controls.settings_controls import page_control
from fdr_explorer.ui.controls.widgets import as_markdown, resend_if_relabelled, section, showing
from fdr_explorer.ui.parts.workspace import Workspace
from fdr_explorer.ui.state import links
from fdr_explorer.wording import answer, captions, size_words


def show_meanings(work: Workspace) -> None:
    """Draw the counts from testing the minimum effect and from filtering by it, as a choice between the two."""
    if not work.decision.minimum:
        return
    if rivals := by_effect_rule(work.comparison):
        labels = {rule: as_markdown(answer.count_by_rule(rival.decision)) for rule, rival in rivals.items()}
        link = showing("meaning", work.study.settings.effect_rule, lambda rule: links.choose(effect_rule=rule))
        resend_if_relabelled("meaning", labels)
        label, link["label_visibility"] = links.SHARED["effect_rule"].label, "collapsed"
        st.radio(label, list(labels), format_func=labels.__getitem__, horizontal=True, **link)
    group_sizes_control(work.computed)


def show_sizes(work: Workspace) -> None:
    if not has_sizes(work.computed):
        return
    settings, result = work.study.settings, work.result

    section(
        "How large are the effects?",
        "Significant effects are too large on average, since luck helped them to pass.",
    )
    left, right = st.columns(2, gap="large")
    arguments = work.comparison.analysis, result, work.reading.feature_names, size_title(work.reading)
    with left:
        help = "Where does each significant effect truly lie? Adds two columns to the table."
        help = "Intervals are not known to hold when you count by gene." if work.decision.gene else help
        if page_control("intervals", help=help, disabled=bool(work.decision.gene)):
            if result.n_selected:
                caption = (
                    f"The strongest significant effects, with intervals. {size_words.about_intervals(work.comparison)}"
                )
                chart(
                    forest_plot(*arguments),
                    "forest",
                    f"{caption} {captions.selection(work.comparison)}",
                    comparison=work.comparison,
                )
            top = f"The plot has the {TOP_EFFECTS} strongest." if result.n_selected > TOP_EFFECTS else ""
            st.markdown(f"{size_words.about_intervals(work.comparison)} {top}")
    with right:
        whole = settings.shrink or (
            work.decision.trusted and all(f.n_tests == f.size for f in work.computed.group_results if f.size)
        )
        help = "How large will it be in a repeat, and is its direction right? Adds three columns to the table."
        help = help if whole else "This needs the whole list."
        if page_control("shrink", help=help, disabled=not whole):
            if not result.estimates.origin.shrunk:
                caption = "Effects after adaptive shrinkage, against their raw estimates."
                chart(
                    partial(shrinkage_plot, *arguments),
                    "shrinkage",
                    f"{caption} {captions.selection(work.comparison)}",
                    comparison=work.comparison,
                )
            st.markdown(size_words.about_shrinkage(work.comparison))
    if not work.decision.minimum:
        group_sizes_control(work.computed)
    if settings.uses_errors:
        st.caption(as_markdown(size_words.about_errors(work.comparison)))

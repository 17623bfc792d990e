"""The part of the Decide page that explains why one feature, such as a gene, is or is not significant."""

from functools import partial

import numpy as np
import streamlit as st

from fdr_core.adjustment import METHODS, is_selected
from fdr_core.analysis import every_adjusted_value
from fdr_explorer.columns.lookup import match_identifiers, search
from fdr_explorer.figures.volcano import volcano_plot
from fdr_explorer.formatting import from_log10, probability
from fdr_explorer.study.local_fdr import sound_p_fit
from fdr_explorer.study.output_columns import OUTPUT_COLUMNS
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.widgets import as_markdown, menu, plain_table, set_state, showing
from fdr_explorer.ui.parts.remedies import offer_match
from fdr_explorer.ui.parts.workspace import Workspace
from fdr_explorer.ui.state import keys
from fdr_explorer.wording import captions, feature_words

_MOST_MATCHES = 100


def show(work: Workspace) -> None:
    answer = st.container()
    place = _choose(work)
    if place is None:
        return
    with answer:
        work.headline(feature_words.headline(work.comparison, place), large=False)
        st.markdown(as_markdown(" ".join(feature_words.reasons(work.comparison, place))))
        if theirs := feature_words.by_the_file(work.comparison, place):
            st.markdown(as_markdown(theirs))
            offer_match(work, "match_for_feature")
    logs, fit = work.result.at([place]).logarithms(), sound_p_fit(work.comparison)
    with st.container(horizontal=True):
        for name in ("raw_p", "adjusted_p", "fdr", "fdr_lower_bound"):
            st.metric(OUTPUT_COLUMNS[name].label, from_log10(logs[name][0]))
        if work.decision.is_weighted:
            st.metric("Weight", f"{work.result.at([place]).weight[0]:.3g}")
        help = "From the Smooth fit to the p-values." if fit else "No sound fit is possible here; see Local FDR."
        st.metric(
            "Local FDR",
            probability(work.result.at([place]).pick(fit.local_fdr)[0]) if fit else "–",
            help=help,
        )
    left, right = st.columns([11, 10])
    with left:
        marked, caption = [int(work.result.rows[place])], f"One test among all. {captions.selection(work.comparison)}"
        chart(
            lambda canvas: volcano_plot(work.comparison, marked=marked, canvas=canvas),
            "feature_volcano",
            caption,
            on_click=lambda place: _clicked(work, place),
        )
        st.caption("Click a point to ask about it.")
    with right:
        _verdicts(work, place)


def _clicked(work: Workspace, place: int) -> None:
    _ask_about(work, place)
    set_state(**{keys.FEATURE_QUERY: ""})


def _ask_about(work: Workspace, place: int) -> None:
    # Store the row, since weights or a minimum effect can change the order of the tests.
    set_state(**{keys.FEATURE: (work.data_key, int(work.result.rows[place]))})


def _choose(work: Workspace) -> int | None:
    """Draw the search, and return the chosen test's index. The default is the strongest non-significant test."""
    result, reading = work.result, work.reading
    asked_of, row = st.session_state.get(keys.FEATURE, (None, 0))
    asked = np.flatnonzero(result.rows == row) if asked_of == work.data_key else np.arange(0)
    if asked.size:
        place = int(asked[0])
    else:
        place = int(result.selected.argmin()) if result.n_selected < result.size else result.size - 1
    left, right = st.columns(2)
    query = left.text_input(
        "Find a feature",
        key=keys.FEATURE_QUERY,
        placeholder="A name, or part of one",
        icon=":material/search:",
        persist_state="session",
    ).strip()
    places = np.array([place])
    if query:
        found = work.comparison.cache.latest(search, reading.table, reading.identifier, query)
        places = np.flatnonzero(found[result.rows])
        if not places.size:
            elsewhere = ", or are in another group" if work.group is not None else ""
            untested = f"The rows that match are not tests here: they have no p-value, or were left out{elsewhere}."
            st.info(untested if found.any() else "No row matches.")
            return None
        # TP53 itself must not be crowded out by TP53BP1 and its kin.
        whole, _ = work.comparison.cache.latest(match_identifiers, reading.table, reading.identifier, query)
        places = places[np.argsort(~np.isin(result.rows[places], whole), kind="stable")][:_MOST_MATCHES]
    names = dict(zip(places.tolist(), reading.feature_names(result.rows[places]), strict=True))
    place = place if place in names and asked.size else int(places[0])
    with right:
        link = showing("feature_match", place, partial(_ask_about, work))
        menu(
            "Matches",
            {at: f"{name} (rank {result.at([at]).ranks()[0]:,.10g})" for at, name in names.items()},
            **link,
        )
    return place


def _verdicts(work: Workspace, place: int) -> None:
    values = work.comparison.cache.latest(every_adjusted_value, work.result, place, working="Running every method")
    selected = is_selected(10.0 ** np.array(list(values.values())), work.study.settings.threshold)
    selected &= work.result.passes_filter is None or work.result.passes_filter[place]
    plain_table(
        [
            {
                "Method": f"**{METHODS[key].label}**" if key == work.study.settings.method else METHODS[key].label,
                "Adjusted p": from_log10(value),
                "Significant" if work.decision.trusted else "Would pass": ":blue-badge[yes]" if chosen else "no",
            }
            for (key, value), chosen in zip(values.items(), selected, strict=True)
        ]
    )

"""The view of the Compare page that tests which features are real in at least r of the comparisons."""

import streamlit as st

from fdr_explorer.study.overlap import Question, SideBySide, allows_adafilter
from fdr_explorer.ui.compare.listing import show_features
from fdr_explorer.ui.compare.opening import Compared
from fdr_explorer.ui.controls.settings_controls import draw, page_control
from fdr_explorer.ui.controls.widgets import as_markdown, headline, showing
from fdr_explorer.ui.state import links
from fdr_explorer.wording.overview import (
    about_conjunction,
    conjunction_headline,
    conjunction_sentences,
)


def show(compared: Compared) -> None:
    work, both, answer = compared.work, compared.side_by_side, st.container()
    _controls(compared)
    if not all(comparison.decision.trusted for comparison in compared.matched.comparisons):
        answer.markdown("This needs the raw p-values of all tests. First deal with the warnings on Explore.")
        return
    real = work.comparison.cache.latest(SideBySide.real_in, both, Question.of(work.study))
    with answer:
        headline(conjunction_headline(real), large=False)
        st.markdown(as_markdown(about_conjunction(work.computed, real)))
        for note in real.notes:
            st.warning(note.text, icon=":material/warning:")
    if real.features.size:
        show_features(
            compared,
            real.features,
            f"real in {real.at_least} of {real.n_comparisons}",
            "conjunction",
            about=" ".join(["Only these features.", *conjunction_sentences(work.computed, real)]),
            by_direction=real.by_direction(),
            more=real.columns,
        )
    pooled = " AdaFilter weighs the comparisons together, so it can find a feature that is significant in none alone."
    st.caption(
        "The overlap in a Venn diagram does not control the FDR: a feature that is real in one comparison needs only "
        f"a false finding in another to land there.{pooled if real.by_adafilter else ''}"
    )


def _controls(compared: Compared) -> None:
    """Draw the conjunction test's controls. A switch appears only if it applies to these comparisons or is on."""
    study, n = compared.work.study, len(compared.names)
    at_least = min(study.at_least, n)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        link = showing("at_least_on_page", at_least, lambda r: links.choose(at_least=r))
        draw(links.SHARED["at_least"], label=f"Real in at least how many of the {n:,}?", max_value=n, width=280, **link)
        if study.same_direction or (at_least > 1 and compared.side_by_side.allows_direction(study.settings)):
            page_control("same_direction")
        if study.separate_samples or allows_adafilter(study.settings, at_least):
            page_control("separate_samples")

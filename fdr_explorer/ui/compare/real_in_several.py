"""Compare: which features are real in at least r of the comparisons?"""

import streamlit as st

from fdr_explorer.study.overlap import SideBySide
from fdr_explorer.ui.compare.listing import show_features
from fdr_explorer.ui.compare.opening import Compared
from fdr_explorer.ui.controls.settings_controls import draw
from fdr_explorer.ui.controls.widgets import as_markdown, headline, showing
from fdr_explorer.ui.state import links
from fdr_explorer.wording.overview import about_conjunction, conjunction_headline


def show(compared: Compared) -> None:
    work, n, answer = compared.work, len(compared.names), st.container()
    at_least = min(work.study.at_least, n)
    link = showing("at_least_on_page", at_least, lambda r: links.choose(at_least=r))
    label = f"Real in at least how many of the {n:,}?"
    draw(links.SHARED["at_least"], label=label, max_value=n, width=280, **link)
    if not all(comparison.result.trusted for comparison in compared.matched.comparisons):
        answer.markdown("This needs the raw p-values of all tests. Settle the unreliable ones first, on Explore.")
        return
    both = compared.side_by_side
    analysis = work.comparison.cached(SideBySide.real_in, both, at_least, work.study.settings)
    with answer:
        headline(conjunction_headline(analysis, at_least, n), large=False)
        st.markdown(as_markdown(about_conjunction(work.results)))
    if analysis and (result := analysis.result_of()).n_selected:
        columns = analysis.columns(slice(None))
        more = {"conjunction_p": columns["raw_p"], "conjunction_adjusted_p": columns["adjusted_p"]}
        show_features(compared, result.rows[result.selected], f"real in {at_least} of {n}", "conjunction", more)

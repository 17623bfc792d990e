"""The overview table of a study's comparisons, under a line that says which were adjusted together."""

import streamlit as st

from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.ui.controls.widgets import grid_height
from fdr_explorer.wording import answer, significance
from fdr_explorer.wording.overview import overview_rows


def show_overview(computed: ComputedStudy) -> None:
    st.markdown(f"{answer.families(computed.decision)}: the threshold applies{significance.scope(computed.decision)}.")
    rows = computed.memo.cache(computed.study.inputs).latest(overview_rows, computed.bare)
    formats = {
        "p-value cutoff": st.column_config.NumberColumn(format="%.3g"),
        "π0": st.column_config.NumberColumn(format="%.3g"),
    }
    formats |= {
        name: st.column_config.NumberColumn(format="localized")
        for name, cell in rows[0].items()
        if isinstance(cell, int) or name in ("Up", "Down")
    }
    shown = [name for name in rows[0] if name != "π0" or computed.study.settings.pi0 != 1]
    shown = [name for name in shown if any(row.get(name) is not None for row in rows)]
    st.dataframe(
        rows,
        height=grid_height(len(rows)),
        hide_index=True,
        column_order=shown,
        column_config=formats,
        placeholder="",
        alt="The overview",
    )

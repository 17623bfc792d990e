"""The controls that decide which rows count as tests."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from fdr_explorer.columns.roles import COLUMN_CHOICES
from fdr_explorer.study.definition import Input
from fdr_explorer.ui.controls.widgets import showing, wrapping_cells
from fdr_explorer.ui.state import data_sets, keys

MATCH_FILE = COLUMN_CHOICES["match_file"]


def show(source: Input) -> None:
    def link(name: str, value: object, read: Callable[[Any], object] = lambda value: value) -> dict[str, Any]:
        def change(chosen: object) -> None:
            data_sets.current().assign(source, **{name: read(chosen)})
            st.session_state[keys.READING_PANEL] = True

        return showing(f"role_{name}", value, change)

    left, right = wrapping_cells(395, 205)
    keep = COLUMN_CHOICES["keep"]
    left.multiselect(
        keep.label,
        source.roles.keep,
        accept_new_options=True,
        placeholder="All rows. Type a rule such as baseMean>=10",
        help=keep.help,
        **link("keep", list(source.roles.keep), tuple),
    )
    right.toggle(MATCH_FILE.label, help=MATCH_FILE.help, **link("match_file", source.roles.match_file))

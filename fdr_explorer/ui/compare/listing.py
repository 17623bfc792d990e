"""A list of matched features on screen, with its download."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import streamlit as st

from fdr_core.arrays import Ints
from fdr_explorer.export.clipboard import MOST_COPIED, names_to_copy
from fdr_explorer.export.tables import wide_table
from fdr_explorer.files.table import distinct, take
from fdr_explorer.study.output_columns import in_order
from fdr_explorer.ui.compare.opening import Compared
from fdr_explorer.ui.controls.buttons import browser_buttons
from fdr_explorer.ui.controls.widgets import grid_height
from fdr_explorer.ui.parts.downloads import offer_table

_ROWS_SHOWN = 1000
_MOST_COLUMNS_SHOWN = 12


def show_features(
    compared: Compared,
    features: Ints,
    stem: str,
    key: str,
    *,
    about: str,
    by_direction: Mapping[str, Ints],
    more: Mapping[str, Any],
    first: Sequence[int] = (),
) -> None:
    """Draw a table of some features, with buttons to copy their names and to download them.

    `about` tells a reader of the download which features it holds. `more` holds further columns, each with a value for
    every matched feature. The comparisons in `first` come first.
    """
    work, both, shown = compared.work, compared.side_by_side, features[:_ROWS_SHOWN]
    _offer_names(compared, {"all": features, **by_direction}, key)
    selected, effects = both.selected[shown], both.effects[shown]
    columns: list[tuple[str, Any, str]] = [
        (one.label, more[key][shown], one.format) for key, one in in_order(more).items() if one.kind != "yes_or_no"
    ]
    if not first:
        columns.append(("Significant in", selected.sum(axis=1), "%d"))
    for j in list(dict.fromkeys([*first, *range(len(compared.names))]))[:_MOST_COLUMNS_SHOWN]:
        comparison, rows = compared.matched.comparisons[j], compared.matched.rows[shown, j]
        if comparison.reading.effect is not None:
            columns.append((f"{comparison.name}: effect", effects[:, j], "%.3g"))
        adjusted = np.where(rows < 0, np.nan, comparison.analysis.columns(rows.clip(0))["adjusted_p"])
        columns.append((f"{comparison.name}: adjusted p", adjusted, "%.3g"))
    labels = distinct(["Name", *(label for label, _, _ in columns)])
    config: dict[str, Any] = {
        label: st.column_config.NumberColumn(format=column[2])
        for label, column in zip(labels[1:], columns, strict=True)
        if column[1].dtype.kind != "U"
    }
    config["Name"] = st.column_config.TextColumn(pinned=True)
    numbers = [pa.array(values, from_pandas=True) for _, values, _ in columns]
    grid = pa.table([compared.matched.names_of(shown), *numbers], names=labels)
    st.dataframe(
        grid, height=grid_height(shown.size), hide_index=True, column_config=config, placeholder="", alt="The features"
    )
    wide = work.comparison.cache.latest(wide_table, work.computed, compared.matched, slot="Compare")

    table = replace(wide.with_columns(more), rows=features, scope=lambda: about)
    offer_table(work, table, work.study.output_name("", stem), key, f"Download all {features.size:,}")


def _offer_names(compared: Compared, lists: Mapping[str, Ints], key: str) -> None:
    if lists["all"].size > MOST_COPIED:
        return
    names = {label: names_to_copy(take(compared.matched.names, own).to_pylist()) for label, own in lists.items()}
    buttons = [
        {"label": f"{label.capitalize()} ({len(own):,})", "text": "\n".join(own)} for label, own in names.items() if own
    ]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**Copy the names**", width="content")
        browser_buttons(f"copy_{key}", buttons)

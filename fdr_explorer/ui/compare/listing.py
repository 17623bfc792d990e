"""A list of matched features on screen, with its download."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import streamlit as st

from fdr_core.arrays import Floats, Ints
from fdr_explorer.export.tables import wide_table
from fdr_explorer.files.table import distinct
from fdr_explorer.formatting import COLUMN_LABELS
from fdr_explorer.ui.compare.opening import Compared
from fdr_explorer.ui.controls.widgets import grid_height
from fdr_explorer.ui.parts.downloads import offer_table

_ROWS_SHOWN = 1000
_MOST_COLUMNS_SHOWN = 12


def show_features(
    compared: Compared,
    features: Ints,
    stem: str,
    key: str,
    more: Mapping[str, Floats] | None = None,
    first: Sequence[int] = (),
) -> None:
    """`more` holds further columns, each with a value for every matched feature; `first`, the comparisons to lead."""
    work, both, shown = compared.work, compared.side_by_side, features[:_ROWS_SHOWN]
    selected, effects = both.selected[shown], both.effects[shown]
    columns: list[tuple[str, Any, str]] = [
        (COLUMN_LABELS[name], values[shown], "%.3g") for name, values in (more or {}).items()
    ]
    if not first:
        columns.append(("Selected in", selected.sum(axis=1), "%d"))
    for j in list(dict.fromkeys([*first, *range(len(compared.names))]))[:_MOST_COLUMNS_SHOWN]:
        comparison, rows = compared.matched.comparisons[j], compared.matched.rows[shown, j]
        if comparison.reading.effect is not None:
            columns.append((f"{comparison.name}: effect", effects[:, j], "%.3g"))
        adjusted = np.where(rows < 0, np.nan, comparison.analysis.columns(rows.clip(0))["adjusted_p"])
        columns.append((f"{comparison.name}: adjusted p", adjusted, "%.3g"))
    labels = distinct(["Feature", *(label for label, _, _ in columns)])
    config: dict[str, Any] = {
        label: st.column_config.NumberColumn(format=column[2])
        for label, column in zip(labels[1:], columns, strict=True)
    }
    config["Feature"] = st.column_config.TextColumn(pinned=True)
    numbers = [pa.array(values, from_pandas=True) for _, values, _ in columns]
    grid = pa.table([compared.matched.names_of(shown), *numbers], names=labels)
    st.dataframe(
        grid, height=grid_height(shown.size), hide_index=True, column_config=config, placeholder="", alt="The features"
    )
    wide = work.comparison.cached(wide_table, work.results, compared.matched, slot="Compare")

    def compute(rows: Ints | slice) -> dict[str, Any]:
        return {name: values[rows] for name, values in (more or {}).items()} | wide.compute(rows)

    what = f"Download all {features.size:,}"
    table = replace(wide, compute=compute, rows=features, scope=lambda: f"Only these features: {stem}.")
    offer_table(work, table, work.study.output_name("", stem), key, what)

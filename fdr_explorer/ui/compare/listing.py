"""A list of matched features on screen, with its download."""

from collections.abc import Mapping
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
from fdr_explorer.ui.parts.downloads import offer_table

_ROWS_SHOWN = 1000
_MOST_COLUMNS_SHOWN = 12


def show_features(
    compared: Compared, features: Ints, stem: str, key: str, more: Mapping[str, Floats] | None = None
) -> None:
    """`more` holds further columns for the download, each with a value for every matched feature."""
    work, both, shown = compared.work, compared.side_by_side, features[:_ROWS_SHOWN]
    selected, effects = both.selected[shown], both.effects[shown]
    columns: list[tuple[str, Any]] = [("Feature", compared.matched.names_of(shown))]
    columns += [(COLUMN_LABELS[name], values[shown]) for name, values in (more or {}).items()]
    columns.append(("Selected in", selected.sum(axis=1)))
    for j, comparison in enumerate(compared.matched.comparisons[:_MOST_COLUMNS_SHOWN]):
        rows = compared.matched.rows[shown, j]
        if comparison.reading.effect is not None:
            columns.append((f"{comparison.name}: effect", effects[:, j]))
        adjusted = comparison.analysis.columns(rows.clip(0))["adjusted_p"]
        columns.append((f"{comparison.name}: adjusted p", np.where(rows < 0, np.nan, adjusted)))
    labels = distinct([label for label, _ in columns])
    config: dict[str, Any] = {label: st.column_config.NumberColumn(format="%.3g") for label in labels[1:]}
    config["Feature"] = st.column_config.TextColumn(pinned=True)
    table = pa.table([pa.array(values, from_pandas=True) for _, values in columns], names=labels)
    height = 38 + 35 * min(shown.size, 8)
    st.dataframe(table, height=height, hide_index=True, column_config=config, placeholder="", alt="The features")
    wide = work.remember("compared wide", lambda: wide_table(work.results, compared.matched), both)

    def compute(rows: Ints | slice) -> dict[str, Any]:
        return {name: values[rows] for name, values in (more or {}).items()} | wide.compute(rows)

    what = f"Download all {features.size:,}"
    offer_table(work, replace(wide, compute=compute, rows=features), work.study.output_name("", stem), key, what)

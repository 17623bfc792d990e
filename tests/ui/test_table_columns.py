"""Which columns the results table shows, and in what order."""

import numpy as np
import pandas as pd
from streamlit.testing.v1 import AppTest

from fdr_core import adjust
from tests.ui.app import checked, open_page

P = np.random.default_rng(0).uniform(size=400) ** 4
TABLE = pd.DataFrame(
    {"gene": [f"g{i}" for i in range(400)], "logFC": np.linspace(-3, 3, 400), "pvalue": P, "score": -np.log10(P)}
)


def columns(table, **link):
    app = open_page(file=("genes.csv", table.to_csv(index=False).encode()), **link)
    return list(app.main.dataframe[-1].value.columns)


def test_the_table_leads_with_the_name_the_effect_and_the_p_values_and_leaves_out_repeats():
    assert columns(TABLE.assign(padj=adjust(P))) == [
        *("Name", "logFC", "Raw p", "Adjusted p (decides)", "Significant"),
        *("FDR estimate", "Lower bound (this test)", "z", "Rank"),
    ]


def test_a_column_is_shown_once_it_says_something_new():
    shown = columns(TABLE.assign(padj=adjust(P, method="holm")), pi0="A value of my own")
    assert {"q-value", "padj (in the file)"} <= set(shown)


def test_all_columns_are_there_on_request():
    def page(data):
        from fdr_explorer.study.computed import ComputedStudy
        from fdr_explorer.study.definition import Study
        from fdr_explorer.ui.parts import grid, table_display

        view = table_display.view_of(ComputedStudy(Study.of_file("genes.csv", data)).comparisons[0])
        grid.show_rows(view, view.rows, all_columns=True)

    app = checked(AppTest.from_function(page, args=(TABLE.to_csv(index=False).encode(),), default_timeout=120).run())
    assert {"q-value", "pvalue", "score"} <= set(app.dataframe[0].value.columns)

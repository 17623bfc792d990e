"""The least that Streamlit can do: one control, and Explore's two plots ready-made for each of its values."""

import plotly.graph_objects as go
import streamlit as st

from fdr_core import analyze
from fdr_explorer.figures import rank_plot, z_plot
from fdr_explorer.locations import ASSETS
from fdr_explorer.tables import read_table


@st.cache_resource
def ready_made() -> dict[int, dict[str, go.Figure]]:
    p = read_table(ASSETS / "examples" / "hedenfalk.csv").values
    analyses = {step: analyze(p, threshold=step / 1000) for step in range(50, 70)}
    return {step: {"rank": rank_plot(one, log=True), "z": z_plot(one, log=True)} for step, one in analyses.items()}


st.set_page_config(layout="wide")
st.header("Bare")
threshold = st.sidebar.number_input("Threshold", value=0.05, format="%g")
for cell, (key, figure) in zip(st.columns(2), ready_made()[round(1000 * threshold)].items(), strict=True):
    cell.plotly_chart(figure, key=key)

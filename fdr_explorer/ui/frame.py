"""The script around every page: the name, the navigation and the sidebar."""

import streamlit as st

from fdr_explorer.locations import ASSETS, PAGES
from fdr_explorer.ui.controls import sidebar
from fdr_explorer.ui.controls.buttons import asset
from fdr_explorer.ui.controls.widgets import headline
from fdr_explorer.ui.parts import arrivals
from fdr_explorer.ui.server import memory
from fdr_explorer.ui.server.turns import turn
from fdr_explorer.ui.state import data_sets, history, keys


def show_lost_data() -> None:
    headline("Your data is no longer here.")
    st.markdown(
        "It is held only for one open tab, so a reload, a restart or a long time offline drops it, and a link never "
        "has it. **Upload or paste it again**; the settings in the sidebar are kept. To keep everything next time, "
        "save the analysis on the Report page."
    )
    st.button("Show an example instead", on_click=data_sets.switch_to, args=(data_sets.current_title(),))


# A local icon, named before the navigation, keeps the browser from fetching one.
st.set_page_config(page_icon=str(ASSETS / "icon.svg"), layout="wide")
st.logo(str(ASSETS / "logo.svg"), icon_image=str(ASSETS / "icon.svg"), size="large")

st.html(f"<style>{asset('app.css')}{asset('controls.css')}</style>")
page = st.navigation(
    [
        st.Page(PAGES / "explore.py", title="Explore", default=True),
        st.Page(PAGES / "diagnose.py", title="Diagnose"),
        st.Page(PAGES / "local_fdr.py", title="Local FDR", url_path="local-fdr"),
        st.Page(PAGES / "compare.py", title="Compare"),
        st.Page(PAGES / "decide.py", title="Decide"),
        st.Page(PAGES / "learn.py", title="Learn"),
        st.Page(PAGES / "report.py", title="Report"),
    ],
    position="top",
)
st.set_page_config(page_title=f"{page.title} · FDR Explorer")
st.session_state[keys.HAS_ARRIVED] = st.session_state.get(keys.PAGE) != page.title
st.session_state[keys.PAGE] = page.title
st.session_state[keys.RUN_NUMBER] = st.session_state.get(keys.RUN_NUMBER, 0) + 1
history.keep_settings(in_lesson=page.url_path == "learn")
with turn():
    # Always one element, so that the page under it keeps its place.
    with st.empty():
        arrivals.take_in()
    if page.url_path != "learn":
        sidebar.show()
    if page.url_path != "learn" and st.session_state[keys.LOST_DATA]:
        show_lost_data()
    else:
        with memory.within_budget():
            page.run()

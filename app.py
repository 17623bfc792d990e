"""The entry: `streamlit run app.py`."""

import streamlit as st
from starlette.middleware import Middleware

from fdr_explorer.locations import FRAME
from fdr_explorer.ui.server import lifespan, show_failure
from fdr_explorer.ui.server.download_pieces import DownloadPieces
from fdr_explorer.ui.server.plotly_script import PLOTLY_ROUTE
from fdr_explorer.ui.server.upload_gate import UploadGate

# A wrapper, because Streamlit skips a plain script beside pages/ on a cold deep link.
app = st.App(
    FRAME,
    lifespan=lifespan,
    routes=[PLOTLY_ROUTE],
    middleware=[Middleware(UploadGate), Middleware(DownloadPieces)],
    on_script_error=show_failure,
)

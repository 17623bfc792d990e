"""Sets up the server process: it preloads libraries, and keeps users' data off the disk and out of the logs.

It also starts the task that frees the memory of closed tabs.
"""

import asyncio
import contextlib
import gc
import logging
import os
import sys
import threading
import traceback
import webbrowser
from collections.abc import AsyncIterator
from typing import Any

import click
import numpy as np
import streamlit as st

from fdr_core import analyze
from fdr_core.errors import RefusalError
from fdr_explorer.figures import rank_plot
from fdr_explorer.ui.internals import server, sessions
from fdr_explorer.ui.server import memory
from fdr_explorer.ui.state.history import SETTINGS_IN_URL

# A page releases the GIL hundreds of times, and beside a busy thread waits this long each time to get it back.
_SWITCH_SECONDS = 0.0005


@contextlib.asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    sys.setswitchinterval(_SWITCH_SECONDS)
    logging.setLogRecordFactory(record_without_messages)
    # Warm up first, because the budget records the process's idle memory when it is created.
    _warm_up()
    try:
        sessions.check_streamlit()
        memory.budget()
    except RefusalError as refusal:
        click.echo(f"Error: {refusal}", err=True)
        # Raised from here, an exit would come out as a traceback.
        os._exit(2)
    server.patch(kept_on_back=SETTINGS_IN_URL)
    _announce()
    sweeper = asyncio.create_task(sessions.sweep(lambda: memory.budget().is_busy))
    try:
        yield
    finally:
        sweeper.cancel()


def _announce() -> None:
    """Print the app's address and open it in a browser, which Streamlit does not do under `st.App`."""
    host = st.get_option("server.address")
    if host in (None, "127.0.0.1", "0.0.0.0", "::"):
        host = "localhost"
    url = server.url_at(host)
    click.echo(f"FDR Explorer is running at {url}. Press Ctrl+C to stop it.")
    if not st.get_option("server.headless"):
        # The port is open already. Some browsers return only when they are closed.
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()


def _warm_up() -> None:
    """Load the libraries, then hide them from the garbage collector, where they took half its time."""
    analysis = analyze(np.linspace(0.001, 1, 50), method="hommel", pi0="storey")
    analysis.to_frame()
    rank_plot(analysis).to_json()
    gc.collect()
    gc.freeze()


def show_failure(error: Exception) -> bool:
    cause = "There is not enough memory for this table." if isinstance(error, MemoryError) else "Something went wrong."
    st.error(f"{cause} Your data and settings are still here: change a setting, or open another page.")
    return True


def record_without_messages(*arguments: Any, **options: Any) -> logging.LogRecord:
    """Make a log record with only an exception's type and traceback, since its message may quote a user's cell."""
    record = logging.LogRecord(*arguments, **options)
    if record.exc_info and record.exc_info[0]:
        kind, _, trace = record.exc_info
        record.msg = f"{record.name} met a {kind.__name__}:\n{''.join(traceback.format_tb(trace))}"
        record.args, record.exc_info = None, None
    return record

"""The last release of the app, served from this checkout's history with today's libraries."""

import contextlib
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness.server import Server, serve

COMMIT = "b29dbe9"


def streamlit_run(script: Path) -> tuple[str, ...]:
    flags = ("--server.port={port}", "--server.address=127.0.0.1", "--server.headless=true")
    return sys.executable, "-m", "streamlit", "run", str(script), *flags, "--browser.gatherUsageStats=false"


@contextlib.contextmanager
def serve_release(folder: Path) -> Iterator[Server]:
    if not (code := folder / COMMIT).exists():
        subprocess.run(["git", "archive", "-o", folder / "code.zip", COMMIT], check=True)
        shutil.unpack_archive(folder / "code.zip", code)
    with serve(streamlit_run(code / "app.py"), PYTHONPATH=str(code)) as server:
        yield server

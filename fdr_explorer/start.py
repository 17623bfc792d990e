"""The start of the `fdr-explorer` process: what must be settled before the libraries load."""

import contextlib
import gc
import os
import signal
import sys
from typing import NoReturn

from fdr_explorer.processor import prefer_fast_sort


def main() -> None:
    # Our matrices are small, and idle BLAS threads spin on the cores that other users need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    prefer_fast_sort()
    # Turn these signals into SystemExit, so that partial files are cleaned up.
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), lambda number, frame: sys.exit(128 + number))
    # Imports leave no garbage, and collecting during them takes a tenth of a short run.
    gc.disable()
    try:
        from fdr_explorer import cli
    except KeyboardInterrupt:
        _exit_at_once(128 + signal.SIGINT)

    is_command = any(command in sys.argv[1:2] for command in cli.cli.commands if command != "serve")
    if is_command:
        _keep_arrow_from_loading_pandas()
    gc.freeze()
    gc.enable()
    try:
        cli.main()
    except SystemExit as stop:
        if isinstance(stop.code, int):
            _exit_at_once(stop.code)
        raise
    _exit_at_once(0)


def _exit_at_once(status: int) -> NoReturn:
    """Exit without Python's teardown, which waits for a page's work, and in which Arrow's threads can abort."""
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError):
            stream.flush()
    os._exit(status)


class _NoPandas:
    def find_spec(self, name: str, *where: object) -> None:
        if name == "pandas":
            raise ImportError


def _keep_arrow_from_loading_pandas() -> None:
    """Keep Arrow from importing pandas, which a command does not need and which takes a quarter of a short run.

    Arrow looks for pandas only once, when it makes its first array.
    """
    import pyarrow

    sys.meta_path.insert(0, _NoPandas())
    pyarrow.array([])
    del sys.meta_path[0]

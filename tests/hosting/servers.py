"""Real servers with something rigged or watched."""

import re
import sys
import time

import numpy as np

from benchmarks.harness.server import serve

MB = 2**20

_WATCH_FILES = """
import os, threading, time, weakref
from fdr_explorer.study.definition import InputFile
alive, make = [], InputFile.__init__
def noted(self, *arguments):
    make(self, *arguments)
    alive.append(weakref.ref(self))
def report():
    while True:
        with open(NAMES + ".new", "w") as out:
            out.write(" ".join(getattr(file(), "name", "") for file in list(alive)))
        os.replace(NAMES + ".new", NAMES)
        time.sleep(0.1)
InputFile.__init__ = noted
threading.Thread(target=report, daemon=True).start()
"""


def serve_after(lines, **environment):
    """The app, in a process that first runs these lines."""
    script = "\n".join([*lines, "from fdr_explorer.start import main", "main()"])
    return serve([sys.executable, "-c", script, "--port", "{port}", "--no-browser"], **environment)


def serve_with_use(megabytes, gauge, *lines):
    """The app with a budget, in a process whose use of memory is what the file `gauge` says, in MB."""
    gauge.write_text("0")
    reading = f"memory._in_use = lambda: int(open({str(gauge)!r}).read() or 0) * {MB}"
    return serve_after(
        ["from fdr_explorer.ui.server import memory", reading, *lines], FDR_EXPLORER_MAX_MEMORY_MB=str(megabytes)
    )


def serve_watched(names, **environment):
    """The app, with the file `names` listing the input files that are still in its memory."""
    return serve_after([f"NAMES = {str(names)!r}", _WATCH_FILES], **environment)


def is_freed(name, names):
    """Whether a watched server lets go of the files with this in their names, within a minute."""
    deadline = time.monotonic() + 60
    while name in names.read_text() and time.monotonic() < deadline:
        time.sleep(0.2)
    return name not in names.read_text()


def secret_table(name, n_rows):
    p = np.random.default_rng(n_rows).random(n_rows)
    return f"{name}.csv", "\n".join(["gene,p", *(f"{name}{i},{value}" for i, value in enumerate(p))]).encode()


def upload_bytes(server):
    lines = server.get("_stcore/metrics").decode().splitlines()
    return sum(int(line.split()[-1]) for line in lines if "UploadedFileManager" in line)


def traced_calls(server):
    """The lines of any Python traceback in a server's log."""
    return re.findall(r'File ".*", line \d+', server.log)

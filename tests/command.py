"""Runs the command line in this process, which is many times quicker than starting it."""

import csv
import io
import sys
from dataclasses import dataclass
from unittest import mock

from fdr_explorer.cli import main


@dataclass
class Done:
    status: int
    stdout: str
    stderr: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.stdout, newline="")))


def fdr_explorer(*arguments, stdin=b""):
    # In a code page, as pipes are on Windows.
    streams = {
        name: io.TextIOWrapper(io.BytesIO(content), encoding="cp1252", write_through=True)
        for name, content in (("stdin", stdin), ("stdout", b""), ("stderr", b""))
    }
    status = 0
    with mock.patch.multiple(sys, argv=["fdr-explorer", *map(str, arguments)], **streams):
        try:
            main()
        except SystemExit as stop:
            status = stop.code
    return Done(status, *(streams[name].buffer.getvalue().decode() for name in ("stdout", "stderr")))


def assert_refused(done, *words):
    assert (done.status, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert all(word in done.stderr for word in words), done.stderr

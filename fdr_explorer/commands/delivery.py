"""Writes a command's output files, either all or none, and then prints its summary and notes."""

import errno
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import IO, Any

from fdr_explorer.commands import terminal
from fdr_explorer.export.results_table import ResultsTable
from fdr_explorer.export.writing import Outputs, format_of, naming_failures, refuse_overwriting, write
from fdr_explorer.report.summary import summary_json
from fdr_explorer.study.computed import ComputedStudy

UNTRUSTED = 3


def deliver(
    computed: ComputedStudy,
    given: dict[str, Any],
    contents: Mapping[Path | None, ResultsTable | bytes],
    *remarks: str,
    adjustment: bool = True,
    fit: bool = False,
) -> None:
    """Write each of the `contents` to its path, or for None to standard output, and then print the summary.

    With --strict, exit with status 3 if the results cannot be trusted.
    """
    contents, trusted = dict(contents), True
    if given["summary"] or given["strict"]:
        document, trusted = summary_json(computed, adjustment=adjustment, fit=fit)
        contents |= {given["summary"]: document.encode()} if given["summary"] else {}
    with Outputs() as outputs:
        for path in filter(None, contents):
            with outputs.open(path) as out:
                _write(contents[path], path, out)
        # What is printed cannot be taken back, so it comes last.
        if None in contents:
            _print(lambda out: _write(contents[None], None, out))
    terminal.say(*remarks)
    terminal.say_outcome(computed, adjustment=adjustment, fit=fit)
    if given["strict"] and not trusted:
        sys.exit(UNTRUSTED)


def _write(content: ResultsTable | bytes, path: Path | None, out: IO[bytes]) -> None:
    if isinstance(content, bytes):
        out.write(content)
        return
    with terminal.progress("Writing") as report:
        write(content, format_of(path) if path else "csv", out, None if out.isatty() else report)


def _print(writing: Callable[[IO[bytes]], None]) -> None:
    with naming_failures("to standard output"):
        try:
            writing(sys.stdout.buffer)
            sys.stdout.buffer.flush()
        except OSError as error:
            # Python would try the rest of the buffer again on exit, and complain.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            # A reader such as head has closed the pipe, which is no error. Windows reports that as EINVAL.
            if error.errno not in (errno.EPIPE, errno.EINVAL):
                raise


def check_outputs(outputs: Sequence[Path | None], files: Sequence[str], given: dict[str, Any]) -> None:
    """Refuse, before any work is done, outputs that cannot be written or would replace an input."""
    paths = [output for output in (*outputs, given["summary"]) if output]
    refuse_overwriting(paths, [file for file in (*files, given["null"]) if file])

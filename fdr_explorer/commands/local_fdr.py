"""`fdr-explorer local-fdr`: the Local FDR page's analysis."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from fdr_explorer.commands import options, terminal
from fdr_explorer.commands.delivery import check_outputs, deliver
from fdr_explorer.export.tables import fit_table
from fdr_explorer.export.writing import format_of
from fdr_explorer.study.building import load_study, overlay
from fdr_explorer.study.computed import ComputedStudy


@click.command("local-fdr")
@click.argument("files", nargs=-1, required=True, metavar="FILE...|-")
@options.FITTING
@options.FIT_THRESHOLD
@options.READING
@options.ALL
@options.PIPELINE
@options.TABLE_OUTPUT
def local_fdr(files: tuple[str, ...], output: Path | None, **given: Any) -> None:
    """Fit the two-groups model, and give each test its local and tail FDR."""
    check_outputs([output], files, given)
    if output:
        format_of(output)
    read = load_study(files, given | {"threshold": None, "fit_column": given["column"]}, terminal.memo())
    computed = ComputedStudy(replace(read.study, local_fdr=overlay(read.study.local_fdr, given)), read.memo)
    deliver(computed, given, {output: fit_table(computed)}, adjustment=False, fit=True)

"""`fdr-explorer local-fdr`: the Local FDR page's analysis."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from fdr_explorer.commands import options, terminal
from fdr_explorer.commands.loading import load_study, overlay, refuse_overwriting
from fdr_explorer.export.results_table import fit_table
from fdr_explorer.export.writing import format_of
from fdr_explorer.study.local_fdr import fittable


@click.command("local-fdr")
@click.argument("file", metavar="FILE|-")
@options.FITTING
@click.option("--threshold", type=float, metavar="T", help="Select under this local FDR (default 0.2).")
@options.READING
@options.PIPELINE
@options.TABLE_OUTPUT
def local_fdr(file: str, output: Path | None, **given: Any) -> None:
    """Fit the two-groups model, and give each test its local and tail FDR."""
    refuse_overwriting((output, given["summary"]), (file,))
    if output:
        format_of(output)
    study = load_study(file, given | {"threshold": None, "fit_column": given["column"]})
    results = terminal.results_of(replace(study, local_fdr=overlay(study.local_fdr, given)))
    terminal.hand_over(fit_table(fittable(results)), output)
    terminal.conclude(results, given, adjustment=False, fit=True)

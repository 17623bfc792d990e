"""`fdr-explorer run`: the Explore page's analysis, in a pipeline."""

from pathlib import Path
from typing import Any

import click

from fdr_core import Settings
from fdr_core.analysis import check_streamable
from fdr_core.errors import RefusalError
from fdr_explorer.columns.roles import ColumnChoices
from fdr_explorer.commands import options, terminal
from fdr_explorer.commands.delivery import check_outputs, deliver
from fdr_explorer.export.tables import stream_table, study_table, wide_table
from fdr_explorer.export.writing import format_of
from fdr_explorer.files.options import FileOptions
from fdr_explorer.study.building import load_study, overlay, overlay_roles, refuse_repeats
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import CONJUNCTION_CHOICES, Stream
from fdr_explorer.study.matching import match_features
from fdr_explorer.study.stream import streamed_study
from fdr_explorer.wording.overview import about_matching


@click.command(epilog=options.registry_help())
@click.argument("files", nargs=-1, required=True, metavar="FILE...|-")
@options.READING
@options.COMPARING
@options.CONJUNCTION
@options.WIDE
@options.SETTINGS
@options.flag("--stream", "Read one or more files larger than memory as one family, keeping only small p-values.")
@click.option("--cut", type=float, metavar="P", help="With --stream, keep p up to this (default: the threshold).")
@options.PIPELINE
@options.TABLE_OUTPUT
def run(files: tuple[str, ...], stream: bool, cut: float | None, output: Path | None, **given: Any) -> None:
    """Adjust the p-values in some tables, or in a saved analysis.

    The results go to standard output as CSV; the summary and the notes go to standard error.
    """
    check_outputs([output], files, given)
    if output:
        format_of(output)
    if stream:
        _run_streamed(files, cut, output, given)
        return
    if cut is not None:
        raise RefusalError("--cut needs --stream.")
    computed = load_study(files, given, terminal.memo())
    matched = match_features(computed.comparisons) if given["wide"] else None
    remarks = [about_matching(matched)] if matched and len(matched.comparisons) > 1 else []
    deliver(computed, given, {output: wide_table(computed, matched) if matched else study_table(computed)}, *remarks)


def _run_streamed(files: tuple[str, ...], cut: float | None, output: Path | None, given: dict[str, Any]) -> None:
    refuse_repeats(files)
    if given["all"] or given["wide"] or given["family"] not in (None, "all"):
        raise RefusalError("A stream is one family of tests, so it takes no --all, --wide or --family each.")
    if any(given[name] for name in CONJUNCTION_CHOICES):
        raise RefusalError("A stream is one family of tests, so it cannot say what is real in several comparisons.")
    if given["null"]:
        raise RefusalError("A permutation null cannot be streamed: every statistic is held against all null ones.")
    paths = tuple(map(Path, files))
    file_options, roles = overlay(FileOptions(), given), overlay_roles(ColumnChoices(), given)
    settings = overlay(Settings(), given)
    cut = check_streamable(settings, cut)
    with terminal.progress("Reading") as report:
        computed = ComputedStudy(streamed_study(Stream(paths, cut, report), file_options, roles, settings))
        table = stream_table(computed, cut)
    deliver(computed, given, {output: table}, f"Only the {table.n_rows:,} rows with p ≤ {cut:g} were written.")

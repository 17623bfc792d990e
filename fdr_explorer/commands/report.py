"""`fdr-explorer report`: the Report page's documents."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from fdr_core.errors import RefusalError
from fdr_core.notes import quoted
from fdr_explorer.commands import options, terminal
from fdr_explorer.commands.delivery import check_outputs, deliver
from fdr_explorer.study.building import load_study, overlay
from fdr_explorer.study.choices import LocalFdrChoices
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.local_fdr import reports_fit, require_result


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...|-")
@options.READING
@options.COMPARING
@options.SETTINGS
@options.PIPELINE
@options.REPORTING
@options.flag("--local-fdr", "Also write up the local FDR fit. Any of the flags from here to -o implies this.")
@options.FITTING
@click.option("--fit-column", metavar="C", help="The column to fit, if not the one that the statistic suggests.")
@options.SECOND_THRESHOLD
@click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="OUT",
    help="What to write, by its ending: .html (report), .txt (methods), .bib, .json (summary), .py, .sh, .R, "
    "or .fdrx (the saved analysis). May be repeated.",
)
def report(files: tuple[str, ...], outputs: tuple[Path, ...], **given: Any) -> None:
    """Write up an analysis, or save it. Without -o, print the methods paragraph."""
    # Plotly takes a while to import, which the other commands need not wait for.
    from fdr_explorer.report.documents import DOCUMENTS, Document, document_for, missing_for

    check_outputs(outputs, files, given)
    documents: dict[Path | None, Document] = {} if outputs else {None: DOCUMENTS[".txt"]}
    for output in outputs:
        if (document := document_for(output)) is None:
            raise RefusalError(f"The ending of {quoted(output.name)} names no document. Use {', '.join(DOCUMENTS)}.")
        documents[output] = document
    read = load_study(files, given, terminal.memo())
    study = replace(read.study, local_fdr=_fit_choices(read.study.local_fdr, given))
    computed = ComputedStudy(study, read.memo)
    require_result(computed)
    contents = {path: document.to_bytes(computed) for path, document in documents.items()}
    remarks = dict.fromkeys(remark for output in outputs if (remark := missing_for(output, computed)))
    deliver(computed, given, contents, *remarks, adjustment=computed.has_p_values, fit=reports_fit(computed))


def _fit_choices(saved: LocalFdrChoices, given: dict[str, Any]) -> LocalFdrChoices:
    flags = {name: given.get(name) for name in vars(saved)} | {"threshold": given["local_threshold"]}
    asked = any(value is not None for value in (*flags.values(), given["local_fdr"], given["fit_column"]))
    return overlay(saved, flags | {"reported": asked or None})

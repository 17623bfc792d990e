"""Lists every document that can be made from a study, by its file extension."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from fdr_explorer.report import scripts
from fdr_explorer.report.html_report import html_report
from fdr_explorer.report.summary import summary_json
from fdr_explorer.study import saved
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.local_fdr import reports_fit
from fdr_explorer.study.recount import counts_of
from fdr_explorer.wording.methods_text import methods_text


@dataclass(frozen=True)
class Document:
    mime: str
    make: Callable[[ComputedStudy], str | bytes]

    def to_bytes(self, computed: ComputedStudy) -> bytes:
        content = self.make(computed)
        return content.encode() if isinstance(content, str) else content


def _summary(computed: ComputedStudy) -> str:
    return summary_json(computed, adjustment=computed.has_p_values, fit=reports_fit(computed))[0]


DOCUMENTS = {
    ".html": Document("text/html", html_report),
    ".txt": Document("text/plain", lambda computed: methods_text(computed).plain),
    ".bib": Document("application/x-bibtex", lambda computed: methods_text(computed).bibtex),
    ".json": Document("application/json", _summary),
    ".py": Document("text/x-python", scripts.python_script),
    ".sh": Document("text/x-shellscript", scripts.shell_script),
    ".R": Document("text/plain", scripts.r_lines),
    saved.SUFFIX: Document(
        "application/octet-stream", lambda computed: saved.save_study(computed.as_read(), counts_of(computed))
    ),
}


def document_for(path: Path) -> Document | None:
    """The document that a path's ending names, in upper or lower case."""
    return next((document for ending, document in DOCUMENTS.items() if ending.lower() == path.suffix.lower()), None)


def missing_for(path: Path, computed: ComputedStudy) -> str | None:
    """Return a warning if the document is a shell script that needs the saved analysis in order to run."""
    if path.suffix.lower() != ".sh" or not scripts.needs_saved_study(computed, any_shell=False):
        return None
    name = computed.study.output_name(saved.SUFFIX)
    return f"Flags cannot describe these comparisons, so the command needs the saved analysis, as {name}."

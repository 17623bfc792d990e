"""The About sheet of a workbook: how its results were made, and what each column means."""

from collections.abc import Iterable, Iterator, Sequence

from fdr_core import Analysis, Note
from fdr_explorer.columns.reading import Reading
from fdr_explorer.files.names import read_name
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.decision import Decision
from fdr_explorer.study.local_fdr import fit_of, fittable
from fdr_explorer.study.output_columns import in_order
from fdr_explorer.study.recount import changed_counts
from fdr_explorer.versions import own_version
from fdr_explorer.wording import answer, fit_words, significance, size_words
from fdr_explorer.wording.methods_text import about_tests_counted, fit_paragraph, methods_text

Fact = tuple[str, str]

FROM_THE_FILE = "The input's own adjusted values, unchanged. Here adjusted_p is compared with the threshold."
SIGNIFICANT_ROWS = (
    "The significant rows again, strongest first, with only the main columns. They were adjusted together with all "
    "the others."
)
_MOST_DESCRIBED = 20


def column_meanings(theirs: Sequence[str], our_keys: set[str]) -> Iterator[Fact]:
    """What each column holds. One that comes once per comparison, as KO_adjusted_p does, is described once."""
    yield from ((f"Column {key}", column.meaning) for key, column in in_order(our_keys).items())
    own_adjusted = [name for name in theirs if read_name(name).quantity == "adjusted" and read_name(name).is_plain]
    yield from ((f"Column {name}", FROM_THE_FILE) for name in own_adjusted[:_MOST_DESCRIBED])
    yield "Other columns", "Those of the input, unchanged."


def _notes(notes: Iterable[Note]) -> Iterator[Fact]:
    titles = {"critical": "DO NOT REPORT YET", "warning": "Warning", "info": "Note"}
    return ((titles[note.severity], note.text) for note in answer.collapsed(notes))


def _rule(decision: Decision) -> list[Fact]:
    return [
        ("Rule", significance.in_columns(decision)),
        ("Method", decision.method.label),
        ("Threshold", f"{decision.threshold:g}"),
        *significance.minimum_as_set(decision).items(),
    ]


def about_analysis(reading: Reading, analysis: Analysis) -> list[Fact]:
    decision = Decision.of(analysis.group_results, [reading])
    return [("Meaning", " ".join(significance.control(decision))), *_rule(decision), *_notes(analysis.notes)]


def _provenance(computed: ComputedStudy) -> list[Fact]:
    return [
        *(("Input", name) for name in computed.study.file_names.values()),
        ("Made with", f"FDR Explorer {own_version()}"),
    ]


def about_study(computed: ComputedStudy) -> list[Fact]:
    scope = answer.scope(computed.decision)
    meaning = [scope, *size_words.about_study(computed)] if scope else answer.explanation(computed.comparisons[0])
    return [
        ("Result", answer.headline(computed.decision)),
        ("Meaning", " ".join(meaning)),
        *_rule(computed.decision),
        ("Tests counted", about_tests_counted(computed)),
        *(("Standard errors", sentence) for sentence in ([] if scope else size_words.about_all_errors(computed))),
        *_notes((*changed_counts(computed), *computed.notes)),
        ("Methods paragraph", methods_text(computed).paragraph),
        *_provenance(computed),
    ]


def about_fits(computed: ComputedStudy) -> list[Fact]:
    choices, fits = computed.study.local_fdr, {c: fit_of(c) for c in fittable(computed)}
    headlines = [answer.in_group(c.name, fit_words.headline(fit, choices.threshold)) for c, fit in fits.items()]
    return [
        *(("Result", sentence) for sentence in headlines[:_MOST_DESCRIBED]),
        ("Rule", f"A test is significant if local_fdr < {choices.threshold:g}."),
        ("Method", fit_paragraph(computed)),
        ("Threshold", f"A local FDR under {choices.threshold:g}"),
        *_notes((*changed_counts(computed), *(note for fit in fits.values() for note in fit.notes))),
        *_provenance(computed),
    ]

"""The About sheet of a workbook: how its results were made, and what each column means."""

from collections.abc import Iterable, Iterator, Sequence

from fdr_core import Analysis, Note
from fdr_explorer.columns.reading import Reading
from fdr_explorer.files.names import read_name
from fdr_explorer.study.local_fdr import fit_of, fittable
from fdr_explorer.study.results import Results
from fdr_explorer.versions import own_version
from fdr_explorer.wording import answer, fit_words, size_words
from fdr_explorer.wording.methods_text import about_tests_counted, fit_paragraph, methods_text
from fdr_explorer.wording.significance import Significance

Fact = tuple[str, str]

MEANINGS = {
    "selected": "Whether the test is significant.",
    "adjusted_p": "Decides: a test is significant only if this is at or under the threshold. Report this one.",
    "raw_p": "The unadjusted p-value, as read from the input or computed from its statistics.",
    "z": "The normal score that the p-value implies, signed by the effect.",
    "rank": "The test's position, with 1 for the strongest.",
    "fdr": "Does not decide. The estimated share of false findings among results at least this strong.",
    "fdr_lower_bound": (
        "Does not decide. The least chance that this one test is a false finding, at the prior odds. It can exceed the "
        "FDR, which is an average over the whole list, with its much stronger tests."
    ),
    "q_value": "π0 times the Benjamini-Hochberg adjusted p-value. It decides only with the method q-value.",
    "neg_log10_p": "−log10 of the p-value, which is right also where that is too small to be written.",
    "neg_log10_adjusted_p": "The same for the adjusted p-value.",
    "aggregate_p": "The p-value of the test's gene: the Simes combination of the p-values of all its tests.",
    "aggregate_adjusted_p": "Decides for the gene: that p-value, adjusted over the genes. Report this one for a gene.",
    "aggregate_selected": "Whether the test's gene is significant. It is the same in all rows of a gene.",
    "neg_log10_aggregate_p": "−log10 of the gene's p-value.",
    "neg_log10_aggregate_adjusted_p": "−log10 of the gene's adjusted p-value.",
    "weight": "What the p-value was divided by before the adjustment. The mean is 1.",
    "tested_p": "The p-value for an effect beyond the minimum. It was adjusted in place of the raw one.",
    "effect_low": "The lower end of an interval that allows for selection bias; for a ratio, as its log2.",
    "effect_high": "The upper end of that interval.",
    "shrunken_effect": "The effect to expect in a repeat; for a ratio, as its log2.",
    "false_sign_rate": "The probability that the true effect is zero or goes the other way.",
    "s_value": "The mean false sign rate of all tests with one as small.",
    "conjunction_p": "The p-value for being real in at least the chosen number of comparisons.",
    "conjunction_adjusted_p": "That p-value, adjusted over the features. It decides this list.",
    "conjunction_direction": "The direction in which the feature is shown to be real in that many comparisons.",
    "conjunction_selected": "Whether the feature is shown to be real in that many comparisons.",
    "direction": "How the feature goes in the comparisons in which it is significant: up, down or opposite.",
    "recalibrated_p": "The p-value under the fitted null.",
    "local_fdr": "Decides: the probability that a test of exactly this strength is null.",
    "tail_fdr": "Does not decide. The share of nulls among all tests at least this strong.",
    "fndr": "The share of real effects among the weaker tests.",
}
FROM_THE_FILE = "The input's own adjusted values, unchanged. Here adjusted_p is compared with the threshold."
SIGNIFICANT_ROWS = (
    "The significant rows again, strongest first, with only the main columns. They were adjusted together with all "
    "the others."
)
_MOST_DESCRIBED = 20


def column_meanings(theirs: Sequence[str], ours: Sequence[str]) -> Iterator[Fact]:
    """What each column holds. One that comes once per comparison, as KO_adjusted_p does, is described once."""
    used = {max((key for key in MEANINGS if name == key or name.endswith(f"_{key}")), key=len) for name in ours}
    yield from ((f"Column {key}", meaning) for key, meaning in MEANINGS.items() if key in used)
    own_adjusted = [name for name in theirs if read_name(name).quantity == "adjusted" and read_name(name).is_plain]
    yield from ((f"Column {name}", FROM_THE_FILE) for name in own_adjusted[:_MOST_DESCRIBED])
    yield "Other columns", "Those of the input, unchanged."


def _notes(notes: Iterable[Note]) -> Iterator[Fact]:
    titles = {"critical": "DO NOT REPORT YET", "warning": "Warning", "info": "Note"}
    return ((titles[note.severity], note.text) for note in answer.collapsed(notes))


def _rule(significance: Significance) -> list[Fact]:
    settings, method = significance.settings, significance.method
    return [
        ("Rule", significance.in_columns),
        ("Method", method.label),
        ("Threshold", f"{settings.threshold:g}"),
        *[("Minimum effect", significance.minimum_as_set)] * bool(settings.min_effect),
    ]


def about_analysis(reading: Reading, analysis: Analysis) -> list[Fact]:
    significance = Significance.of_analysis(reading, analysis)
    return [("Meaning", " ".join(significance.control)), *_rule(significance), *_notes(analysis.notes)]


def _provenance(results: Results) -> list[Fact]:
    return [
        *(("Input", name) for name in results.study.file_names.values()),
        ("Made with", f"FDR Explorer {own_version()}"),
    ]


def about_study(results: Results) -> list[Fact]:
    scope = answer.scope(results)
    meaning = [scope, *size_words.about_study(results)] if scope else answer.explanation(results.comparisons[0])
    return [
        ("Result", answer.headline(results)),
        ("Meaning", " ".join(meaning)),
        *_rule(Significance.of_study(results)),
        ("Tests counted", about_tests_counted(results)),
        *(("Standard errors", sentence) for sentence in ([] if scope else size_words.about_all_errors(results))),
        *_notes(results.notes),
        ("Methods paragraph", methods_text(results).paragraph),
        *_provenance(results),
    ]


def about_fits(results: Results) -> list[Fact]:
    choices, fits = results.study.local_fdr, {c: fit_of(c) for c in fittable(results)}
    headlines = [answer.in_group(c.name, fit_words.headline(fit, choices.threshold)) for c, fit in fits.items()]
    return [
        *(("Result", sentence) for sentence in headlines[:_MOST_DESCRIBED]),
        ("Rule", f"A test is significant if local_fdr < {choices.threshold:g}."),
        ("Method", fit_paragraph(results)),
        ("Threshold", f"A local FDR under {choices.threshold:g}"),
        *_notes(note for fit in fits.values() for note in fit.notes),
        *_provenance(results),
    ]

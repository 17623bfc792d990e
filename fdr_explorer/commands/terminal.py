"""The summaries, notes, hints and progress that the commands print to standard error."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import click

from fdr_core import Note
from fdr_core.arrays import Progress
from fdr_core.notes import Affects, affecting, by_urgency, quoted
from fdr_explorer.columns.evidence.identifiers import stacking_column
from fdr_explorer.files.table import Table
from fdr_explorer.report.shell import shell_word, suits_every_shell
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Input
from fdr_explorer.study.genes import genes_on_offer
from fdr_explorer.study.local_fdr import fit_of, fittable, statistics_of
from fdr_explorer.study.memo import Memo
from fdr_explorer.study.overlap import real_in_several
from fdr_explorer.study.recount import changed_counts
from fdr_explorer.study.selection import covariate_on_offer, df_would_help
from fdr_explorer.wording import answer, fit_words, size_words
from fdr_explorer.wording.overview import conjunction_sentences

_PATIENCE_SECONDS = 0.5
_LISTED = 20
_LONGEST_NAME = 300
_IN_TOTAL = " The FDR is then controlled within each; for their total, add --family all."


def say(*lines: str) -> None:
    for line in lines:
        click.echo(line, err=True)


def say_notes(notes: Iterable[Note]) -> None:
    say(*map(str, answer.collapsed(notes)))


def memo() -> Memo:
    """Return a cache for results that shows on the terminal which calculation is running."""
    return Memo(lambda working: progress(working, at_once=True))


def _say_read(computed: ComputedStudy, understood: Callable[[Input], str]) -> None:
    inputs = computed.study.inputs
    for source in inputs[:_LISTED]:
        say(answer.in_group(computed.name_of(source, None) if inputs[1:] else None, f"Read {understood(source)}."))
    _say_more(len(inputs))


def _say_more(count: int) -> None:
    if count > _LISTED:
        say(f"  … and {count - _LISTED:,} more; --summary lists all.")


def _say_analysis(computed: ComputedStudy) -> None:
    _say_read(computed, lambda source: answer.understood(computed.reading(source), computed.study.settings))
    say(answer.headline(computed.decision))
    if scope := answer.scope(computed.decision):
        listed = computed.comparisons
        if len(listed) > _LISTED:
            n_with_any = sum(c.result.n_selected > 0 for c in listed)
            scope += f" There are significant tests in {n_with_any:,} of them, and these have the most:"
            listed.sort(key=lambda c: -c.result.n_selected)
        say(scope)
        for c in listed[:_LISTED]:
            say(f"  {quoted(c.name)}: {answer.count_in_brief(c.decision)}, π0 = {c.result.pi0.value:.3g}")
        _say_more(len(listed))
        say(*size_words.about_study(computed))
    else:
        only = computed.comparisons[0]
        say(" ".join(answer.explanation(only)), *answer.cautions(only), *size_words.about_sizes(only))
    if real := real_in_several(computed):
        say(*conjunction_sentences(computed, real))
    # A terminal has no Diagnose page, so it also names the faults of the histogram.
    say_notes(affecting(answer.results_in_use(computed.study.settings) | Affects.HISTOGRAM, computed.notes))
    say(*(f"Hint: {hint}" for hint in dict.fromkeys(hints(computed))))


def _say_fits(computed: ComputedStudy) -> None:
    choices, notes = computed.study.local_fdr, list[Note]()
    _say_read(computed, lambda source: fit_words.understood(computed.reading(source), statistics_of(computed, source)))
    comparisons = fittable(computed)
    for number, comparison in enumerate(comparisons):
        fit = fit_of(comparison)
        notes += fit.notes
        if number >= _LISTED:
            continue
        say(answer.in_group(comparison.name, fit_words.headline(fit, choices.threshold)))
        say(fit_words.about_the_null(fit, choices.design_df))
        for row in fit_words.estimate_rows(comparison):
            say(f"  {row.pop('Fit')}: " + "; ".join(f"{name}: {value}" for name, value in row.items()))
    _say_more(len(comparisons))
    say_notes(by_urgency(notes))


@contextmanager
def progress(label: str, *, at_once: bool = False) -> Iterator[Progress]:
    """Show a percentage on the terminal once the work has taken a while, and erase it afterwards."""
    started, visible = time.monotonic(), sys.stderr.isatty()

    def show(text: str) -> None:
        if visible:
            click.echo(f"\r{text:<40}\r", err=True, nl=False)

    def report(share: float) -> None:
        if time.monotonic() - started > _PATIENCE_SECONDS:
            show(f"{label} {share:.0%}")

    if at_once:
        show(f"{label}…")
    try:
        yield report
    finally:
        show("")


def say_outcome(computed: ComputedStudy, *, adjustment: bool = True, fit: bool = False) -> None:
    """Print the summary and notes of the adjustment, of the local FDR fit, or of both."""
    if adjustment:
        _say_analysis(computed)
    if fit:
        _say_fits(computed)
    say_notes(changed_counts(computed))


def hints(computed: ComputedStudy) -> Iterator[str]:
    """Yield hints on flags that would fix a problem in the notes, or otherwise improve the analysis."""
    codes = {note.code for note in computed.notes}
    if computed.study.inputs[0].file.stream:
        return
    offered = genes_on_offer(computed)
    if len(columns := {_column(computed.table(source), index) for source, index in offered.items()}) == 1:
        yield f"--aggregate {columns.pop()} controls the error rate over genes or proteins, if you report those."
    for comparison in computed.comparisons[:_LISTED]:
        tests, result, reading = computed.sorted_tests(comparison.source), comparison.result, comparison.reading
        if tests.can_match(result) and result.cuts_by_p and result.settings.n_tests is None and result.size:
            yield "--match-file counts the tests as the file does."
        if "low_information" in codes and (low := tests.low_information(result.raw, result.settings.n_tests)):
            yield f"--keep {_column(reading.table, low[0], f'>={low[1].cut:g}')} leaves out the weakest rows."
        if result.method.takes_weights and (index := covariate_on_offer(comparison)) is not None:
            yield f"--covariate {_column(reading.table, index)} learns weights, which often find more."
        if result.settings.df is None and df_would_help(comparison):
            yield (
                "--df N makes the claims about effect sizes exact, if these are ordinary t-tests. N is the number of "
                "samples less 2: 4 for 3 against 3."
                + (" Give that of the largest comparison." if len(computed.comparisons) > 1 else "")
            )
        if reading.tests.passed_over:
            yield f"--all takes every comparison.{_IN_TOTAL}"
        if reading.table.blocks:
            yield f"--all analyses each block apart.{_IN_TOTAL}"
        elif (
            "stacked" in codes
            and not reading.groups
            and (stack := stacking_column(reading.table, reading.identifier)) is not None
        ):
            yield f"--group {_column(reading.table, stack)} analyses each group apart.{_IN_TOTAL}"


def _column(table: Table, index: int, rule: str = "") -> str:
    """A column as one word of a command in any shell: its name if that is safe, and otherwise its position."""
    name, position = table.labels[index], str(index + 1)
    if len(name) > _LONGEST_NAME or not suits_every_shell(name):
        # A leading zero keeps a position from being taken for the column of that name.
        name = f"0{position}" if position in table.names else position
    return shell_word(name + rule)

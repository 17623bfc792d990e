"""The sentences that state the main result: how many tests are significant, and what that guarantees."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from fdr_core import Settings
from fdr_core.adjustment import METHODS
from fdr_core.analysis import GroupResult, summarize
from fdr_core.notes import NOTE_KINDS, Affects, Note, counted, quoted
from fdr_core.pi0 import ESTIMATORS
from fdr_core.zvalues import SCALES
from fdr_explorer.columns.reading import Reading
from fdr_explorer.columns.roles import SIDE_ROLES
from fdr_explorer.formatting import from_log10, probability
from fdr_explorer.study.results import Comparison, Results
from fdr_explorer.study.selection import directions
from fdr_explorer.wording import gene_words, size_words
from fdr_explorer.wording.significance import Significance, noun

_NOTES_OF_A_KIND = 3


def doubt(notes: tuple[Note, ...]) -> str | None:
    """Why the result should not be reported, if it should not."""
    reasons = dict.fromkeys(NOTE_KINDS[n.code].reason for n in notes if n.severity == "critical")
    return " and ".join(reasons) or None


def results_in_use(settings: Settings) -> Affects:
    """Return the kinds of result that these settings produce. Only notes that affect them are shown with the answer."""
    shown = Affects.ROWS | Affects.NAMES | Affects.SIGNIFICANCE | Affects.EFFECTS
    if settings.pi0 != 1 or METHODS[settings.method].uses_pi0:
        shown |= Affects.PI0
    return shown | Affects.SHRINKAGE if settings.shrink else shown


def in_group(group: str | None, sentence: str) -> str:
    return sentence if group is None else f"In {quoted(group, 40)}: {sentence}"


def hedged(comparison: Comparison, sentence: str) -> str:
    """Prefix a sentence with the comparison's name, if it has one, and with a warning if it cannot be trusted."""
    if not comparison.result.trusted:
        sentence = f"No reliable answer yet. As the list stands: {sentence}"
    return in_group(comparison.name, sentence)


@dataclass(frozen=True, kw_only=True)
class Counts:
    """The numbers that the headline states."""

    n_significant: int
    n_tests: int
    directions: tuple[int, int] | None = None
    """How many significant tests go up and how many down, if there is one comparison and it has directions."""
    genes: tuple[int, int] | None = None
    """The number of significant genes and of all genes, if the analysis counts by gene."""
    n_comparisons: int = 1

    @classmethod
    def of(cls, results: Results) -> "Counts":
        groups = results.group_results
        return cls(
            n_significant=sum(group.n_selected for group in groups),
            n_tests=sum(group.n_tests for group in groups),
            directions=directions(results.comparisons[0]) if len(groups) == 1 else None,
            genes=gene_words.gene_counts(*groups) if results.is_aggregated else None,
            n_comparisons=len(groups),
        )


def headline(results: Results) -> str:
    significance = replace(Significance.of_study(results), trusted=not doubt(results.notes))
    return unreliable(results) + count_sentence(Counts.of(results), significance)


def unreliable(results: Results) -> str:
    """Return the warning that goes before the count if a critical note applies, and otherwise an empty string."""
    if not (reason := doubt(results.notes)):
        return ""
    groups = results.group_results
    n_doubted = sum(not group.trusted for group in groups)
    some = f"in {n_doubted:,} of the {noun(results)}s, " * (n_doubted < len(groups))
    return f"No reliable answer yet: {some}{reason}. "


def count_sentence(counts: Counts, significance: Significance) -> str:
    """Say how many tests are significant and at which error rate. It names no rate that is not controlled."""
    n_found, n_all = counts.genes or (counts.n_significant, counts.n_tests)
    count = f"{n_found:,} of {counted(n_all, significance.gene or 'test')}"
    if counts.n_comparisons > 1:
        count += f" in {counts.n_comparisons:,} {significance.kind}s"
    if not significance.trusted:
        return f"As it stands, {count} would pass."
    sentence = f"{count} {'is' if 1 in (n_found, n_all) else 'are'} {significance.verdict}"
    if counts.genes and n_found:
        sentence += f". {'It holds' if n_found == 1 else 'They hold'} "
        sentence += counted(counts.n_significant, "significant test")
    if not (counts.directions and any(counts.directions)):
        return f"{sentence}."
    n_up, n_down = counts.directions
    n_neither = counts.n_significant - n_up - n_down
    return f"{sentence}: {n_up:,} up, {n_down:,} down{f', {n_neither:,} with no direction' * bool(n_neither)}."


def families(results: Results) -> str:
    """Which of a study's comparisons were adjusted together."""
    kind = noun(results)
    return f"All {kind}s are one family" if results.is_pooled else f"Each {kind} is its own family"


def scope(results: Results) -> str | None:
    """Which tests were adjusted together and what that controls, where a study has several comparisons."""
    if len(results.group_results) == 1:
        return None
    return " ".join((f"{families(results)}.", *Significance.of_study(results).control))


def count_by_rule(comparison: Comparison) -> str:
    """Give a comparison's count with the meaning of its minimum effect, such as "91 significantly above 2-fold"."""
    count, minimum = comparison.result.n_selected, Significance.of(comparison).minimum
    if comparison.result.settings.tested_effect:
        return f"{count:,} significantly above {minimum}"
    return f"{count:,} significant and estimated above {minimum} (the usual filter)"


def count_in_one(comparison: Comparison) -> str:
    """Say how many tests, or genes, are significant in one of several comparisons."""
    result, gene = comparison.result, Significance.of(comparison).gene
    n_found = gene_words.gene_counts(result)[0] if gene else result.n_selected
    count = f"has {n_found:,} of these {gene or 'test'}s"
    found = None if gene else directions(comparison)
    return f"{count}: {found[0]:,} up, {found[1]:,} down." if found and any(found) else f"{count}."


def qualifications(comparison: Comparison) -> list[str]:
    """The sentences that must stay in sight under the headline: whatever weakens its claim, or explains its count."""
    result, significance = comparison.result, Significance.of(comparison)
    sentences = []
    if significance.trusted and result.settings.filtered_effect:
        sentences.append(significance.after_filter)
    elif significance.trusted and significance.is_pooled and not significance.holds_for_subsets:
        sentences.append(f"The FDR is not controlled within one {significance.kind}.")
    if significance.trusted and significance.is_approximate:
        sentences.append(f"The FDR is approximate, since it rests on π0 = {result.pi0.value:.3g}.")
    elif result.method.uses_pi0 and result.pi0.value == 1:
        sentences.append(
            "At π0 = 1, q-values are Benjamini-Hochberg's adjusted p-values. Estimate π0 to gain from them."
        )
    none_found = _cutoff(result) if result.log10_p_cut is None and not result.n_passing else ()
    return [*sentences, *_partial(result), *size_words.about_weights(comparison), *none_found]


def explanation(comparison: Comparison, *, with_bounds: bool = True) -> list[str]:
    """Sentences on one comparison: the error rate that is controlled, the p-value cutoff and π0.

    `with_bounds` adds how many of the tests that a filter on the effects keeps are surely real.
    """
    result, sentences = comparison.result, Significance.of(comparison).control
    if len(comparison.results.group_results) > 1:  # The headline gives the directions of a single comparison only.
        sentences[:0] = size_words.up_and_down(comparison)
    if with_bounds and result.settings.filtered_effect and (bounds := size_words.about_filter(comparison)):
        sentences.append(bounds)
    return [*sentences, *_partial(result), *size_words.about_weights(comparison), *_cutoff(result), *_pi0(result)]


def _partial(result: GroupResult) -> Iterator[str]:
    if result.n_listed < result.n_tests:
        more = ", though more may be significant in the full table" if result.n_selected == result.n_listed else ""
        yield f"The list holds {result.n_listed:,} of the tests; the others count as p = 1{more}."


def _cutoff(result: GroupResult) -> Iterator[str]:
    if not result.size:
        yield "There are no p-values."
    elif result.log10_p_cut is not None and result.cuts_by_p:
        yield f"The p-value cutoff is {from_log10(result.log10_p_cut)}."
    elif not result.n_passing:
        yield f"No test is significant: the smallest adjusted p-value is {probability(result.adjusted.min())}."


def _pi0(result: GroupResult) -> list[str]:
    """Return sentences on the proportion of true nulls (π0) that was used, and on which results it changes."""
    pi0, threshold = result.pi0, result.settings.threshold
    by_q = f"{counted(result.n_selected_by_q(pi0.value), 'test has', 'tests have')} q ≤ {threshold:g}"
    if result.method.adapt:
        own = f"The method makes its own estimate of the share of nulls, here {result.adjustment.own_pi0:.3g}."
        return [own, f"Your π0 = {pi0.value:.3g} enters only the q-values; {by_q}."] if pi0.value < 1 else [own]
    if pi0.method == "fixed":
        used = f"The share of nulls is fixed at π0 = {pi0.value:.3g}."
    elif pi0.fell_back:
        used = "The share of nulls could not be estimated, so π0 = 1."
    else:
        used = f"{ESTIMATORS[pi0.method].name} puts the share of nulls at π0 = {pi0.value:.3g}."
    if result.method.uses_pi0:
        return [used, f"At π0 = 1, {result.n_selected_by_q(1.0):,} would be significant."] if pi0.value < 1 else [used]
    if result.aggregation:
        return [used, "It lowers the single tests' FDR estimates and q-values, and decides nothing."] * (pi0.value < 1)
    lowers = f"It lowers the FDR estimates and q-values, not the adjusted p-values; {by_q}."
    return [used, lowers] if pi0.value < 1 else [used]


def cautions(result: GroupResult) -> list[str]:
    """Say so if a significant test has an FDR estimate above the threshold (Murray and Blume 2021)."""
    n_above = summarize(result).n_fdr_above_threshold
    if not n_above or not result.trusted or result.settings.filtered_effect or result.aggregation:
        return []
    have = counted(n_above, "significant test has", "significant tests have")
    threshold = result.settings.threshold
    return [
        f"{have} an FDR estimate above {threshold:g}: the error rate is controlled for the list, not for each test."
    ]


def collapsed(notes: Iterable[Note]) -> list[Note]:
    """Shorten a list of notes: where many are of one kind, keep the first and say how many others there are."""
    by_code: dict[str, list[Note]] = {}
    for note in notes:
        by_code.setdefault(note.code, []).append(note)
    shown = []
    for alike in by_code.values():
        more = f"{alike[0].advice} {counted(len(alike) - 1, 'other has', 'others have')} such a note too."
        shown += alike if len(alike) <= _NOTES_OF_A_KIND else [replace(alike[0], advice=more.strip())]
    return shown


def understood(reading: Reading, settings: Settings) -> str:
    """Return a phrase that says which columns were read as what, such as "p-values from 'pval'"."""
    labels, tests = reading.table.labels, reading.tests
    parts = [f"{'statistics' if tests.n_null else SCALES[tests.scale]} from {quoted(labels[tests.column])}"]
    for role in (role for role in SIDE_ROLES if role.serves != "plots"):
        if (index := reading.columns[role.key]) is not None and (role.serves != "sizes" or settings.uses_errors):
            parts.append(f"{role.label.lower()} from {quoted(labels[index])}")
    return (f"{reading.tool.name} results, with " if reading.tool else "") + ", ".join(parts)

"""The sentences that state the main result: how many tests are significant, and what that guarantees."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from fdr_core import Settings
from fdr_core.adjustment import METHODS
from fdr_core.analysis import GroupResult, summarize
from fdr_core.notes import NOTE_KINDS, Affects, Note, counted, quoted
from fdr_core.pi0 import ESTIMATORS
from fdr_core.zvalues import SCALES
from fdr_explorer.columns.reading import Reading
from fdr_explorer.columns.roles import SIDE_ROLES
from fdr_explorer.formatting import from_log10, probability
from fdr_explorer.study.computed import Comparison, ComputedStudy
from fdr_explorer.study.decision import Counts, Decision
from fdr_explorer.wording import significance, size_words

_NOTES_OF_A_KIND = 3


def doubt(decision: Decision) -> str:
    """Why the result should not be reported; empty if it may be."""
    return " and ".join(dict.fromkeys(NOTE_KINDS[note.code].reason for note in decision.doubts))


def faulty_family(decision: Decision) -> str:
    """Why a list without a fault of its own cannot be trusted."""
    return f"it is adjusted together with a {decision.kind} in which {doubt(decision)}"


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
    decision = comparison.decision
    if decision.n_faulty:
        sentence = f"No reliable answer yet. As the list stands: {sentence}"
    elif not decision.trusted:
        sentence = f"No reliable answer yet, since {faulty_family(decision)}. As it stands: {sentence}"
    return in_group(comparison.name, sentence)


def headline(decision: Decision, counts: Counts | None = None) -> str:
    """Say how many tests are significant and at which error rate. It names no rate that is not controlled."""
    counts, n_lists = counts or decision.counts, len(decision.group_results)
    count = f"{counts.n_found:,} of {counted(counts.n_units, decision.unit)}"
    if decision.is_several:
        count += f" in {n_lists:,} {decision.kind}s"
    if not decision.trusted:
        some = f"in {decision.n_faulty:,} of the {decision.kind}s, " if decision.n_faulty < n_lists else ""
        return f"No reliable answer yet: {some}{doubt(decision)}. As it stands, {count} would pass."
    sentence = f"{count} {'is' if 1 in (counts.n_found, counts.n_units) else 'are'} {significance.verdict(decision)}"
    if decision.gene and counts.n_found:
        sentence += f". {'It holds' if counts.n_found == 1 else 'They hold'} "
        sentence += counted(counts.n_significant, "significant test")
    if counts.directions and any(counts.directions):
        sentence += f": {counts.directions[0]:,} up, {counts.directions[1]:,} down"
        if n_neither := counts.n_significant - sum(counts.directions):
            sentence += f", {n_neither:,} with no direction"
    return f"{sentence}."


def headlines(computed: ComputedStudy, thresholds: tuple[float, ...]) -> list[str]:
    """Return the headline that each threshold would give or, if that is not known, a sentence with no count."""
    now = computed.decision
    decisions = [now.supposing(threshold=threshold) for threshold in thresholds]
    if now.can_sweep:
        return list(map(headline, decisions, now.counts_at(thresholds)))
    return [
        headline(now) if other.threshold == now.threshold else f"Let go to count at {significance.level(other)}."
        for other in decisions
    ]


def families(decision: Decision) -> str:
    """Which of a study's comparisons were adjusted together."""
    return f"All {decision.kind}s are one family" if decision.is_pooled else f"Each {decision.kind} is its own family"


def scope(decision: Decision) -> str | None:
    """Which tests were adjusted together and what that controls, where a study has several comparisons."""
    return " ".join((f"{families(decision)}.", *significance.control(decision))) if decision.is_several else None


def count_by_rule(decision: Decision) -> str:
    """Give a comparison's count with the meaning of its minimum effect, such as "91 significantly above 2-fold"."""
    count, minimum = decision.counts.n_significant, significance.minimum(decision)
    if decision.filters:
        return f"{count:,} significant and estimated above {minimum} (the usual filter)"
    return f"{count:,} significantly above {minimum}"


def count_in_one(decision: Decision) -> str:
    """Say how many tests, or genes, are significant in one of several comparisons."""
    count, found = f"has {decision.counts.n_found:,} of these {decision.unit}s", decision.counts.directions
    return (
        f"{count}: {found[0]:,} up, {found[1]:,} down." if found and any(found) and not decision.gene else f"{count}."
    )


def count_in_brief(decision: Decision) -> str:
    """A comparison's count for a list, such as "12 of 300"."""
    counts = decision.counts
    tests = f"{counts.n_significant:,} of {counts.n_tests:,}"
    return (
        f"{counts.n_found:,} of {counted(counts.n_units, decision.gene)} and {tests} tests" if decision.gene else tests
    )


def qualifications(comparison: Comparison) -> list[str]:
    """The sentences that must stay in sight under the headline: whatever weakens its claim, or explains its count."""
    result, decision, sentences = comparison.result, comparison.decision, []
    if decision.trusted and decision.filters:
        sentences.append(significance.after_filter(decision))
    elif decision.trusted and decision.is_pooled and not decision.holds_for_subsets:
        sentences.append(f"The FDR is not controlled within one {decision.kind}.")
    if decision.trusted and decision.is_approximate:
        sentences.append(f"The FDR is approximate, since it rests on π0 = {result.pi0.value:.3g}.")
    elif decision.method.uses_pi0 and result.pi0.value == 1:
        sentences.append(
            "At π0 = 1, q-values are Benjamini-Hochberg's adjusted p-values. Estimate π0 to gain from them."
        )
    none_found = () if decision.n_passing else _cutoff(comparison)
    return [*sentences, *_partial(result), *size_words.about_weights(comparison), *none_found]


def explanation(comparison: Comparison, *, with_bounds: bool = True) -> list[str]:
    """Sentences on one comparison: the error rate that is controlled, the p-value cutoff and π0.

    `with_bounds` adds how many of the tests that a filter on the effects keeps are surely real.
    """
    result, sentences = comparison.result, significance.control(comparison.decision)
    if comparison.computed.decision.is_several:  # The headline gives the directions of a single comparison only.
        sentences[:0] = size_words.up_and_down(comparison.decision)
    if with_bounds and (bounds := size_words.about_filter(comparison)):
        sentences.append(bounds)
    return [
        *sentences,
        *_partial(result),
        *size_words.about_weights(comparison),
        *_cutoff(comparison),
        *_pi0(comparison),
    ]


def _partial(result: GroupResult) -> Iterator[str]:
    if result.n_listed < result.n_tests:
        more = ", though more may be significant in the full table" if result.n_selected == result.n_listed else ""
        yield f"The list holds {result.n_listed:,} of the tests; the others count as p = 1{more}."


def _cutoff(comparison: Comparison) -> Iterator[str]:
    result, log10_cutoff = comparison.result, comparison.decision.log10_cutoff
    if not result.size:
        yield "There are no p-values."
    elif log10_cutoff is not None:
        yield f"The p-value cutoff is {from_log10(log10_cutoff)}."
    elif not result.n_passing:
        yield f"No test is significant: the smallest adjusted p-value is {probability(result.adjusted.min())}."


def _pi0(comparison: Comparison) -> list[str]:
    """Return sentences on the proportion of true nulls (π0) that was used, and on which results it changes."""
    result, pi0, threshold = comparison.result, comparison.result.pi0, comparison.decision.threshold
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
    if comparison.decision.gene:
        lowers = "It lowers the single tests' FDR estimates and q-values, and decides nothing."
        return [used, lowers] if pi0.value < 1 else []
    lowers = f"It lowers the FDR estimates and q-values, not the adjusted p-values; {by_q}."
    return [used, lowers] if pi0.value < 1 else [used]


def cautions(comparison: Comparison) -> list[str]:
    """Say so if a significant test has an FDR estimate above the threshold (Murray and Blume 2021)."""
    decision, threshold = comparison.decision, comparison.decision.threshold
    if not (
        decision.trusted and decision.rank_decides and (n_above := summarize(comparison.result).n_fdr_above_threshold)
    ):
        return []
    have = counted(n_above, "significant test has", "significant tests have")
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

"""The sentences that explain why one test is, or is not, significant."""

from collections.abc import Iterator

import numpy as np

from fdr_core.adjustment import is_selected
from fdr_core.analysis import GroupResult, place_that_sets
from fdr_core.notes import quoted
from fdr_explorer.columns.reading import Reading
from fdr_explorer.formatting import beside_limit, from_log10, probability
from fdr_explorer.study.computed import Comparison
from fdr_explorer.wording import gene_words, significance


def _name(reading: Reading, result: GroupResult, place: int) -> str:
    return quoted(reading.feature_names(result.rows[[place]])[0], 60)


def headline(comparison: Comparison, place: int) -> str:
    """Say whether a test is significant. Where that cannot be trusted, it says only whether the test would pass."""
    result, decision, name = comparison.result, comparison.decision, _name(comparison.reading, comparison.result, place)
    yes, no = ("is significant", "is not significant") if decision.trusted else ("would pass", "would not pass")
    adjusted = f"its adjusted p-value, {beside_limit(result.at([place]).log10_adjusted[0], decision.threshold)[0]},"
    if result.selected[place]:
        return f"{name} {yes}: {adjusted} is within {decision.threshold:g}."
    if decision.filters and place < decision.n_passing:
        return (
            f"{name} {no}: {adjusted} is within {decision.threshold:g}, but the filter asks for an estimated effect "
            f"of more than {significance.minimum(decision)}."
        )
    return f"{name} {no}: {adjusted} is above {decision.threshold:g}."


def _before_ranking(comparison: Comparison, place: int) -> Iterator[str]:
    """How a minimum effect and a weight changed a test's p-value before it was ranked."""
    result, at = comparison.result, np.array([place])
    if comparison.decision.tests_minimum:
        tested = from_log10(result.at(at).log10_tested_p[0])
        yield f"Its p-value for {significance.claim(comparison.decision)} is {tested}."
    if comparison.decision.is_weighted:
        weight = float(result.at(at).weight[0])
        does = "so it can never be significant" if not weight else "where the average is 1"
        yield f"Its weight is {weight:.3g}, {does}."


def reasons(comparison: Comparison, place: int) -> list[str]:
    reading, result = comparison.reading, comparison.result
    if not comparison.decision.passes_by_rank:
        return [*_before_ranking(comparison, place), *gene_words.reasons(comparison, place)]
    test, method, ranked = result.at([place]), result.method, comparison.decision.deciding_p.formula
    first, last = (int(test.ranks(ties)[0]) for ties in ("min", "max"))
    # Tied p-values get the same decision, at the rank at which the procedure first reaches them.
    rank = first if method.step == "down" else last
    critical = float(result.critical_p(np.array([float(rank)]))[0])
    meets, selected = (
        bool(is_selected(test.ranked_p, critical)[0]),
        place < result.n_passing,
    )
    own, asked = beside_limit(test.log10_ranked_p[0], critical)
    standing = f"It ranks {rank:,}" if first == last else f"It ties for ranks {first:,} to {last:,}"
    sentences = [
        *_before_ranking(comparison, place),
        f"{standing} of {result.family_size:,}. At that rank, {method.label} requires {ranked} ≤ {asked}, "
        f"and it has {own if test.ranked_p[0] <= 1 else 'over 1'}.",
    ]
    if selected and not meets:
        sentences.append("It misses that cutoff, but a weaker test meets its own, so every stronger test passes too.")
    elif meets and not selected:
        sentences.append("It meets that cutoff, but the procedure had already stopped at a stronger test.")
    setter = place_that_sets(result, place)
    if setter is None:
        capped = result.adjusted[place] >= 1
        sentences.append(
            "Its adjusted value is capped at 1." if capped else "Its adjusted value depends on other tests."
        )
    elif first <= (setter_rank := int(result.at([setter]).ranks("first")[0])) <= last:
        sentences.append("Its adjusted value comes from its own p-value and rank.")
    else:
        rule = "above that of a weaker test" if method.step == "up" else "below that of a stronger test"
        sentences.append(
            f"Its adjusted value was set by {_name(reading, result, setter)}, at rank {setter_rank:,}. "
            f"A test's adjusted value may not be {rule}, so neighbours often share one value. That is not an error."
        )
    return sentences


def by_the_file(comparison: Comparison, place: int) -> str | None:
    """What the file's own adjusted column says of this test, where that column differs from ours."""
    tests, result = comparison.computed.sorted_tests(comparison.source), comparison.result
    column, note = tests.differing_column(result), tests.difference(result)
    if column is None or note is None:
        return None
    value = tests.own.values(column.index, result.rows[[place]])
    says = "has no value for it"
    if not np.isnan(value[0]):
        side = "within" if is_selected(value, result.settings.threshold)[0] else "above"
        says = f"gives it {probability(value[0])}, {side} the threshold"
    n_theirs = tests.own.selected_rows(column.index, comparison.group, result.settings.threshold).size
    return (
        f"The file's own column {quoted(comparison.reading.table.labels[column.index])} {says}. In all, that column "
        f"makes {n_theirs:,} significant, and this analysis {result.n_selected:,}. {note.advice}"
    )

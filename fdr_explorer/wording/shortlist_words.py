"""The sentences on a shortlist of tests to follow up: what it holds, and how many of them are real."""

from collections.abc import Iterator

from fdr_core.analysis import Assessment, inflation_in
from fdr_core.notes import quoted
from fdr_core.references import GOEMAN
from fdr_explorer.formatting import percent
from fdr_explorer.study.choices import ShortlistChoices
from fdr_explorer.study.computed import Comparison
from fdr_explorer.study.coordinates import effect_against_p
from fdr_explorer.wording import significance


def rule(comparison: Comparison, choices: ShortlistChoices) -> str:
    """Which tests the shortlist holds."""
    if choices.rule == "effect":
        size = f"{choices.least_effect:g} in {quoted(effect_against_p(comparison).x_title, 40)}"
        return f"the significant tests with an estimated effect of at least {size}, in either direction"
    return {
        "selected": "all significant tests",
        "top": f"the {choices.top:,} strongest tests",
        "identifiers": "the tests that were named",
        "box": "the tests in a box on the volcano plot",
    }[choices.rule]


def headline(comparison: Comparison, found: Assessment, confidence: float) -> str:
    if not comparison.decision.trusted:
        return "Nothing can be claimed for this shortlist."
    claim = f"at least {found.fewest_true:,} of these {found.size:,} {'is' if found.fewest_true == 1 else 'are'} real"
    if found.size == 1:
        claim = "this test is real" if found.fewest_true else "nothing can be claimed for this test"
    return f"With {percent(confidence)} confidence, {claim}."


def explanation(comparison: Comparison, found: Assessment, choices: ShortlistChoices) -> str:
    """Explain the bound on false findings, their expected number, and how both differ from the controlled rate."""
    result, n_false = comparison.result, found.size - found.fewest_true
    if not comparison.decision.trusted:
        faulty = "this list" if comparison.decision.n_faulty else "its family"
        return f"The bound needs the raw p-values of all tests, and {faulty} has a critical note."
    worst = f"That is a worst case, with up to {n_false:,} false, and it" if n_false else "That bound"
    sentences = [f"{worst} holds even for a list chosen after looking ({GOEMAN.short})."]
    if comparison.decision.minimum or choices.rule in ("effect", "box"):
        sentences.append("Real means only that the true effect is not zero, and says nothing of its size.")
    if inflation_in(result):
        sentences.append(
            "No best guess is given. The p-values are inflated as a whole, as Diagnose shows, and if correlation "
            "is the cause, a guess from their local FDRs would be far too low."
        )
    elif found.expected_false is None:
        sentences.append("No best guess is given, since that needs a sound local FDR fit that agrees with this bound.")
    else:
        about = (
            "under 0.1"
            if found.expected_false < 0.1
            else f"about {found.expected_false:,.{int(found.expected_false < 10)}f}"
        )
        sentences.append(f"The best guess, from their local FDRs, is {about} false.")
    return " ".join((*sentences, *_against_the_error_rate(comparison, found, choices)))


def _against_the_error_rate(comparison: Comparison, found: Assessment, choices: ShortlistChoices) -> Iterator[str]:
    """Say whether the error rate that is controlled for the significant tests also applies to the shortlist."""
    decision, level = comparison.decision, comparison.decision.threshold
    rate = f"The {significance.rate(decision.method)} of {percent(level)}"
    if decision.gene:
        yield f"{rate} is for the {decision.gene}s, and does not carry over to this list of tests."
    elif decision.holds_for_subsets:
        if choices.rule not in ("selected", "effect"):
            yield f"{rate} covers only those of them that are significant."
    elif choices.rule != "selected" or decision.filters or decision.is_pooled:
        yield f"{rate} does not carry over to this list."
    else:
        yield (
            f"{rate}, or {level * found.size:,.{int(level * found.size < 10)}f} of these, means something else: it "
            "limits the average over many experiments, and this one may exceed it."
        )
        if decision.tests_minimum:
            yield f"It also counts a finding as false unless it has {significance.claim(decision)}."

"""What can be said of a shortlist."""

from fdr_core.analysis.shortlist import Assessment
from fdr_core.references import GOEMAN
from fdr_explorer.formatting import percent
from fdr_explorer.study.choices import ShortlistChoices
from fdr_explorer.study.results import Comparison


def rule(choices: ShortlistChoices) -> str:
    return {
        "selected": "all selected tests",
        "top": f"the {choices.top:,} strongest tests",
        "identifiers": "the tests that were named",
        "effect": f"the selected tests with an effect of at least {choices.least_effect:g}",
        "box": "the tests in a box on the volcano plot",
    }[choices.rule]


def headline(found: Assessment, confidence: float) -> str:
    claim = f"at least {found.fewest_true:,} of these {found.size:,} {'is' if found.fewest_true == 1 else 'are'} real"
    if found.size == 1:
        claim = "this test is real" if found.fewest_true else "nothing can be claimed for this test"
    return f"With {percent(confidence)} confidence, {claim}."


def explanation(comparison: Comparison, found: Assessment, choices: ShortlistChoices) -> str:
    """The bound, the best guess and the method's promise, and why the three differ."""
    result, n_false = comparison.result, found.size - found.fewest_true
    if not result.trusted:
        return "The bound needs the raw p-values of all tests, and this list has a critical note."
    sentences = [
        f"That is a worst case, with up to {n_false:,} false, and it holds even for a list chosen after looking "
        f"({GOEMAN.short})."
    ]
    if found.expected_false is None:
        sentences.append("No best guess is given, as no local FDR fit is sound and in keeping with that bound.")
    else:
        about = (
            "under 0.1"
            if found.expected_false < 0.1
            else f"about {found.expected_false:,.{int(found.expected_false < 10)}f}"
        )
        sentences.append(f"The best guess, from their local FDRs, is {about} false.")
    if choices.rule != "selected" or result.settings.filtered_effect:
        sentences.append(f"The {percent(result.settings.threshold)} on Explore does not carry over to this list.")
    elif result.method.controls == "FDR" and not result.is_pooled:
        level = result.settings.threshold
        sentences.append(
            f"The {percent(level)} on Explore, or {level * found.size:,.{int(level * found.size < 10)}f} of these, "
            "is another matter: a ceiling on the average over many experiments, which this one may exceed."
        )
    return " ".join(sentences)

"""The sentences that say whether a list of p-values looks sound, and how much its result depends on π0."""

from collections.abc import Iterable

from fdr_core import Note, Pi0Estimate
from fdr_core.analysis import GroupResult, inflation_in
from fdr_core.checks import FEWEST_TESTS, inflation_factor, shown_factor
from fdr_core.notes import NOTE_KINDS, Affects, affecting, counted, in_brief
from fdr_core.pi0 import FEW_TESTS
from fdr_explorer.formatting import probability
from fdr_explorer.wording.answer import results_in_use

_ENOUGH_TO_JUDGE = 50


def _fault(notes: Iterable[Note]) -> str | None:
    """Return the code of the first kind of note that has a verdict and occurs among these notes, or None."""
    codes = {note.code for note in notes}
    return next((code for code, kind in NOTE_KINDS.items() if kind.verdict and code in codes), None)


def brief_verdict(result: GroupResult) -> str:
    """Return the verdict in a few words, for the overview table. Faults that affect no result in use are ignored."""
    if result.is_sound and any(note.code == "no_effect" and note.severity == "warning" for note in result.notes):
        return "No effect sizes"
    if fault := _fault(affecting(results_in_use(result.settings) | Affects.HISTOGRAM, result.notes)):
        words = ("unreliable: " if NOTE_KINDS[fault].severity == "critical" else "") + in_brief(fault)
        return words[0].upper() + words[1:]
    if any(note.severity != "info" for note in affecting(Affects.SIGNIFICANCE, result.notes)):
        return "Has a warning"
    if not result.size:
        return "No p-values"
    if result.n_tests > result.size:
        return "Partial"
    return "Too few to judge" if result.size < FEWEST_TESTS else "No fault seen"


def verdict(result: GroupResult) -> tuple[str, bool]:
    """The headline of Diagnose, and whether it says that the checks found no fault."""
    if fault := _fault(result.notes):
        return NOTE_KINDS[fault].verdict, False
    if result.n_tests > result.size:
        return "Only part of the tests are listed, so their shape cannot be judged.", False
    if result.size < FEWEST_TESTS:
        return "There are too few p-values to judge their shape.", False
    if result.size < _ENOUGH_TO_JUDGE or result.raw.p[-1] < 0.5:
        return f"No fault shows in these {result.size:,} p-values, but they could hide one.", True
    return "These p-values look sound.", True


def what_was_checked(result: GroupResult) -> str:
    return (
        f"The largest p-value is {probability(result.raw.p[-1])}, and the histogram does not rise towards 1 "
        "beyond chance. No shape can rule out a batch effect or a wrong model."
    )


def about_inflation(result: GroupResult) -> str:
    factor = f"The inflation factor is {shown_factor(inflation_factor(result.raw.sample))}"
    if result.n_tests > result.size or not result.is_sound:
        return f"{factor}, which means nothing unless the list is whole and raw."
    rough = "With so few tests it is rough." if result.size < FEW_TESTS else "Real effects raise it too."
    return f"{factor}: the median χ² divided by what it would be without any effect. {rough}"


def is_reliable(result: GroupResult, estimate: Pi0Estimate) -> bool:
    """Whether an estimate of π0 is fit for use: it comes from enough raw p-values, with an undistorted histogram."""
    return result.is_sound and not estimate.notes and not affecting(Affects.HISTOGRAM, result.notes)


def suits_q_values(result: GroupResult) -> bool:
    """Whether to suggest q-values: the histogram is sound, and something is significant without them."""
    return result.is_sound and result.n_selected > 0 and not affecting(Affects.HISTOGRAM, result.notes)


def about_pi0(result: GroupResult, estimate: Pi0Estimate) -> str:
    if estimate.fell_back:
        return next(note.text for note in estimate.notes if note.code == "pi0_fallback")
    by_q, at_one = (result.n_selected_by_q(pi0) for pi0 in (estimate.value, 1.0))
    depends = "depends on the π0 in use" if result.method.uses_pi0 else "does not depend on π0"
    doubt = "" if is_reliable(result, estimate) else ", which is unreliable for this list"
    if not doubt and inflation_in(result):
        doubt = ", if all of the inflation comes from real effects"
    return (
        f"The recommended estimator puts π0 at **{estimate.value:.2f}**{doubt}. With it, "
        f"{counted(by_q, 'test has', 'tests have')} q ≤ {result.settings.threshold:g}, against {at_one:,} at π0 = 1. "
        f"The result of your method {depends}."
    )


def about_every_pi0(result: GroupResult, estimates: dict[str, Pi0Estimate]) -> str:
    low, high = min(e.value for e in estimates.values()), max(e.value for e in estimates.values())
    fewest, most = (result.n_selected_by_q(pi0) for pi0 in (high, low))
    span = f"at {low:.2f}" if round(low, 2) == round(high, 2) else f"between {low:.2f} and {high:.2f}"
    count = f"{fewest:,} with each of them" if fewest == most else f"between {fewest:,} and {most:,}"
    level = result.settings.threshold
    return f"The {len(estimates)} estimators put π0 {span}. The number of tests with q ≤ {level:g} is {count}."

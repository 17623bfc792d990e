"""The verdict on a list of p-values, and on how much π0 matters to it."""

from fdr_core import Pi0Estimate
from fdr_core.analysis.family_result import FamilyResult
from fdr_core.checks import FEWEST_TESTS

_FAULTS = {
    "filtered": "The list looks filtered, so it cannot be analysed as it stands.",
    "already_adjusted": "These p-values look already adjusted.",
    "u_shaped": "The p-values are U-shaped: they peak near 1 as well as near 0.",
    "conservative": "The p-values are conservative: too many are large.",
    "discrete": "The p-values are discrete.",
}


def verdict(result: FamilyResult) -> tuple[str, bool]:
    """A sentence, and whether it says that the list is sound."""
    for note in result.notes:
        if note.code in _FAULTS:
            return _FAULTS[note.code], False
    if result.n_tests > result.family.size:
        return "Only part of the tests are listed, so their shape cannot be judged.", False
    if result.family.size < FEWEST_TESTS:
        return "There are too few p-values to judge their shape.", False
    return "These p-values look sound.", True


def about_pi0(result: FamilyResult, estimates: dict[str, Pi0Estimate]) -> str:
    values = [estimate.value for estimate in estimates.values() if not estimate.fell_back]
    if not values:
        return next(note.text for note in next(iter(estimates.values())).notes if note.code == "pi0_fallback")
    low, high, threshold = min(values), max(values), result.settings.threshold
    fewest, most, at_one = (result.n_selected_by_q(pi0) for pi0 in (high, low, 1.0))
    selects = f"{fewest:,} whichever you take" if fewest == most else f"from {fewest:,} to {most:,} tests"
    return (
        f"The estimators put π0 between {low:.2f} and {high:.2f}. With them, q ≤ {threshold:g} selects {selects}, "
        f"against {at_one:,} at π0 = 1. Your selection of {result.n_selected:,} "
        "by adjusted p-value does not depend on it."
    )

"""Why one test was, or was not, selected."""

import numpy as np

from fdr_core.adjustment.methods import is_selected
from fdr_core.analysis.diagnostics import place_that_sets
from fdr_core.analysis.family_result import FamilyResult
from fdr_core.notes import quoted
from fdr_explorer.columns.reading import Reading
from fdr_explorer.formatting import from_log10, probability


def _name(reading: Reading, result: FamilyResult, place: int) -> str:
    return quoted(reading.feature_names(result.rows[[place]])[0], 60)


def headline(reading: Reading, result: FamilyResult, place: int) -> str:
    selected = bool(result.selected[place])
    adjusted = from_log10(result.log10_adjusted(np.array([place]))[0])
    return (
        f"{_name(reading, result, place)} is {'selected' if selected else 'not selected'}: its adjusted p-value, "
        f"{adjusted}, is {'within' if selected else 'above'} {result.settings.threshold:g}."
    )


def reasons(reading: Reading, result: FamilyResult, place: int) -> list[str]:
    at, method = np.array([place]), result.method
    critical = float(result.critical_p(at + 1.0)[0])
    meets, selected = bool(is_selected(result.raw_p(at), critical)[0]), bool(result.selected[place])
    sentences = [
        f"It ranks {place + 1:,} of {result.n_tests:,}. At that rank {method.label} asks for "
        f"p ≤ {probability(critical)}, and it has {from_log10(result.log10_raw_p(at)[0])}."
    ]
    if selected and not meets:
        sentences.append("It misses its own cut, but a test with a larger p-value meets one, and carries it along.")
    elif meets and not selected:
        sentences.append("It meets its own cut, but the procedure had already stopped at a smaller p-value.")
    setter = place_that_sets(result, place)
    if setter is None:
        capped = result.adjusted[place] >= 1
        sentences.append(
            "Its adjusted value is capped at 1." if capped else "Its adjusted value depends on many tests at once."
        )
    elif setter == place:
        sentences.append("Its adjusted value is its own.")
    else:
        rule = "worse than any weaker test" if method.step == "up" else "better than any stronger test"
        sentences.append(
            f"Its adjusted value was set by {_name(reading, result, setter)}, at rank {setter + 1:,}. "
            f"A test may not come out {rule}, so neighbours often share one value. That is not an error."
        )
    return sentences

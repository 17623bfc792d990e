"""Numbers and column names as people should read them."""

import math
from collections.abc import Iterable

from fdr_core.analysis import GroupResult

COLUMN_LABELS = {
    "raw_p": "Raw p",
    "z": "z",
    "rank": "Rank",
    "adjusted_p": "Adjusted p",
    "fdr": "FDR estimate",
    "fdr_lower_bound": "Lower bound",
    "q_value": "q-value",
    "selected": "Significant",
    "neg_log10_p": "−log10 p",
    "neg_log10_adjusted_p": "−log10 adjusted p",
    "aggregate_p": "Gene's p",
    "aggregate_adjusted_p": "Gene's adjusted p",
    "aggregate_selected": "Gene is significant",
    "neg_log10_aggregate_p": "−log10 gene's p",
    "neg_log10_aggregate_adjusted_p": "−log10 gene's adjusted p",
    "weight": "Weight",
    "tested_p": "p beyond the minimum",
    "effect_low": "Interval from",
    "effect_high": "Interval to",
    "shrunken_effect": "Shrunken effect",
    "false_sign_rate": "False sign rate",
    "s_value": "s-value",
    "conjunction_p": "Conjunction p",
    "conjunction_adjusted_p": "Adjusted conjunction p",
    "conjunction_direction": "Direction",
    "direction": "Direction",
    "recalibrated_p": "Recalibrated p",
    "local_fdr": "Local FDR",
    "tail_fdr": "Tail FDR",
    "fndr": "Non-discovery rate",
}


def probability(value: float, digits: int = 3) -> str:
    return "" if math.isnan(value) else f"{value:.{digits}g}".replace("e-0", "e-")


def from_log10(logarithm: float) -> str:
    """Format a probability from its base-10 logarithm, even if it is too small for a float."""
    if not math.isfinite(logarithm) or logarithm > -300:
        return probability(10.0**logarithm)
    exponent = math.floor(logarithm + 2e-4)
    return f"{max(1.0, 10 ** (logarithm - exponent)):.3g}e{exponent}"


def percent(share: float) -> str:
    """A share as a percentage. One that needs an exponent stays as it is, since users know 5e-8 and not 5e-6%."""
    return (f"{share:.3g}" if 0 < share < 1e-6 else f"{100 * share:.3g}%").replace("e-0", "e-")


def with_error(value: float | None, error: float | None) -> str:
    if value is None:
        return "–"
    if not error:
        return f"{value:,.0f}" if value >= 999.5 else f"{value:.3g}"
    decimals = min(6, max(0, 1 - math.floor(math.log10(error))))
    return f"{value:.{decimals}f} ± {error:.{decimals}f}"


def told_apart(value: float, limit: float) -> tuple[str, str]:
    """Two probabilities, with as many digits as it takes to show that they differ."""
    digits = next((n for n in range(3, 10) if f"{value:.{n}g}" != f"{limit:.{n}g}"), 3)
    return probability(value, digits), probability(limit, digits)


def beside_limit(log10_value: float, limit: float) -> tuple[str, str]:
    """As `told_apart`, for a probability that is given by its logarithm and may be too small for a float."""
    return told_apart(10.0**log10_value, limit) if log10_value > -300 else (from_log10(log10_value), probability(limit))


def span(numbers: Iterable[float]) -> str:
    """Format the range of some numbers as "low to high", or as one number if they all round to it."""
    values = sorted({f"{number:.3g}" for number in numbers}, key=float)
    return values[0] if len(values) == 1 else f"{values[0]} to {values[-1]}"


def ranked_by(result: GroupResult) -> str:
    """Return the name of the quantity by which the tests were ranked, such as "p" or "p ÷ weight"."""
    return "tested " * bool(result.settings.tested_effect) + "p" + " ÷ weight" * result.is_weighted

"""Numbers as people should read them."""

import math
from collections.abc import Iterable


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

"""Array types, and the checks that turn a caller's values into them."""

from collections.abc import Callable, Iterable, Iterator
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fdr_core.errors import RefusalError

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

Progress = Callable[[float], object]
"""Receives the share of some work that is done, from 0 to 1."""

_BLOCK = 32_768

TINY = 1e-300
"""The p-value below which the work is done on logarithms."""

OVERSHOOT = 2.5e-7
"""Rounding, even in single precision, may push a p-value this far above 1; it then counts as 1."""

NOTHING_TO_ANALYSE = "There is nothing to analyse: the list is empty, or every value is missing."


def as_floats(values: ArrayLike, what: str) -> Floats:
    """Return a flat float array with NaN for missing values. It may share memory with `values`."""
    if isinstance(values, np.ma.MaskedArray):
        values = np.ma.filled(values.astype(float), np.nan)
    try:
        array = np.asarray(values)
    except ValueError:
        raise RefusalError(f"The {what} must be a flat list of numbers, not nested lists.") from None
    if array.ndim > 1:
        raise RefusalError(f"The {what} must be a flat list of numbers, not an array of shape {array.shape}.")
    array = np.atleast_1d(array)
    if array.dtype.kind in "fiu":
        return array.astype(np.float64, copy=False)
    return _from_objects(np.atleast_1d(np.asarray(values, dtype=object)), what)


def _from_objects(items: Iterable[Any], what: str) -> Floats:
    import pandas as pd

    numbers = []
    for position, item in enumerate(items):
        if item is None or item is pd.NA:
            numbers.append(np.nan)
        elif isinstance(item, str | bytes | bool | np.bool_ | complex) or not hasattr(item, "__float__"):
            raise RefusalError(f"The {what} must be numbers, but position {position} holds {item!r}.")
        else:
            numbers.append(float(item))
    return np.array(numbers, dtype=np.float64)


def refuse_where(wrong: Bools, values: Floats, rule: str) -> None:
    """Raise a `RefusalError` if any value is `wrong`, with the `rule` and the position of the first such value."""
    if wrong.any():
        position = int(wrong.argmax())
        others = int(wrong.sum()) - 1
        more = f" ({others:,} more like it)" if others else ""
        raise RefusalError(f"{rule}, but position {position} holds {float(values[position])!r}{more}.")


def as_p_values(values: ArrayLike) -> Floats:
    p = as_floats(values, "p-values")
    # Two reductions are far cheaper than masks, and nearly every list passes.
    if p.size and not (np.fmin.reduce(p) >= 0 and np.fmax.reduce(p) <= 1):
        refuse_where((p < 0) | (p > 1 + OVERSHOOT), p, "p-values must lie between 0 and 1")
        return np.minimum(p, 1.0)
    return p


def require_length(name: str, length: int, expected: int) -> None:
    if length != expected:
        raise RefusalError(f"{name} must have one entry per value: {expected:,}, not {length:,}.")


def number_in(name: str, value: object, low: float, high: float, brackets: str = "()") -> float:
    """Check one number against an interval; `brackets` says which ends belong to it, as in "(]"."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        above = number >= low if brackets[0] == "[" else number > low
        below = number <= high if brackets[1] == "]" else number < high
        if above and below:
            return number
    allowed = f"{'at least' if brackets[0] == '[' else 'above'} {low:g}"
    if np.isfinite(high):
        allowed += f" and {'at most' if brackets[1] == ']' else 'below'} {high:g}"
    raise RefusalError(f"{name} must be a number {allowed}, not {value!r}.")


def whole_number(name: str, value: object, low: int, high: int = 2**53) -> int:
    if isinstance(value, Real) and not isinstance(value, bool):
        number: Any = value
        if low <= number <= high and number == int(number):
            return int(number)
    raise RefusalError(f"{name} must be a whole number from {low:,} to {high:,}, not {value!r}.")


def yes_or_no(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise RefusalError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def one_of(name: str, value: object, allowed: Iterable[str]) -> str:
    """Match a keyword whatever its case and punctuation: "two.sided" is "two-sided"."""
    keys = {spelling(key): key for key in allowed}
    if not isinstance(value, str) or spelling(value) not in keys:
        raise RefusalError(f"{name} must be one of {', '.join(keys.values())}, not {value!r}.")
    return keys[spelling(value)]


def spelling(key: str) -> str:
    return "".join(filter(str.isalnum, key.casefold()))


def blocks(size: int) -> Iterator[slice]:
    """Split a range into slices that fit the processor's cache.

    On long arrays, allocating fresh memory costs more than the arithmetic.
    """
    return (slice(start, min(start + _BLOCK, size)) for start in range(0, size, _BLOCK))


def sorted_quantile(ascending: Floats, share: float) -> float:
    """The linearly interpolated quantile, without the partition that `np.quantile` would repeat."""
    place = share * (ascending.size - 1)
    below = int(place)
    above = min(below + 1, ascending.size - 1)
    if place == below or ascending[above] == ascending[below]:
        return float(ascending[below])
    return float(ascending[below] + (place - below) * (ascending[above] - ascending[below]))


def total_tests(n_listed: int, n_tests: int | None) -> int:
    """The number of tests m: the stated total, or else the number listed."""
    if n_tests is None:
        return n_listed
    total = whole_number("n_tests", n_tests, 1)
    if total < n_listed:
        raise RefusalError(
            f"The total number of tests is {total:,}, but the list holds {n_listed:,} p-values. "
            "It must be at least that."
        )
    return total


def index_of(values: object) -> Any:
    """The index of a pandas Series; None for any other list."""
    return getattr(values, "index", None) if hasattr(values, "iloc") else None


def aligned(other: ArrayLike, values: ArrayLike, name: str) -> ArrayLike:
    """Return `other`, but refuse it if it and `values` are Series with different indexes.

    Their entries are paired by position, so they would be mismatched.
    """
    own, theirs = index_of(values), index_of(other)
    if own is not None and theirs is not None and not own.equals(theirs):
        raise RefusalError(f"{name} and the values are Series with different indexes. Align them first.")
    return other


def finite(values: Floats) -> Floats:
    """The values with any infinite one, from a p-value of 0, moved to just beyond the largest."""
    edge = 1.05 * float(np.abs(values[np.isfinite(values)]).max(initial=1.0)) + 0.2
    return np.clip(values, -edge, edge)

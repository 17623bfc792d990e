"""The effect sizes of a group's tests. They are read and worked out only if a setting needs them."""

from collections.abc import Iterator

from fdr_core.analysis.prepared import EffectColumns, Prepared, ReadEffects
from fdr_core.analysis.settings import Settings
from fdr_core.analysis.sorted_p import SortedPValues
from fdr_core.caching import cache_of, cached
from fdr_core.effects.estimates import Estimates
from fdr_core.effects.shrinking import ShrunkenEffects
from fdr_core.errors import RefusalError
from fdr_core.notes import Note
from fdr_core.zvalues import z_from_log10_p, z_from_p


def estimates_of(prepared: Prepared, raw: SortedPValues, settings: Settings) -> Estimates:
    """A group's effects and their standard errors, in the order of the raw p-values."""
    first_group = prepared.by_group[0] if len(prepared.by_group) > 1 else None
    read = prepared.companions.read_effects
    return cache_of(raw).latest(_estimate, raw, read, first_group, settings.alternative, settings.df)


def _estimate(
    raw: SortedPValues, read: ReadEffects, first_group: SortedPValues | None, alternative: str, df: float | None
) -> Estimates:
    effects, errors, origin = read() if first_group is None else _read_for_all_groups(first_group, read)
    z = z_from_p(raw.p, alternative)
    z[: raw.n_tiny] = z_from_log10_p(raw.exact_log10[: raw.n_tiny], alternative)
    return Estimates.of(effects[raw.rows], None if errors is None else errors[raw.rows], z, alternative, df, origin)


@cached
def _read_for_all_groups(first_group: SortedPValues, read: ReadEffects) -> EffectColumns:
    """The whole columns of effects and errors, which the first group keeps so that they are read only once."""
    return read()


def shrunken_of(prepared: Prepared, raw: SortedPValues, settings: Settings) -> ShrunkenEffects:
    """A group's shrunken effects, in the order of the raw p-values."""
    if (settings.n_tests or 0) > raw.size > 0:
        raise RefusalError(
            f"Shrinkage needs the whole list, but it holds only {raw.size:,} of the {settings.n_tests:,} tests. "
            "The best rows alone would make large effects look usual. Bring the full table, or use intervals."
        )
    return estimates_of(prepared, raw, settings).shrunken


def size_notes(prepared: Prepared, raw: SortedPValues, settings: Settings) -> Iterator[Note]:
    """The notes on the effects that the settings use. This refuses if there are no effects to use."""
    if settings.uses_effects:
        estimates = estimates_of(prepared, raw, settings)
        yield from estimates.notes if settings.uses_errors else estimates.notes_for_filter
    if settings.shrink:
        yield from (note for note in shrunken_of(prepared, raw, settings).notes if note.code != "missing")

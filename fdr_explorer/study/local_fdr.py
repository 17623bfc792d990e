"""Fits the two-groups model to a comparison, which gives its local FDRs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fdr_core import MixtureFit, Note, Settings, fit_mixture
from fdr_core.analysis import Groups, SortedPValues, to_p_values
from fdr_core.arrays import Bools, Floats, Progress, one_of
from fdr_core.caching import cached
from fdr_core.errors import RefusalError
from fdr_core.mixture import (
    DENSITIES,
    NEEDS_WHOLE_LIST,
    RECOMMENDED,
    STATISTIC_NAMES,
    Curves,
    cutoff_rules_for,
    looks_like_p,
)
from fdr_core.notes import Affects, affecting, is_replaced, merged, quoted
from fdr_explorer.columns.numbers import checked_numbers, refuse_if_empty
from fdr_explorer.columns.reading import interpret
from fdr_explorer.columns.roles import with_other_tests
from fdr_explorer.columns.statistics import default_column, default_statistic
from fdr_explorer.files.budget import foresee_work
from fdr_explorer.files.errors import AmbiguousTableError, TableError
from fdr_explorer.study.choices import LocalFdrChoices
from fdr_explorer.study.computed import Comparison, ComputedStudy
from fdr_explorer.study.definition import Input, Study
from fdr_explorer.study.sorted_tests import SortedTests


@dataclass(frozen=True, eq=False)
class Statistics:
    """The numbers of an input to which the model is fitted, one per row."""

    values: Floats
    statistic: str
    column: int
    signed_by: int | None
    notes: tuple[Note, ...]
    known_raw: bool = False


def statistics_of(computed: ComputedStudy, source: Input) -> Statistics:
    return computed.memo.cache(source).latest(
        _read, _for_statistics(computed), source, working="Reading the statistics"
    )


@cached
def _for_statistics(computed: ComputedStudy) -> ComputedStudy:
    """Return the results with only the choices that decide which numbers are fitted, for use as a cache key."""
    study, own = computed.study, computed.study.local_fdr
    choices = LocalFdrChoices(statistic=own.statistic, from_p=own.from_p, confirm_statistic=own.confirm_statistic)
    return computed.under(
        Study(inputs=study.inputs, settings=Settings(alternative=study.settings.alternative), local_fdr=choices)
    )


def _read(computed: ComputedStudy, source: Input) -> Statistics:
    table, choices = computed.table(source), computed.study.local_fdr
    statistic = choices.statistic and one_of("statistic", choices.statistic, STATISTIC_NAMES)
    statistic = statistic or ("z" if choices.from_p else "p" if source.null and source.fit_column is None else None)
    statistic = statistic or default_statistic(table, source.roles, source.fit_column)
    if choices.from_p and statistic != "z":
        raise TableError(f"p-values can be turned into z-scores, but not into {STATISTIC_NAMES[statistic]}.")
    if statistic == "p" or choices.from_p:
        return _from_p_values(computed, source, statistic)
    column = source.fit_column or (source.roles["column"] if source.roles.scale == statistic or source.null else None)
    index = default_column(table, statistic) if column is None else table.find(column)
    numbers = checked_numbers(table, index, statistic)
    refuse_if_empty(table, index, numbers)
    if not choices.confirm_statistic and (question := looks_like_p(numbers.values, statistic)):
        raise AmbiguousTableError(f"Column {quoted(table.labels[index])}: {question.text}", "confirm_statistic", {})
    reading = computed.reading(source)
    left_out = computed.sorted_tests(source).not_tests if reading.has_tests else reading.left_out
    return Statistics(_without(numbers.values, left_out), statistic, index, None, table.notes)


def _without(values: Floats, left_out: Bools | None) -> Floats:
    return values if left_out is None else np.where(left_out, np.nan, values)


def _from_p_values(computed: ComputedStudy, source: Input, statistic: str) -> Statistics:
    alternative, reading = computed.study.settings.alternative, computed.reading(source)
    if source.fit_column is None or reading.table.find(source.fit_column) == reading.columns["column"]:
        tests = computed.sorted_tests(source)
    else:
        reading = interpret(reading.table, with_other_tests(source.roles, source.fit_column))
        tests = SortedTests.of(reading, alternative)
    scale, signed_by = reading.tests.scale, None
    if statistic == "p":
        values = _without(to_p_values(reading.tests.numbers.values, scale, alternative, None)[0], tests.left_out)
    elif tests.prepared.negative is None and scale != "z" and alternative == "two-sided":
        raise TableError("Two-sided p-values give z-scores only with a signed effect, and the table has none.")
    else:
        values, signed_by = (
            tests.analyze(Settings(alternative=alternative), weighted=False).columns(slice(None))["z"],
            reading.effect,
        )
    notes = reading.notes if signed_by is not None else affecting(~Affects.EFFECTS, reading.notes)
    return Statistics(values, statistic, reading.tests.column, signed_by, notes, tests.known_raw)


def fittable(computed: ComputedStudy) -> list[Comparison]:
    """The comparisons that have any statistic to fit."""
    filled = {}
    for source in computed.study.inputs:
        groups, present = computed.reading(source).groups, ~np.isnan(statistics_of(computed, source).values)
        filled[source] = np.bincount(groups.codes[present], minlength=len(groups.labels)) if groups else [True]
    return [comparison for comparison in computed.comparisons if filled[comparison.source][comparison.index]]


def fit_of(comparison: Comparison, choices: LocalFdrChoices | None = None) -> MixtureFit:
    """Return the two-groups fit to a comparison's rows, under the study's choices unless others are given."""
    # The fit depends on neither the threshold nor `reported`, so keep them out of the cache key.
    model = replace(choices or comparison.computed.study.local_fdr, threshold=1.0, reported=False)
    slot = model.cutoff if DENSITIES[model.density].uses_cutoff else None
    return comparison.cache.latest(_fit, _FitInput.of(comparison), model, slot=slot, working="Fitting")


class _FitInput(NamedTuple):
    """The data of one comparison that a fit needs, with the notes that cast doubt on its p-values."""

    statistics: Statistics
    groups: Groups | None
    group_index: int
    name: str | None
    doubts: tuple[Note, ...]

    @classmethod
    def of(cls, comparison: Comparison) -> "_FitInput":
        statistics, doubts = statistics_of(comparison.computed, comparison.source), _doubts_from_p_values(comparison)
        return cls(statistics, comparison.reading.groups, comparison.index, comparison.name, tuple(doubts))


def _fit(given: _FitInput, model: LocalFdrChoices) -> MixtureFit:
    statistics, groups = given.statistics, given.groups
    fit = fit_mixture(
        statistics.values[groups.rows_of(given.group_index)] if groups else statistics.values,
        statistic=statistics.statistic,
        density=model.density,
        cutoff=model.cutoff,
        pct0=model.pct0,
        center=model.center,
        design_df=model.design_df if statistics.statistic in ("t", "r") else None,
    )
    notes = (*statistics.notes, *given.doubts)
    return _with_reader_notes(fit, notes, statistics.known_raw, given.name)


def _doubts_from_p_values(comparison: Comparison) -> Iterator[Note]:
    """Yield the notes from adjusting the p-values that also cast doubt on a local FDR fit, to any statistic."""
    if not comparison.reading.has_tests:
        return
    try:
        result = comparison.among(comparison.computed.plain).result
    except RefusalError:
        return
    if result.n_tests > result.size:
        seen = f"The list holds only {result.size:,} of the {result.n_tests:,} tests."
        yield Note.of("filtered", seen, NEEDS_WHOLE_LIST, comparison.name)
    for note in affecting(Affects.LOCAL_FDR, result.notes):
        # A fit checks for inflation itself, against the null that it uses.
        if note.code != "inflated":
            yield replace(note, advice=NEEDS_WHOLE_LIST) if note.code == "filtered" else note


def _with_reader_notes(fit: MixtureFit, notes: tuple[Note, ...], known_raw: bool, name: str | None) -> MixtureFit:
    settled = {"looks_like_p", *(["already_adjusted"] if known_raw else [])}
    own = (replace(note, group=name) for note in fit.notes if note.code not in settled)
    widened = None if is_replaced("inflated", notes) else fit.empirical_null
    return replace(fit, notes=merged(notes, own), empirical_null=widened)


def fits_by_rule(comparison: Comparison) -> dict[str | None, MixtureFit]:
    """Return the Grenander fit under each cutoff rule, since the rules can give very different results.

    A cutoff rule picks the tests from which the null is estimated. If the user chose a density that has no such rule,
    its fit is included under the key None.
    """
    choices, chosen = comparison.computed.study.local_fdr, fit_of(comparison)
    fits: dict[str | None, MixtureFit] = {} if DENSITIES[choices.density].uses_cutoff else {None: chosen}
    for rule in cutoff_rules_for(chosen.statistic):
        fits[rule] = fit_of(comparison, replace(choices, density="grenander", cutoff=rule))
    return fits


@dataclass(frozen=True, eq=False)
class BriefFit:
    """The summary of one fit that is kept for comparing the density estimators."""

    pi0: float
    n_below: int
    n_by_tail: int
    curves: Curves
    notes: tuple[Note, ...]
    trusted: bool


def every_density(comparison: Comparison, progress: Progress) -> dict[str, BriefFit]:
    """Fit the model with each density estimator that suits the statistic, and return a summary of each fit."""
    choices, settings, found = comparison.computed.study.local_fdr, comparison.computed.study.settings, {}
    keys = [density.key for density in DENSITIES if fit_of(comparison).statistic in density.statistics]
    foresee_work(comparison.rows.size)
    for done, key in enumerate(keys, 1):
        fit = _fit(_FitInput.of(comparison), replace(choices, density=key))
        n_by_tail = int(np.count_nonzero(fit.tail_fdr <= settings.threshold))
        found[key] = BriefFit(
            fit.pi0, fit.count_below(choices.threshold), n_by_tail, fit.curves, fit.notes, fit.trusted
        )
        progress(done / len(keys))
    return found


def sound_p_fit(comparison: Comparison) -> MixtureFit | None:
    """Fit the recommended density to the comparison's sorted p-values.

    Return None if the p-values or the fit cannot be trusted, or if the p-values are inflated.
    """
    result, tests = comparison.result, comparison.computed.sorted_tests(comparison.source)
    if any(_doubts_from_p_values(comparison)) or not result.is_sound:
        return None
    fit = comparison.cache.latest(_fit_to_p, result.raw, tests.known_raw, working="Fitting local FDRs")
    return fit if fit.trusted and not fit.empirical_null else None


def _fit_to_p(raw: SortedPValues, known_raw: bool) -> MixtureFit:
    return _with_reader_notes(fit_mixture(raw.p, density=RECOMMENDED), (), known_raw, None)


def reports_fit(computed: ComputedStudy) -> bool:
    """Whether reports include the local FDR fit: they do if the user asks, or if there are no p-values to adjust."""
    if computed.has_p_values:
        return computed.study.local_fdr.reported
    try:
        return bool(fittable(computed))
    except RefusalError:
        return False


def require_result(computed: ComputedStudy) -> None:
    """Raise a refusal if a result that the report needs, the adjustment or the local FDR fit, cannot be computed."""
    if computed.study.local_fdr.reported or reports_fit(computed):
        fit_of(fittable(computed)[0])
    if computed.has_p_values or not reports_fit(computed):
        _ = computed.analyses

"""Records a study's counts when it is saved, and says so if it gives others when it is reopened."""

import contextlib
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace

from fdr_core import Note, Settings
from fdr_core.adjustment import METHODS
from fdr_core.errors import RefusalError
from fdr_core.notes import by_urgency, quoted
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import AsSaved, SavedCount, Study
from fdr_explorer.study.local_fdr import fit_of, fittable, reports_fit
from fdr_explorer.study.overlap import real_in_several
from fdr_explorer.versions import own_version

_MOST_NAMED = 3
# The scale is each table's own, whatever the settings say.
_MOVE_NO_COUNT = ("scale", "odds", "ties", "intervals", "shrink")
_COUNTED = {
    "tests": "significant tests",
    "genes": "significant genes",
    "real_in_several": "features that are real in several comparisons",
    "local_fdr": "tests under the local FDR threshold",
}


def _adjusted(computed: ComputedStudy) -> Iterator[SavedCount]:
    for comparison in computed.comparisons if computed.has_p_values else ():
        counts = comparison.decision.counts
        yield SavedCount("tests", comparison.name, counts.n_significant, counts.n_tests)
        if comparison.decision.gene:
            yield SavedCount("genes", comparison.name, counts.n_found, counts.n_units)
    if computed.has_p_values and (real := real_in_several(computed)):
        yield SavedCount("real_in_several", None, real.features.size, real.n_tests)


def _fitted(computed: ComputedStudy) -> Iterator[SavedCount]:
    for comparison in fittable(computed) if reports_fit(computed) else ():
        fit = fit_of(comparison)
        yield SavedCount("local_fdr", comparison.name, fit.count_below(computed.study.local_fdr.threshold), fit.n_tests)


def counts_of(computed: ComputedStudy, *, with_fit: bool = True) -> list[SavedCount]:
    """The counts that a report of these results would state. A part that is refused has none."""
    counts: list[SavedCount] = []
    for part in (_adjusted, _fitted) if with_fit else (_adjusted,):
        with contextlib.suppress(RefusalError):
            counts += part(computed)
    return counts


def choices_behind(study: Study) -> dict[str, Hashable]:
    """For each kind of count, the choices that decide it. They hold no data, so they keep none in memory."""
    tables = tuple((i.file.sha256, i.options, i.roles, i.name, i.null and i.null.sha256) for i in study.inputs)
    settings, fit = study.settings, study.local_fdr
    idle = _MOVE_NO_COUNT if METHODS[settings.method].uses_pi0 else (*_MOVE_NO_COUNT, "pi0", "bins", "lambda_")
    adjusted = tables, replace(settings, **{name: getattr(Settings, name) for name in idle}), study.family
    fit = replace(fit, statistic=fit.statistic or "z") if fit.from_p else fit
    fitted = tables, settings.alternative, fit, tuple(i.fit_column for i in study.inputs)
    several = adjusted, study.asks_conjunction, study.at_least, study.same_direction, study.separate_samples
    return {"tests": adjusted, "genes": adjusted, "real_in_several": several, "local_fdr": fitted}


def changed_counts(computed: ComputedStudy) -> tuple[Note, ...]:
    """A note if a reopened analysis gives other counts than it was saved with, while the choices are the same."""
    if (saved := computed.study.as_saved) is None:
        return ()
    return computed.memo.cache(computed.study.inputs).latest(_compare, computed, saved)


def _compare(computed: ComputedStudy, saved: AsSaved) -> tuple[Note, ...]:
    same = {kind for kind, choices in choices_behind(computed.study).items() if choices == saved.choices[kind]}
    if not (then := [count for count in saved.counts if count.of in same]):
        return ()
    # Two comparisons may share a name, and are then matched in their order.
    now: dict[tuple[str, str | None], list[SavedCount]] = defaultdict(list)
    for count in counts_of(computed, with_fit="local_fdr" in same):
        now[count.of, count.comparison].append(count)
    pairs = []
    for old in then:
        alike = now[old.of, old.comparison]
        if (new := alike.pop(0) if alike else None) != old:
            pairs.append((old, new))
    if not pairs:
        return ()
    seen = [f"This analysis was saved with FDR Explorer {saved.version}, and gives other counts in {own_version()}."]
    for old, new in pairs[:_MOST_NAMED]:
        where = "" if old.comparison is None else f" in {quoted(old.comparison, 40)}"
        today = f"are now {new.n_significant:,} of {new.n_all:,}" if new else "can no longer be counted"
        seen.append(f"The {_COUNTED[old.of]}{where} were {old.n_significant:,} of {old.n_all:,}, and {today}.")
    if pairs[_MOST_NAMED:]:
        seen.append(f"In all, {len(pairs):,} counts differ.")
    advice = "The changelog says which results changed. Report a count with the version that gave it."
    return (Note.of("counts_changed", " ".join(seen), advice),)


def all_notes(computed: ComputedStudy) -> tuple[Note, ...]:
    """The notes on the comparisons, on the features that are real in several, and on counts that have changed."""
    real = real_in_several(computed)
    return by_urgency((*changed_counts(computed), *computed.notes, *(real.notes if real else ())))

"""Finds the fewest optional choices that a refused study must drop in order to run, by trying combinations."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

from fdr_core.errors import RefusalError
from fdr_core.notes import quoted
from fdr_explorer.columns.roles import WEIGHING_ROLES
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Input, Study

Undo = Callable[[Study, Collection[Input]], Study]
"""A function that removes one choice from a study. A per-input choice is removed only from the given inputs."""

_MOST_GIVEN_UP = 4


def _without_roles(*roles: str) -> Undo:
    def undo(study: Study, inputs: Collection[Input]) -> Study:
        changed = (i.with_roles(**dict.fromkeys(roles)) if i in inputs else i for i in study.inputs)
        return replace(study, inputs=tuple(dict.fromkeys(changed)))

    return undo


def _without_rule(rule: str) -> Undo:
    def undo(study: Study, inputs: Collection[Input]) -> Study:
        changed = (
            i.with_roles(keep=tuple(one for one in i.roles.keep if one != rule)) if i in inputs else i
            for i in study.inputs
        )
        return replace(study, inputs=tuple(dict.fromkeys(changed)))

    return undo


def _setting(**usual: Any) -> Undo:
    return lambda study, _: replace(study, settings=replace(study.settings, **usual))


EXTRAS: dict[str, Undo] = {
    "weights": _without_roles(*(role.key for role in WEIGHING_ROLES)),
    "counting by gene": _without_roles("aggregate"),
    "the minimum effect": _setting(min_effect=0.0),
    "intervals": _setting(intervals=False),
    "shrinkage": _setting(shrink=False),
}
"""The optional choices that a refusal may offer to drop, as it hides their controls. Results are valid without them."""


def _extras_of(study: Study) -> dict[str, Undo]:
    """Return the choices that this study could drop: the `EXTRAS`, and each of its rules for keeping rows."""
    rules = (rule for source in study.inputs for rule in source.roles.keep)
    return EXTRAS | {f"the rule {quoted(rule, 300)}": _without_rule(rule) for rule in rules}


@dataclass(frozen=True)
class WayBack:
    """A set of optional choices or row rules to drop, so that a study is no longer refused."""

    extras: tuple[str, ...]
    only_in: Input | None = None

    def taken(self, study: Study) -> Study:
        undo = _extras_of(study)
        for name in self.extras:
            study = undo[name](study, [self.only_in] if self.only_in else set(study.inputs))
        return study

    def label(self, study: Study) -> str:
        *others, last = self.extras
        where = f" in {quoted(study.names[self.only_in], 30)}" if self.only_in else ""
        return f"Go on without {', '.join(others)}{' or ' if others else ''}{last}{where}"


def ways_back(computed: ComputedStudy, source: Input, refusal: RefusalError) -> list[WayBack]:
    """Return each minimal set of optional choices whose removal ends the refusal."""
    study, found = computed.study, list[WayBack]()
    in_use = [name for name in _extras_of(study) if WayBack((name,)).taken(study) != study]
    for extras in (some for size in range(_MOST_GIVEN_UP) for some in combinations(in_use, size + 1)):
        if any(set(way.extras) <= set(extras) for way in found):
            continue
        everywhere, here = WayBack(extras), WayBack(extras, source)
        if ends(refusal, computed, everywhere.taken(study)):
            is_narrower = here.taken(study) != everywhere.taken(study)
            found.append(here if is_narrower and ends(refusal, computed, here.taken(study)) else everywhere)
    return found


def ends(refusal: RefusalError, computed: ComputedStudy, changed: Study) -> bool:
    """Whether a changed study is free of the refusal that `computed` met. It may still meet another one."""
    trial = computed.under(changed).bare
    cache = computed.memo.cache(computed.study.inputs, spare=True)
    return cache.latest(_refusal_met, trial, slot=trial.study) != str(refusal)


def _refusal_met(trial: ComputedStudy) -> str | None:
    try:
        _ = trial.readings, trial.group_results
    except RefusalError as met:
        return str(met)
    return None

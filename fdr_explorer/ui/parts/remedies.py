"""The remedies: controls beside a note that fix the problem which it reports."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from fdr_core import Settings
from fdr_core.errors import RefusalError
from fdr_core.notes import NOTE_KINDS, Affects, quoted
from fdr_core.pi0 import ESTIMATORS
from fdr_core.zvalues import ALTERNATIVES
from fdr_explorer.columns.evidence.identifiers import stacking_column
from fdr_explorer.columns.evidence.independence import find_chromosome
from fdr_explorer.columns.keeping import at_least
from fdr_explorer.columns.roles import WEIGHING_ROLES
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Input
from fdr_explorer.ui.controls.row_controls import MATCH_FILE
from fdr_explorer.ui.controls.settings_controls import total_tests_remedy
from fdr_explorer.ui.controls.widgets import as_markdown, set_state
from fdr_explorer.ui.parts.workspace import Workspace
from fdr_explorer.ui.state import keys, links
from fdr_explorer.wording.verdict import suits_q_values


def _assign(work: Workspace) -> Callable[..., None]:
    return partial(work.data_set.assign, work.comparison.source)


def can_match_file(work: Workspace) -> bool:
    """Whether counting the tests as the file does would change the result, and end its difference from the file's."""
    return work.computed.sorted_tests(work.comparison.source).can_match(work.result) and _matching_helps(work)


def offer_match(work: Workspace, key: str = "match") -> None:
    if can_match_file(work):
        kind: Any = "secondary" if work.result.is_sound else "primary"
        st.button(MATCH_FILE.label, key, MATCH_FILE.help, _assign(work), kwargs={"match_file": True}, type=kind)


def _matching_helps(work: Workspace) -> bool:
    """Whether counting the tests as the file does removes the note. A row rule, a total or groups can prevent that."""
    study, source = work.study, work.comparison.source
    if not (source.roles.keep or study.settings.n_tests or work.reading.groups):
        return True
    code = "filtered" if any(note.code == "filtered" for note in work.result.notes) else "differs_from_input"
    matched = source.with_roles(match_file=True)
    # The trial sorts the tests again, so fix the threshold to keep a new one from repeating it.
    trial = replace(study.with_input(source, matched), settings=replace(study.settings, threshold=Settings.threshold))
    return work.comparison.cache.latest(_is_free_of, work.computed.under(trial).bare, matched, work.group, code)


def _is_free_of(trial: ComputedStudy, source: Input, group: str | None, code: str) -> bool:
    try:
        return not any(note.code == code and note.group in (None, group) for note in trial.analyses[source].notes)
    except RefusalError:
        return False


def _give_total(work: Workspace) -> None:
    total_tests_remedy()


def _settle_column(work: Workspace) -> None:
    st.button("Choose another column", on_click=set_state, kwargs={keys.READING_PANEL: True})
    tests, adjusted = work.reading.tests, any(note.code == "already_adjusted" for note in work.result.notes)
    vouch = {"column": work.reading.table.reference(tests.column), "scale": tests.scale, "confirm_raw": adjusted}
    st.button("These are raw p-values", on_click=_assign(work), kwargs=vouch)


def _confirm_effects(work: Workspace) -> None:
    effect = work.reading.table.reference(work.reading.effect)
    st.button("These are the effects", on_click=_assign(work), kwargs={"effect": effect})


def _split_stack(work: Workspace) -> None:
    table = work.reading.table
    if work.reading.groups:
        return
    if table.blocks:
        st.button(
            "Analyse each block apart", type="primary", on_click=work.data_set.take_all, args=(work.comparison.source,)
        )
    elif (index := stacking_column(table, work.reading.identifier)) is not None:
        label = as_markdown(f"Analyse each {quoted(table.labels[index], 30)} apart")
        st.button(label, type="primary", on_click=_assign(work), kwargs={"group": index + 1})


def _take_all_columns(work: Workspace) -> None:
    if work.reading.tests.passed_over or work.reading.table.sections:
        st.button("Take them all", type="primary", on_click=work.data_set.take_all, args=(work.comparison.source,))


def _leave_out_weak_rows(work: Workspace) -> None:
    source, table = work.comparison.source, work.reading.table
    if low := work.computed.sorted_tests(source).low_information(work.result.raw, work.result.settings.n_tests):
        rule = at_least(table, low[0], low[1].cut)
        label = as_markdown(f"Test only {quoted(rule, 40)}")
        help = "The other rows stay in the table, untested. To undo this, click 'change' at the top."
        st.button(label, help=help, on_click=_assign(work), kwargs={"keep": (*source.roles.keep, rule)})


def _drop_spread(work: Workspace) -> None:
    reading, source = work.reading, work.comparison.source
    typed = [rule for rule in source.roles.keep if rule.strip()]
    keep = tuple(text for text, rule in zip(typed, reading.rules, strict=True) if rule not in reading.rules_on_spread)
    roles = {} if reading.weighs_by_spread is None else dict.fromkeys(role.key for role in WEIGHING_ROLES)
    st.button("Go on without it", type="primary", on_click=_assign(work), kwargs={"keep": keep, **roles})


def _block_by_chromosome(work: Workspace) -> None:
    table = work.reading.table
    if (index := find_chromosome(work.reading.near).index) is not None:
        label = as_markdown(f"Use {quoted(table.labels[index], 30)} as the blocks")
        st.button(label, on_click=_assign(work), kwargs={"blocks": table.reference(index)})


def _set_sidedness(work: Workspace) -> None:
    if tail := work.reading.one_tail:
        st.button(f"Set to {ALTERNATIVES[tail[1]].lower()}", on_click=links.choose, kwargs={"alternative": tail[1]})


def use_pi0_of_one(work: Workspace) -> None:
    st.button("Use π0 = 1", on_click=links.choose, kwargs={"pi0": 1.0})


def _estimate_pi0(work: Workspace) -> None:
    if suits_q_values(work.result):
        st.button("Estimate π0", on_click=links.choose, kwargs={"pi0": ESTIMATORS.keys[0]})


def _use_bh(work: Workspace) -> None:
    st.button("Use Benjamini-Hochberg", on_click=links.choose, kwargs={"method": "bh"})


REMEDIES: dict[str, tuple[Callable[[Workspace], None], ...]] = {
    "filtered": (offer_match, _give_total),
    "all_small": (_give_total,),
    "already_adjusted": (_settle_column,),
    "column_guessed": (_settle_column,),
    "effect_guessed": (_confirm_effects,),
    "passed_over": (_take_all_columns,),
    "stacked": (_split_stack,),
    **{code: (use_pi0_of_one,) for code, kind in NOTE_KINDS.items() if Affects.HISTOGRAM in kind.affects},
    "few_tests": (use_pi0_of_one,),
    "inflated": (use_pi0_of_one,),
    "low_information": (_leave_out_weak_rows, use_pi0_of_one),
    "pi0_unused": (_estimate_pi0,),
    "shaky_pi0": (_use_bh,),
    "one_sided": (_set_sidedness,),
    "dependent_spread": (_drop_spread,),
    "linked_tests": (_block_by_chromosome,),
}
HELP_A_FIT = (_leave_out_weak_rows, _split_stack)
"""The remedies that change which rows a local FDR is fitted to. The others are no use beside a fit."""

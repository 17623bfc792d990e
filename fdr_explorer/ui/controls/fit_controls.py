"""The Local FDR page's controls, which map to and from `LocalFdrChoices`."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from fdr_core.declarations import declared
from fdr_core.errors import RefusalError
from fdr_core.mixture import DENSITIES, RECOMMENDED, STATISTIC_NAMES, cutoff_rules_for
from fdr_core.nulls import CUTOFF_RULES
from fdr_explorer.files.table import Table
from fdr_explorer.study.choices import LocalFdrChoices
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Input
from fdr_explorer.study.local_fdr import statistics_of
from fdr_explorer.ui.controls.settings_controls import control, help_of
from fdr_explorer.ui.controls.widgets import menu, showing
from fdr_explorer.ui.state import links
from fdr_explorer.ui.state.data_sets import DataSet

_FROM_P = "from_p"
_OPEN = "recommended"
_STATISTIC, _DENSITY, _CUTOFF = (links.FITTING[name] for name in ("statistic", "density", "cutoff"))


def _is_density_open() -> bool:
    """Whether the density menu is on "recommended", so that the app chooses the density."""
    return st.session_state.get(_DENSITY.key, _OPEN) == _OPEN


def _recommended_for(statistics: set[str]) -> str:
    """Return the density to use if the user has chosen none.

    It is `RECOMMENDED` for p-values. For other statistics, or once a cutoff rule is chosen, it is Grenander's, because
    that one estimates the null from the data.
    """
    has_rule = links.value_of(_CUTOFF) != _CUTOFF.default
    return RECOMMENDED if statistics == {"p"} and not has_rule else _DENSITY.default


def current_choices(data_set: DataSet) -> LocalFdrChoices:
    chosen = links.current(LocalFdrChoices)
    chosen["from_p"] = chosen["statistic"] == _FROM_P
    chosen["statistic"] = "z" if chosen["from_p"] else chosen["statistic"]
    chosen["density"] = RECOMMENDED if _is_density_open() else chosen["density"]
    return replace(data_set.study.local_fdr, **chosen)


def adopt_choices(choices: LocalFdrChoices) -> None:
    """Set the fit's controls to these choices. Call it only from a callback, or before the controls are drawn."""
    st.session_state.update(links.control_values(choices))
    if choices.from_p:
        choose_statistic(_FROM_P)


def choose_statistic(statistic: str) -> None:
    st.session_state[_STATISTIC.key] = statistic


def suited(computed: ComputedStudy) -> ComputedStudy:
    """Return the results with any fit choice that does not suit the statistic replaced by one that does.

    This is needed because a control keeps its value from earlier data until it is drawn again.
    """
    choices = computed.study.local_fdr
    try:
        statistics = {statistics_of(computed, source).statistic for source in computed.study.inputs}
    except RefusalError:
        return computed
    if _is_density_open() or not statistics <= set(DENSITIES[choices.density].statistics):
        choices = replace(choices, density=_recommended_for(statistics))
    if "p" in statistics:
        cutoff = choices.cutoff if choices.cutoff in cutoff_rules_for("p") else _CUTOFF.default
        choices = replace(choices, cutoff=cutoff, center=False)
    return ComputedStudy(replace(computed.study, local_fdr=choices), computed.memo)


def fit_column_to(data_set: DataSet, source: Input, column: int | None) -> None:
    data_set.change_input(source, replace(source, fit_column=column))
    data_set.choose("local_fdr", confirm_statistic=False)


def statistic_control(data_set: DataSet) -> None:
    def forget_columns() -> None:
        for source in data_set.study.inputs:
            fit_column_to(data_set, source, None)

    options = {**STATISTIC_NAMES, _FROM_P: declared(LocalFdrChoices)[_FROM_P].label}
    control(_STATISTIC, options=options, on_change=forget_columns)


def column_control(data_set: DataSet, source: Input, table: Table, index: int | None) -> None:
    columns = {i + 1: label for i, label in enumerate(table.labels)}
    link = showing("fit_column", None if index is None else index + 1, partial(fit_column_to, data_set, source))
    menu("Column", columns, index=None, placeholder="Work it out", help="The column that holds that statistic.", **link)


def density_control(statistic: str) -> None:
    usual, held = DENSITIES[_recommended_for({statistic})], st.session_state.get(_DENSITY.key)
    labels = {density.key: density.label for density in DENSITIES if statistic in density.statistics}
    help = help_of(_DENSITY, held if held in labels else usual.key)
    labels = {_OPEN: f"{usual.label.split()[0]} (recommended)", **labels}
    control(replace(_DENSITY, default=_OPEN), left_out={usual.key}, options=labels, help=help)


def threshold_control() -> None:
    control(links.FITTING["threshold"])


def null_controls(statistic: str) -> None:
    """The fit's other settings, as far as they apply to this statistic."""
    narrowed: dict[str, dict[str, Any]] = {
        "cutoff": {"options": {rule: CUTOFF_RULES[rule] for rule in cutoff_rules_for(statistic)}},
        "center": {"disabled": statistic == "p"},
    }
    for name, one in links.FITTING.items():
        if one.place == "more" and (name != "design_df" or statistic in ("t", "r")):
            control(one, **narrowed.get(name, {}))

"""Stores the declared settings in the session state, and through it in the page's URL.

Each setting is stored once, under its key. A menu with a field for a number takes two keys.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import streamlit as st

from fdr_core import Settings
from fdr_core.declarations import Choice, ChoiceOrNumber, Setting, declared
from fdr_explorer.study.choices import LocalFdrChoices
from fdr_explorer.study.definition import Study


def linked(*tables: type) -> list[Setting]:
    """The settings of these dataclasses that have a control, and so are in links."""
    return [one for table in tables for one in declared(table).values() if one.place]


SHARED = {one.name: one for one in linked(Settings, Study)}
"""The settings that every analysis page uses, and that the sidebar therefore holds."""
FITTING = {one.name: one for one in linked(LocalFdrChoices)}


def keys_of(settings: Iterable[Setting]) -> Iterator[str]:
    for one in settings:
        yield one.key
        if isinstance(one.kind, ChoiceOrNumber):
            yield one.kind.number.key


def as_controls(one: Setting, value: Any) -> dict[str, Any]:
    """Return the session-state entries, by key, that give a setting this value."""
    if not isinstance(one.kind, ChoiceOrNumber) or isinstance(value, str):
        return {one.key: value}
    entries = {number: entry for entry, (_, _, number) in one.kind.entries.items()}
    return {one.key: entries[value]} if value in entries else {one.key: entries[None], one.kind.number.key: value}


def control_values(*parts: object) -> dict[str, Any]:
    """Return the session-state entries, by key, for all the settings in these dataclasses."""
    pairs = (as_controls(one, getattr(part, one.name)) for part in parts for one in linked(type(part)))
    return {key: value for controls in pairs for key, value in controls.items()}


def defaults(settings: Iterable[Setting]) -> dict[str, Any]:
    return {key: value for one in settings for key, value in as_controls(one, one.default).items()}


def value_of(one: Setting) -> Any:
    """A setting's present value. Until its control has been drawn, that is its default."""
    value = st.session_state.get(one.key, one.default)
    if isinstance(one.kind, ChoiceOrNumber) and value in one.kind.entries:
        number = one.kind.entries[value][2]
        return value_of(one.kind.number) if number is None else number
    return value


def current(table: type) -> dict[str, Any]:
    """The present values of one dataclass's settings, by the names of its fields."""
    return {one.name: value_of(one) for one in linked(table)}


def choose(**values: Any) -> None:
    """Change shared settings by name. Only a callback may call this, or code that runs before the sidebar."""
    for name, value in values.items():
        st.session_state.update(as_controls(SHARED[name], value))


def adopt(study: Study) -> None:
    """Set the shared settings to a study's. Only a callback may call this, or code that runs before the sidebar."""
    st.session_state.update(control_values(study.settings, study))


def link_to(study: Study) -> dict[str, str]:
    """The query of a link with a study's shared settings. A menu's entry appears in it by its label."""
    menus: dict[str, Mapping[str, str]] = {
        one.key: one.kind.labels for one in SHARED.values() if isinstance(one.kind, Choice | ChoiceOrNumber)
    }
    usual, held = defaults(SHARED.values()), control_values(study.settings, study)
    return {key: menus[key][v] if key in menus else str(v) for key, v in held.items() if v != usual.get(key)}

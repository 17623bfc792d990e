"""The controls of the declared settings, each made from its declaration."""

import math
from collections.abc import Collection
from typing import Any

import streamlit as st

from fdr_core.declarations import Choice, ChoiceOrNumber, Number, Setting, Switch, Whole
from fdr_core.registry import Registry
from fdr_explorer.ui.controls.short_menu import short_menu
from fdr_explorer.ui.controls.widgets import IN_URL, menu, showing
from fdr_explorer.ui.state import links


def draw(one: Setting, **arguments: Any) -> Any:
    """Draw the widget that suits a setting's kind. The keyword arguments override the declared ones."""
    kind, start = one.kind, links.as_controls(one, one.default)[one.key]
    arguments = {"label": one.label, "help": help_of(one)} | arguments
    if isinstance(kind, Switch):
        return st.toggle(value=start, **arguments)
    arguments.setdefault("placeholder", one.unset)
    if isinstance(kind, Choice | ChoiceOrNumber):
        options = arguments.pop("options", kind.labels)
        return menu(options=options, index=list(options).index(start) if start in options else None, **arguments)
    return st.number_input(value=start, **_range_of(kind) | arguments)


def _range_of(kind: object) -> dict[str, Any]:
    if isinstance(kind, Whole):
        # A browser's numbers are exact only below 2⁵³.
        return {"min_value": kind.low, "max_value": min(kind.high, 2**53 - 1)}
    if not isinstance(kind, Number):
        raise TypeError(f"No control is known for a setting of the kind {kind!r}.")
    low = kind.low if kind.ends[0] == "[" else max(kind.low + 1e-300, math.nextafter(kind.low, math.inf))
    high = None if math.isinf(kind.high) else float(kind.high) if kind.ends[1] == "]" else kind.high - 1e-12
    return {"min_value": float(low), "max_value": high, "step": kind.step, "format": "%g"}


def help_of(one: Setting, entry: str | None = None) -> str:
    """A setting's help, with the advice on the chosen entry of its menu."""
    entry = entry or st.session_state.get(one.key, one.default)
    if (registry := _registry_of(one)) and entry in registry.keys:
        return f"{one.help} {registry[entry].label}: {registry[entry].advice}"
    return one.help


def _registry_of(one: Setting) -> Registry[Any] | None:
    choice = one.kind.choice if isinstance(one.kind, ChoiceOrNumber) else one.kind
    return choice.registry if isinstance(choice, Choice) else None


def control(one: Setting, left_out: Collection[str] = (), **arguments: Any) -> None:
    """Draw the widget that stores a setting's value, and keeps it in the page's URL.

    A registry's menu lists only its recommended entries at first, less those `left_out`.
    """
    if (registry := _registry_of(one)) and isinstance(one.kind, Choice | ChoiceOrNumber):
        # A link can set a menu only to an entry that it lists, so the whole menu is there too, hidden.
        with st.container(key=f"held_{one.key}"):
            chosen = draw(one, key=one.key, bind=IN_URL, **arguments | {"label": one.key, "help": None})
        options, help = arguments.get("options", one.kind.labels), arguments.get("help", help_of(one))
        short_menu(one, registry, options, help, left_out)
    else:
        chosen = draw(one, key=one.key, bind=IN_URL, **arguments)
    if isinstance(one.kind, ChoiceOrNumber) and chosen in one.kind.entries and one.kind.entries[chosen][2] is None:
        control(one.kind.number)


def mirroring(name: str, key: str | None = None) -> dict[str, Any]:
    """Arguments that make a control on a page show and change a setting that the sidebar holds."""
    return showing(
        key or f"{name}_on_page", links.value_of(links.SHARED[name]), lambda new: links.choose(**{name: new})
    )


def page_control(name: str, **arguments: Any) -> Any:
    """Draw a shared setting's control on a page, where it is of use."""
    return draw(links.SHARED[name], **mirroring(name) | arguments)


def main_controls() -> None:
    """Draw the sidebar's main settings: the menus, and under them the number fields side by side."""
    main = [one for one in links.SHARED.values() if one.place == "main"]
    numbers = [one for one in main if isinstance(one.kind, Number | Whole)]
    for one in main:
        if one not in numbers:
            control(one)
    for one, cell in zip(numbers, st.columns(len(numbers)), strict=True):
        with cell:
            control(one)


def more_controls() -> None:
    for one in links.SHARED.values():
        if one.place == "more":
            control(one)
    # Streamlit keeps a value in the URL only while its widget exists, so every page draws these hidden.
    with st.container(key="held_for_pages"):
        for one in links.SHARED.values():
            if one.place == "page":
                control(one, label=one.key, help=None)


def total_tests_remedy() -> None:
    """Draw a copy of the sidebar's field for the total number of tests, beside a message that asks for it."""
    help = "How many tests were done before the list was filtered. If the list is whole, enter its number of rows."
    draw(links.SHARED["n_tests"], **mirroring("n_tests", "total_remedy"), help=help, width=260)

"""A menu that lists a registry's recommended entries, and all of them in a dialog on request."""

from collections.abc import Collection, Mapping
from typing import Any

import streamlit as st

from fdr_core.declarations import Setting
from fdr_core.registry import Registry
from fdr_explorer.ui.controls.widgets import as_markdown, menu, set_state, showing
from fdr_explorer.ui.state import keys

_MORE = "more"
_SHORT_ENOUGH = 4


def short_menu(
    one: Setting, registry: Registry[Any], options: Mapping[str, str], help: str, left_out: Collection[str] = ()
) -> None:
    """Draw a menu that shows and changes a setting, whose value another widget holds.

    It lists the recommended entries less those `left_out`, the options that are not in the registry, and the entry in
    use.
    """
    state, current = st.session_state, st.session_state[one.key]
    rare = {entry.key for entry in registry if not entry.recommended or entry.key in left_out} - {current}
    listed = dict(options)
    if len(options) > _SHORT_ENOUGH:
        listed = {key: label for key, label in options.items() if key not in rare} | {_MORE: "More…"}

    def change(chosen: str) -> None:
        state.update({keys.FULL_MENU: one.key} if chosen == _MORE else {one.key: chosen})

    menu(one.label, listed, help=help, **showing(f"{one.key}_menu", current, change))
    if state.get(keys.FULL_MENU) == one.key:
        advice = {entry.key: (options[entry.key], entry.advice) for entry in registry if entry.key in options}
        st.dialog(one.label, width="medium", on_dismiss=_close)(_list_all)(one.key, advice)


def _close() -> None:
    st.session_state[keys.FULL_MENU] = None


def _list_all(key: str, entries: Mapping[str, tuple[str, str]]) -> None:
    if st.session_state[keys.FULL_MENU] != key:
        # A button has been pressed, which reruns only this dialog.
        st.rerun()
    with st.container(gap="xsmall"):
        for entry, (label, advice) in entries.items():
            left, right = st.columns([1, 2], vertical_alignment="center")
            chosen = {key: entry, keys.FULL_MENU: None}
            kind: Any = "primary" if entry == st.session_state[key] else "secondary"
            left.button(label, f"{key}_is_{entry}", on_click=set_state, kwargs=chosen, type=kind, width="stretch")
            right.caption(as_markdown(advice))

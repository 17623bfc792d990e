"""The data sets that a tab can show: the examples, and what the user has brought."""

import contextlib
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import streamlit as st

from fdr_core.errors import RefusalError
from fdr_explorer.files.options import ColumnRef
from fdr_explorer.locations import ASSETS
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Input, InputFile, Study
from fdr_explorer.study.memo import Memo
from fdr_explorer.study.splitting import split
from fdr_explorer.ui.server.memory import within_budget
from fdr_explorer.ui.state import keys, links
from fdr_explorer.ui.state.cache import tab_memo

UPLOADED = "Your upload"
PASTED = "Your pasted values"
SIMULATED = "Simulated in Learn"
OWN_TITLES = (UPLOADED, PASTED, SIMULATED)
_PER_DATA = links.defaults(one for one in (*links.SHARED.values(), *links.FITTING.values()) if one.per_data)


@dataclass
class DataSet:
    """A study that this browser tab can show.

    Its files and columns are used, but its settings come from the controls.
    """

    study: Study
    credit: str | None = None
    """Where an example comes from; None for the user's own data."""
    refusal: RefusalError | None = None
    """Why a saved analysis could not be opened."""
    controls: dict[str, Any] = field(default_factory=dict)
    """The controls as the user left them, for when this is shown again."""

    def weigh_by(self, covariates: Mapping[Input, ColumnRef | None]) -> None:
        """Give these inputs a covariate, or with None take their weights away."""
        for source, column in covariates.items():
            self.assign(source, covariate=column, weights=None)

    def choose(self, part: str, **changes: Any) -> None:
        """Change fields of one of the study's parts, such as its `shortlist`."""
        self.study = replace(self.study, **{part: replace(getattr(self.study, part), **changes)})

    def change(self, **changes: Any) -> None:
        self.study = replace(self.study, **changes)

    def change_input(self, old: Input, *new: Input) -> None:
        self.study = self.study.with_input(old, *new)

    def take_all(self, source: Input) -> None:
        """Replace an input by every comparison that it holds."""
        # A sheet that cannot be read stays as it is, and the page then names the cause.
        with within_budget("all of these comparisons", retry=False), contextlib.suppress(RefusalError):
            self.change_input(source, *split(ComputedStudy(self.study, tab_memo()), source))

    def assign(self, source: Input, **roles: Any) -> None:
        """Change the choices about one input's columns."""
        self.change_input(source, source.with_roles(**roles))


@cache
def _examples() -> dict[str, tuple[Study, str]]:
    folder, examples = ASSETS / "examples", {}
    for example in tomllib.loads((folder / "examples.toml").read_text(encoding="utf-8"))["example"]:
        whole = Input(InputFile(example["file"], (folder / example["file"]).read_bytes(), Memo()))
        # The comparisons are listed, so that no example is parsed until someone opens it.
        parts = (replace(whole, name=name).with_roles(column=p) for name, p in example.get("comparisons", {}).items())
        examples[example["title"]] = Study(inputs=tuple(parts) or (whole,)), example["credit"]
    return examples


def several_comparisons() -> str:
    """Return the title of the example that has several comparisons."""
    return next(title for title, (study, _) in _examples().items() if study.compares)


def all_data_sets() -> dict[str, DataSet]:
    if keys.DATA_SETS not in st.session_state:
        st.session_state[keys.DATA_SETS] = {title: DataSet(*example) for title, example in _examples().items()}
    return st.session_state[keys.DATA_SETS]


def current_title() -> str:
    title = st.session_state.get(keys.DATA)
    return title if title in all_data_sets() else next(iter(all_data_sets()))


def current() -> DataSet:
    return all_data_sets()[current_title()]


def bring(title: str, data_set: DataSet) -> None:
    all_data_sets()[title] = data_set
    switch_to(title)


def switch_to(title: str) -> None:
    """Show another data set, and restore the controls that belong to it.

    The sidebar's other settings carry over, except that those of a lesson's simulated data are kept apart.
    """
    state, data_sets = st.session_state, all_data_sets()
    previous, target = state.get(keys.PREVIOUS_DATA), data_sets[title]
    controls = state.get(keys.LAST_SIDEBAR, {}) | {key: state[key] for key in _PER_DATA if key in state}
    if previous in data_sets and previous != title:
        data_sets[previous].controls = controls
    if title == SIMULATED != previous:
        state[keys.BEFORE_LESSON] = controls
        state.update(target.controls)
    elif previous == SIMULATED != title:
        state.update(state.get(keys.BEFORE_LESSON, {}))
    # A link opens on an example or on lost data, with settings that are meant for the file that is uploaded next.
    had_none = previous in _examples() or state.get(keys.LOST_DATA)
    is_first_upload = had_none and title not in _examples() and not target.controls
    kept = state.get(keys.IN_LINK, ()) if is_first_upload else ()
    state.update({key: target.controls.get(key, usual) for key, usual in _PER_DATA.items() if key not in kept})
    state[keys.PLOT_FIRST] = state[keys.PLOT_LAST] = None
    state[keys.SEARCH] = state[keys.FEATURE_QUERY] = ""
    state[keys.LOST_DATA] = False
    state[keys.DATA] = state[keys.PREVIOUS_DATA] = title

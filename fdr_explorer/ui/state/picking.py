"""The tests that the user has picked on a plot, with a box or a click. Explore's table then lists only those."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import streamlit as st

from fdr_core.arrays import Bools, Ints

_KEY = "picked"


@dataclass(frozen=True)
class Pick:
    """Some rows of a table. They stay the same rows when a setting changes."""

    data_key: int
    """A hash, which does not keep a removed file in memory."""
    bits: bytes
    """A bit for each row of the table, since the session's state is not held to the memory budget."""
    box: tuple[float, ...] | None = None
    """The box that picked them, if it was not a click."""
    drawn_on: Hashable = None
    """Says which plot the box was drawn on, and where that plot's points stood."""

    @property
    def mask(self) -> Bools:
        return np.unpackbits(np.frombuffer(self.bits, dtype=np.uint8)).view(bool)


def pick(
    data_key: Hashable, rows: Ints, n_rows: int, box: tuple[float, ...] | None = None, drawn_on: Hashable = None
) -> None:
    mask = np.zeros(n_rows, dtype=bool)
    mask[rows] = True
    st.session_state[_KEY] = Pick(hash(data_key), np.packbits(mask).tobytes(), box, drawn_on)


def clear() -> None:
    st.session_state.pop(_KEY, None)


def current(data_key: Hashable) -> Pick | None:
    """The pick, if it was made in the table that `data_key` stands for."""
    held: Pick | None = st.session_state.get(_KEY)
    return held if held and held.data_key == hash(data_key) else None

"""Makes users' page runs take turns. Threads share one interpreter, so run side by side they would all be slow."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_TURN_SECONDS = 0.4

_door = threading.Lock()
_latest_is_done, _latest_start = threading.Event(), 0.0
_own_is_done: ContextVar[threading.Event | None] = ContextVar("turn", default=None)


@contextmanager
def turn() -> Iterator[None]:
    """Wait until the previous run has ended or used up its time slice, so that a long run blocks nobody."""
    global _latest_is_done, _latest_start
    with _door:
        _latest_is_done.wait(_latest_start + _TURN_SECONDS - time.monotonic())
        _latest_is_done = is_done = threading.Event()
        _latest_start = time.monotonic()
    _own_is_done.set(is_done)
    try:
        yield
    finally:
        is_done.set()


def give_way() -> None:
    """End this run's turn now, because what it is about to do will take longer than a turn."""
    if is_done := _own_is_done.get():
        is_done.set()

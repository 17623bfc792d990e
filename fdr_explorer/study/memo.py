"""Keeps the stages of a study's results, so that a changed choice recomputes only what depends on it."""

import threading
from collections.abc import Callable, Collection, Hashable
from contextlib import AbstractContextManager, nullcontext
from typing import Any, TypeVar, TypeVarTuple

from fdr_core.caching import Cache
from fdr_core.errors import RefusalError

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

Busy = Callable[[str], AbstractContextManager[object]]
"""Shows the user what is being worked on, for as long as that lasts."""


class Memo:
    """One user's caches, which outlive each `Results`. Each belongs to an input, and is let go with that input."""

    cache_key = None
    """No result depends on which memo holds it."""

    def __init__(self, busy: Busy = nullcontext) -> None:
        self._caches: dict[tuple[Hashable, bool], Cache] = {}
        """For each owner, one cache of stages and one of spare results."""
        self._lock = threading.RLock()
        self._busy = busy

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Memo, ()

    def cached(
        self,
        owner: Hashable,
        function: Callable[[*Arguments], T],
        *arguments: *Arguments,
        slot: Hashable = None,
        working: str = "",
        spare: bool = False,
        before: Callable[[], None] = lambda: None,
    ) -> T:
        """Call a function as `Cache.latest` does, in the owner's cache. A refusal is kept too, and raised again.

        If the result has to be computed, `working` is shown meanwhile and `before` is called first.
        A `spare` result is one that no stage rests on, so it may be dropped when memory runs short.
        """

        def run(call: Callable[[], Any]) -> Any:
            with self._busy(working) if working else nullcontext():
                try:
                    before()
                    return call()
                except RefusalError as refusal:
                    return refusal

        with self._lock:
            cache = self._caches.setdefault((owner, spare), Cache())
            value: T = cache.latest(function, *arguments, slot=slot, run=run)
        if isinstance(value, RefusalError):
            raise value.with_traceback(None)
        return value

    def keep_only(self, owners: Collection[Hashable]) -> None:
        with self._lock:
            self._caches = {key: cache for key, cache in self._caches.items() if key[0] in owners}

    def drop_spare(self) -> bool:
        """Let go of the spare results, unless another thread is at work here. Say whether there were any."""
        if not self._lock.acquire(blocking=False):
            return False
        try:
            filled = [cache for (_, spare), cache in self._caches.items() if spare and cache.held]
            for cache in filled:
                cache.held.clear()
            return bool(filled)
        finally:
            self._lock.release()

    def take_over(self, other: "Memo") -> None:
        """Add what another memo holds."""
        with self._lock:
            for key, cache in other._caches.items():
                self._caches.setdefault(key, Cache()).held |= cache.held

    def values(self) -> list[Any]:
        return [value for cache in self._caches.copy().values() for _, value in cache.held.copy().values()]

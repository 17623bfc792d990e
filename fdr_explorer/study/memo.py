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
"""A context manager that shows the user a message while a calculation runs."""


class Memo:
    """One user's caches, which outlive any one `Results`. Each is dropped with its owner, such as an input."""

    cache_key = None
    """A memo adds nothing to a cache key, because no result depends on which memo holds it."""

    def __init__(self, busy: Busy = nullcontext) -> None:
        self._caches: dict[tuple[Hashable, bool], Cache] = {}
        """Each owner has two caches: one of the main stages, and one of spare results, which may be dropped."""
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
        """Return a function's result from the owner's cache, computing it if needed, as `Cache.latest` does.

        A refusal is cached too, and raised again. If the result has to be computed, the message `working` is shown
        meanwhile and `before` is called first. A `spare` result is one that no stage depends on, so it may be dropped
        when memory runs short.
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
        """Drop the spare results to free memory, unless another thread holds the lock. Return whether any went."""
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
        """Copy another memo's cached results into this one."""
        with self._lock:
            for key, cache in other._caches.items():
                self._caches.setdefault(key, Cache()).held |= cache.held

    def values(self) -> list[Any]:
        return [value for cache in self._caches.copy().values() for _, value in cache.held.copy().values()]

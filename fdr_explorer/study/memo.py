"""Keeps the stages of a study's results, so that a changed choice recomputes only what depends on it."""

import threading
from collections.abc import Collection, Hashable
from contextlib import nullcontext
from typing import Any

from fdr_core.caching import Busy, Cache


class Memo:
    """One user's caches, which outlive any one `ComputedStudy`. Each is dropped with its owner, such as an input."""

    cache_key = None
    """A memo adds nothing to a cache key, because no result depends on which memo holds it."""

    def __init__(self, busy: Busy = nullcontext) -> None:
        self._caches: dict[tuple[Hashable, bool], Cache] = {}
        self._lock = threading.RLock()
        self._busy = busy

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Memo, ()

    def cache(self, owner: Hashable, *, spare: bool = False) -> Cache:
        """The cache of one owner. No stage depends on what a `spare` one holds, so that can go if memory runs short."""
        with self._lock:
            if (owner, spare) not in self._caches:
                self._caches[owner, spare] = Cache(lock=self._lock, busy=self._busy)
            return self._caches[owner, spare]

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
            for (owner, spare), cache in other._caches.items():  # noqa: SLF001
                self.cache(owner, spare=spare).held |= cache.held

    def values(self) -> list[Any]:
        return [value for cache in self._caches.copy().values() for _, value in cache.held.copy().values()]

"""Keeps the results of slow functions, under a key that is made of the function and its arguments.

There are two forms, and no key is ever written by hand:

- `@cached` keeps every result for as long as the function's first argument lives. For a property, write
  `@cached_property`.
- `Cache.latest` keeps only the latest result, for as long as the cache's owner has it. It is for large results.

No lock is shared between users, so one's slow calculation never makes another wait.
"""

import functools
import inspect
import weakref
from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar, TypeVarTuple, cast

from fdr_core.errors import RefusalError

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")
Function = TypeVar("Function", bound=Callable[..., Any])
Busy = Callable[[str], AbstractContextManager[object]]
"""Shows the user a message while a calculation runs."""

_PLAIN_TYPES = {int, float, str, bool, type(None)}

if TYPE_CHECKING:
    cached_property = functools.cached_property  # noqa: TID251
else:

    class cached_property(functools.cached_property):  # noqa: TID251
        """A cached property without a lock. That of Python 3.11 has one lock for all instances."""

        def __get__(self, instance: object, owner: type | None = None) -> object:
            if instance is None:
                return self
            # If two threads compute it at once, both get the value that was stored first.
            return instance.__dict__.setdefault(self.attrname, self.func(instance))


@dataclass(eq=False)
class Cache:
    """The kept results of functions. A pickled or copied cache is empty, since all can be computed again."""

    held: dict[Hashable, tuple[object, Any]] = field(default_factory=dict)
    """For each function and slot: the key of the arguments, and the result."""
    lock: AbstractContextManager[object] = field(default_factory=nullcontext)
    busy: Busy = nullcontext

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return type(self), ()

    def latest(
        self, function: Callable[[*Arguments], T], *arguments: *Arguments, slot: Hashable = None, working: str = ""
    ) -> T:
        """Return `function(*arguments)`, and keep it until the function is called with other arguments.

        A refusal is kept too, and raised again. Results under different values of `slot` are held side by side.
        `working` is the message to show while the result is computed.
        """
        _check_has_no_hidden_inputs(function)
        where, key = (function, slot), _key_of(arguments)
        with self.lock:
            if (entry := self.held.get(where)) is None or entry[0] != key:
                # Letting go of the old result first halves the peak of memory.
                del entry
                self.held.pop(where, None)
                with self.busy(working) if working else nullcontext():
                    try:
                        entry = self.held[where] = key, function(*arguments)
                    except RefusalError as refusal:
                        entry = self.held[where] = key, refusal
        if isinstance(entry[1], RefusalError):
            raise entry[1].with_traceback(None)
        return cast(T, entry[1])


def cache_of(owner: object) -> Cache:
    """The cache that lives and dies with an object."""
    attributes = owner.__dict__
    return attributes.get("_cache") or attributes.setdefault("_cache", Cache())


def cached(function: Function) -> Function:
    """Decorate a function or method so that it computes its result once for each set of arguments.

    The results are kept on the first argument. They must not refer to it, or it would not be freed at once.
    """
    _check_has_no_hidden_inputs(function)
    signature, n_parameters = inspect.signature(function), function.__code__.co_argcount
    defaults = function.__defaults__ or ()

    @functools.wraps(function)
    def with_cache(owner: object, *others: Any, **named: Any) -> Any:
        if named:
            bound = signature.bind(owner, *others, **named)
            bound.apply_defaults()
            others = bound.args[1:]
        elif 0 < (n_left_out := n_parameters - 1 - len(others)) <= len(defaults):
            others += defaults[-n_left_out:]
        held, where = cache_of(owner).held, (with_cache, _key_of(others))
        return (held.get(where) or held.setdefault(where, (None, function(owner, *others))))[1]

    if function.__code__.co_kwonlyargcount:
        raise TypeError(f"{function.__qualname__} cannot be cached, since it has keyword-only parameters.")
    return cast(Function, with_cache)


def is_cached(function: Callable[[Any, *Arguments], Any], owner: object, *others: *Arguments) -> bool:
    """Whether a `cached` function already has its result for these arguments, which must all be given."""
    return (function, _key_of(others)) in cache_of(owner).held


def _check_has_no_hidden_inputs(function: Any) -> None:
    """Refuse a function that could use values which are not among its arguments, and so not in the key."""
    is_bound = inspect.ismethod(function) and not isinstance(function.__self__, type)
    if is_bound or "<" in getattr(function, "__qualname__", "<"):
        raise TypeError(f"{function!r} cannot be cached. Define it in a module or class, and pass all that it uses.")


def _key_of(argument: Any) -> Any:
    """What stands for an argument in a key. An object may say so itself, in an attribute `cache_key`."""
    kind: Any = type(argument)
    if kind in _PLAIN_TYPES:
        return argument
    if isinstance(argument, tuple):
        return tuple([part if type(part) in _PLAIN_TYPES else _key_of(part) for part in argument])
    if hasattr(kind, "cache_key"):
        return _key_of(argument.cache_key)
    if kind.__hash__ is None:
        raise TypeError(f"A {kind.__name__} can change, so it cannot be an argument of a cached function.")
    # Tables, results and the like equal only themselves. A key must not keep them in memory.
    return weakref.ref(argument) if kind.__eq__ is object.__eq__ else argument

"""How a setting is declared: once, as a field of a dataclass.

The checks, flags, keyword arguments, docstrings, controls, links, scripts and saved fields are all made from that.
"""

import inspect
import textwrap
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from difflib import get_close_matches
from functools import cache, wraps
from math import inf
from typing import Any, Literal, ParamSpec, TypeVar

from fdr_core.arrays import number_in, one_of, whole_number, yes_or_no
from fdr_core.registry import Registry

T = TypeVar("T")
P = ParamSpec("P")


class Kind:
    """The values that a setting takes. This plain kind is any text, which the code that uses it must check."""

    def check(self, name: str, value: Any) -> Any:
        """The value in its usual form. One that is not allowed is refused."""
        return value


class Texts(Kind):
    """Any number of texts. The flag may be repeated."""


class Switch(Kind):
    def check(self, name: str, value: Any) -> bool:
        return yes_or_no(name, bool(value) if isinstance(value, int) and value in (0, 1) else value)


@dataclass(frozen=True)
class Number(Kind):
    low: float
    high: float = inf
    ends: str = "()"
    """Which ends are allowed values themselves, as in "(]"."""
    step: float = 0.05

    def check(self, name: str, value: Any) -> float:
        return number_in(name, value, self.low, self.high, self.ends)


@dataclass(frozen=True)
class Whole(Kind):
    low: int
    high: int = 2**53

    def check(self, name: str, value: Any) -> int:
        return whole_number(name, value, self.low, self.high)


@dataclass(frozen=True)
class Choice(Kind):
    labels: Mapping[str, str]
    """Each key with its label in a menu. Links hold the labels, so those must not change."""
    registry: Registry[Any] | None = None
    """The registry behind the keys, if any. It has their other spellings, and advice on when to use each."""

    @classmethod
    def among(cls, registry: Registry[Any]) -> "Choice":
        return cls({entry.key: entry.label for entry in registry}, registry)

    def check(self, name: str, value: Any) -> str:
        return self.registry[value].key if self.registry else one_of(name, value, self.labels)


@dataclass(frozen=True)
class ChoiceOrNumber(Kind):
    """A key or a number. In the app it is a menu, one of whose entries opens a field for the number."""

    choice: Choice
    number: "Setting"
    entries: Mapping[str, tuple[int, str, float | None]]
    """The menu's other entries, each with its position, label and number. None stands for the user's own number."""

    @property
    def labels(self) -> dict[str, str]:
        """The whole menu."""
        labels = list(self.choice.labels.items())
        for key, (position, label, _) in self.entries.items():
            labels.insert(position, (key, label))
        return dict(labels)

    def check(self, name: str, value: Any) -> Any:
        if isinstance(value, str):
            return self.choice.check(f"{name}, unless a number,", value)
        return self.number.kind.check(name, value)


@dataclass(frozen=True)
class Setting:
    """All that is known of one setting."""

    kind: Kind
    label: str
    help: str
    """Whole sentences that are true in the app, the terminal and Python alike."""
    place: Literal["main", "more", "page"] | None = "more"
    """Where the app puts its control: in view, under More settings, or where a page chooses. None is for one that
    has no control of its own, and so is not in links."""
    per_data: bool = False
    """Whether it describes one data set, so that the app does not carry it over to the next."""
    unset: str | None = None
    """What a value of None means, which the empty control shows."""
    metavar: str | None = None
    key: str = ""
    """Its name in a link, if that is not the field's."""
    flag: str = ""
    """Its flag, if that is not the field's name with hyphens."""
    name: str = ""
    default: Any = None

    def with_default(self, default: T) -> T:
        """The dataclass field that has this declaration."""
        return field(default=default, metadata={Setting: replace(self, default=default)})


def setting(default: T, kind: Kind, label: str, help: str, **more: Any) -> T:
    """Declare a field of a dataclass as a setting. `Setting` describes the arguments."""
    return Setting(kind, label, help, **more).with_default(default)


@cache
def declared(table: type) -> dict[str, Setting]:
    """The settings among a dataclass's fields, by their names."""

    def named(name: str, one: Setting) -> Setting:
        bare = name.rstrip("_")
        return replace(one, name=name, key=one.key or bare, flag=one.flag or f"--{bare.replace('_', '-')}")

    return {f.name: named(f.name, f.metadata[Setting]) for f in fields(table) if Setting in f.metadata}


def same_as(table: type, name: str) -> Any:
    """Declare a field as the same setting as another dataclass's field."""
    return declared(table)[name].with_default(declared(table)[name].default)


def check_declared(values: object) -> None:
    """Check each setting of a frozen dataclass, and put it in its usual form. Call this from `__post_init__`."""
    table: type = type(values)
    for name, one in declared(table).items():
        if (value := getattr(values, name)) is not None or one.default is not None:
            object.__setattr__(values, name, one.kind.check(name.rstrip("_"), value))


def describe(one: Setting) -> str:
    """The help of a setting with its keys and its default, for `--help` and for docstrings."""
    kind, default = one.kind, one.default
    choice = kind.choice if isinstance(kind, ChoiceOrNumber) else kind
    words = [one.help]
    if isinstance(choice, Choice):
        words.append(f"{'One' if choice is kind else 'A number, or one'} of {', '.join(choice.labels)}.")
    if default not in (None, ()) and not isinstance(kind, Switch):
        words.append(f"The default is {default if isinstance(default, str) else format(default, 'g')}.")
    return " ".join(words)


def refuse_unknown(
    function: str, given: Iterable[str], known: Collection[str], hints: Mapping[str, str] | None = None
) -> None:
    """Raise Python's own error for an unknown keyword, with its hint or else the likeliest spelling."""
    if unknown := min(set(given) - set(known), default=None):
        alike = "".join(f"Did you mean {name!r}?" for name in get_close_matches(unknown, known, 1))
        hint = (hints or {}).get(unknown, alike)
        raise TypeError(f"{function}() got an unexpected keyword argument {unknown!r}. {hint}".strip())


def keywords_of(
    table: Callable[P, object], hints: Mapping[str, str] | None = None
) -> Callable[[Callable[..., T]], Callable[P, T]]:
    """Give a function that takes `**keywords` the arguments of a dataclass, which editors can then complete.

    The function gets only the keywords that its caller gave. Its docstring gains the help of each declared one.
    """

    def decorate(function: Callable[..., T]) -> Callable[P, T]:
        signature = inspect.signature(table).replace(return_annotation=inspect.signature(function).return_annotation)

        @wraps(function)
        def with_keywords(*arguments: P.args, **keywords: P.kwargs) -> T:
            refuse_unknown(function.__name__, keywords, signature.parameters, hints)
            return function(*arguments, **keywords)

        vars(with_keywords).update(__signature__=signature)
        with_keywords.__doc__ = _with_other_parameters(function.__doc__, table)
        return with_keywords

    return decorate


def _with_other_parameters(docstring: str | None, table: Any) -> str:
    def entry(one: Setting) -> str:
        return f"{one.name}\n{textwrap.fill(describe(one), 100, initial_indent='    ', subsequent_indent='    ')}\n"

    section = f"Other Parameters\n----------------\n{''.join(map(entry, declared(table).values()))}\n"
    return inspect.cleandoc(docstring or "").replace("Returns\n---", f"{section}Returns\n---", 1)

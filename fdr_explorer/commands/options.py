"""The flags that several commands share. Those of settings are made from the settings' declarations."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import click

from fdr_core import Settings
from fdr_core.adjustment import METHODS
from fdr_core.declarations import Choice, ChoiceOrNumber, Number, Setting, Switch, Texts, Whole, declared, describe
from fdr_core.pi0 import ESTIMATORS
from fdr_explorer.columns.roles import COLUMN_CHOICES, SIDE_ROLES, TESTS
from fdr_explorer.files.options import FileOptions
from fdr_explorer.study.building import RunOptions
from fdr_explorer.study.choices import LocalFdrChoices
from fdr_explorer.study.definition import CONJUNCTION_CHOICES, Study

Command = TypeVar("Command", bound=Callable[..., Any])


def number_or_key(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def options(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def apply(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def flag(name: str, help: str) -> Callable[[Command], Command]:
    return click.option(name, is_flag=True, default=None, help=help)


def whole_number(text: str) -> int:
    """Read a count, which may be written as 1e6."""
    number = number_or_key(text)
    if isinstance(number, str) or not number.is_integer():
        raise ValueError(f"{text!r} is not a whole number.")
    return int(text) if text.isdecimal() else int(number)


_BY_KIND: dict[type, dict[str, Any]] = {
    Switch: {"is_flag": True, "default": None},
    Number: {"type": float, "metavar": "X"},
    Whole: {"type": whole_number, "metavar": "N"},
    Choice: {"metavar": "KEY"},
    ChoiceOrNumber: {"type": number_or_key, "metavar": "X"},
    Texts: {"multiple": True, "callback": lambda context, option, texts: texts or None},
}


def flag_of(one: Setting) -> Callable[[Command], Command]:
    """Return a setting's click option. It has no default, so leaving it out keeps a saved analysis's choice."""
    help = describe(one)
    if one in SIDE_ROLES:
        help += " 0 for none."
    if isinstance(one.kind, Texts):
        help += " May be repeated."
    if one == TESTS:
        help += " A column is given by its name, or by its position counted from 1."
    arguments: dict[str, Any] = _BY_KIND.get(type(one.kind), {}) | ({"metavar": one.metavar} if one.metavar else {})
    return click.option(one.flag, one.name, help=help, **arguments)


def flags_of(settings: Iterable[Setting], without: Iterable[str] = ()) -> Callable[[Command], Command]:
    left_out = set(without)
    return options(*(flag_of(one) for one in settings if one.name not in left_out))


_FIT = declared(LocalFdrChoices)
_RUN = declared(RunOptions)
_ADJUSTING_ROLES = {role.name: role for role in SIDE_ROLES if role.serves}

READING = options(
    flags_of(COLUMN_CHOICES.values(), without=_ADJUSTING_ROLES),
    flag_of(_RUN["null"]),
    flags_of(declared(FileOptions).values()),
    flag_of(_RUN["alternative"]),
)
ALL = flag_of(_RUN["all"])
COMPARING = options(ALL, flag_of(_RUN["family"]))
CONJUNCTION = flags_of(_RUN[name] for name in CONJUNCTION_CHOICES)
WIDE = flag_of(_RUN["wide"])
SETTINGS = options(
    flags_of(declared(Settings).values(), without=("scale", "alternative")), flags_of(_ADJUSTING_ROLES.values())
)
REPORTING = flags_of(declared(Study).values(), without=["family"])
FITTING = flags_of(_FIT.values(), without=["threshold"])
FIT_THRESHOLD = flag_of(_FIT["threshold"])
SECOND_THRESHOLD = flag_of(replace(_FIT["threshold"], name="local_threshold", flag="--local-threshold"))
"""The local FDR threshold as --local-threshold, for a command in which --threshold belongs to the adjustment."""
PIPELINE = options(
    flag("--strict", "Exit with status 3 if the result cannot be trusted. The output is still written."),
    click.option(
        "--summary",
        type=click.Path(dir_okay=False, path_type=Path),
        metavar="OUT.json",
        help="Also write the columns read, the settings, the counts and the notes as JSON.",
    ),
)
TABLE_OUTPUT = click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="OUT",
    help="Write here, in the format that the ending names: .csv, .tsv, .xlsx or .parquet.",
)


def registry_help() -> str:
    def entries(title: str, registry: Any) -> str:
        return f"{title}:\n\n" + "\n\n".join(f"{entry.key}: {entry.advice}" for entry in registry)

    return f"{entries('Methods', METHODS)}\n\n{entries('π0 estimators', ESTIMATORS)}"

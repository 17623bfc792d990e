"""Builds a study from files and options. The commands pass their flags here, and `run` passes its keywords."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from fdr_core import Pi0Estimate, Settings
from fdr_core.declarations import Kind, Switch, declared, same_as, setting
from fdr_core.errors import RefusalError
from fdr_explorer.columns.roles import ColumnChoices, with_other_tests
from fdr_explorer.files.limits import Limits
from fdr_explorer.files.loading import FileSource, read_bytes
from fdr_explorer.files.options import FileOptions
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import CONJUNCTION_CHOICES, Input, InputFile, Study
from fdr_explorer.study.memo import Memo
from fdr_explorer.study.saved import saved_among
from fdr_explorer.study.splitting import split_all

Choices = TypeVar("Choices")


@dataclass(frozen=True, kw_only=True)
class RunOptions(ColumnChoices, FileOptions, Settings):
    """Declares the options that the command `run` and the function `run` share. The class is never instantiated."""

    null: Any = setting(
        None,
        Kind(),
        "Null statistics",
        "A table of statistics from permuted data, which turns a column of observed ones into p-values. Larger "
        "absolute values are more extreme, unless the alternative is greater or less.",
        metavar="FILE",
    )
    all: bool = setting(
        False,
        Switch(),
        "All of them",
        "Take every comparison: each sheet, titled block, column of p-values and group of a stack.",
    )
    pi0: float | str | Pi0Estimate = same_as(Settings, "pi0")  # type: ignore[assignment]
    family: str = same_as(Study, "family")
    at_least: int = same_as(Study, "at_least")
    same_direction: bool = same_as(Study, "same_direction")
    separate_samples: bool = same_as(Study, "separate_samples")
    wide: bool = setting(
        False, Switch(), "Side by side", "Give one row per feature, with the comparisons side by side."
    )


def overlay(choices: Choices, given: Mapping[str, Any]) -> Choices:
    """A copy of `choices` with the options that were given. An option that is None was not given."""
    base: Any = choices
    return replace(base, **{f.name: given[f.name] for f in fields(base) if given.get(f.name) is not None})


def overlay_roles(roles: ColumnChoices, given: Mapping[str, Any]) -> ColumnChoices:
    return roles.changed(**{name: given[name] for name in vars(roles) if given.get(name) is not None})


def load_study(names: Sequence[str], given: Mapping[str, Any], memo: Memo) -> ComputedStudy:
    """The results of the files that a command names, where - is standard input."""
    null = given.get("null") or None
    refuse_repeats([*names, *filter(None, [null])])
    files = read_files(InputFile("input.txt", _standard_input()) if name == "-" else name for name in names)
    return build_study(files, {**given, "null": null and input_file(null)}, memo)


def build_study(
    files: Sequence[InputFile],
    given: Mapping[str, Any],
    memo: Memo,
    per_file: Mapping[InputFile, Mapping[str, Any]] | None = None,
) -> ComputedStudy:
    """The results of some tables, or of a saved analysis, with the options that were given.

    `per_file` has the options that hold for only one of the files, such as its name as a comparison.
    """
    study = saved_among(files, Limits.from_environment()) or Study(inputs=tuple(map(Input, files)))
    if len(study.files) < len(study.inputs) and any(given.get(name) is not None for name in ("sheet", "column")):
        raise RefusalError("This saved analysis holds several comparisons, so --sheet and --column do not apply.")
    if given.get("null") and (study.inputs[1:] or given.get("all")):
        raise RefusalError("A permutation null belongs to one comparison, so --null takes one table and no --all.")
    inputs = tuple(with_options(i, {**given, **(per_file or {}).get(i.file, {})}) for i in study.inputs)
    study = replace(study, inputs=inputs, settings=overlay(study.settings, given))
    study = overlay(study, {name: given.get(name) for name in declared(Study)})
    if given.get("at_least") is not None:
        study = replace(study, reports_conjunction=True)
    computed = ComputedStudy(study, memo)
    computed = ComputedStudy(split_all(computed), memo) if given.get("all") else computed
    if any(given.get(name) for name in CONJUNCTION_CHOICES) and len(computed.comparisons) < max(2, study.at_least):
        raise RefusalError(
            f"To test what is real in several comparisons, {max(2, study.at_least):,} or more are needed, and this "
            f"analysis has {len(computed.comparisons):,}."
        )
    return computed


def with_options(source: Input, given: Mapping[str, Any]) -> Input:
    """Return a copy of an input, changed by the given options that say how to read it."""
    # A saved choice of columns does not carry over to another sheet, nor a saved scale to another column.
    if given.get("sheet") is not None:
        source = Input(source.file, null=source.null)
    elif given.get("column") is not None:
        source = replace(source, roles=with_other_tests(source.roles, given["column"]))
    source = replace(source, options=overlay(source.options, given), roles=overlay_roles(source.roles, given))
    return overlay(source, {name: given.get(name) for name in ("fit_column", "name", "null")})


def input_file(source: FileSource | InputFile) -> InputFile:
    if isinstance(source, InputFile):
        return source
    name = str(source) if isinstance(source, str | PathLike) else "input"
    return InputFile(name, read_bytes(source, Limits.from_environment()))


def read_files(sources: Iterable[FileSource | InputFile]) -> list[InputFile]:
    """Read one file after another, and stop as soon as they are too large together."""
    limits, files, n_bytes = Limits.from_environment(), list[InputFile](), 0
    for source in sources:
        files.append(input_file(source))
        limits.check_together(n_bytes := n_bytes + len(files[-1].data), 0, 0)
    return files


def _standard_input() -> bytes:
    return read_bytes(sys.stdin.buffer, Limits.from_environment())


def refuse_repeats(files: Sequence[str]) -> None:
    if len(set(map(_identity, files))) < len(files):
        raise RefusalError("A file is named twice, which would count its tests twice.")


def _identity(name: str) -> object:
    """Return a value that is the same for every path to one file. On Windows and macOS, paths may differ in case."""
    with suppress(OSError):
        if (status := Path(name).stat()).st_ino:
            return status.st_dev, status.st_ino
    return Path(name).resolve()

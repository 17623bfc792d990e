"""The functions that start an analysis from Python. docs/python.md lists what is public."""

import warnings
from collections.abc import Hashable, Iterator, Mapping, Sequence, Sized
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from fdr_core import Analysis, Note, Settings
from fdr_core.declarations import declared, keywords_of, refuse_unknown
from fdr_core.errors import RefusalError
from fdr_core.notes import by_urgency, result_repr
from fdr_explorer.columns.roles import ROLES, ColumnChoices
from fdr_explorer.export.tables import analysis_table, fit_table
from fdr_explorer.export.writing import save
from fdr_explorer.files.errors import AmbiguousTableError
from fdr_explorer.files.loading import FileSource
from fdr_explorer.files.options import ColumnRef, FileOptions
from fdr_explorer.result import Result
from fdr_explorer.study.building import RunOptions, build_study, input_file, read_files, refuse_repeats, with_options
from fdr_explorer.study.choices import LocalFdrChoices
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Input, InputFile, Study
from fdr_explorer.study.local_fdr import fit_of, fittable
from fdr_explorer.study.memo import Memo
from fdr_explorer.study.overlap import real_in_several
from fdr_explorer.wording.answer import collapsed, in_group

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike

    from fdr_explorer.files.frames import UserFrame

Source: TypeAlias = "FileSource | pd.DataFrame | pd.Series[Any] | ArrayLike"
"""One table: a path, bytes or a binary file; or a DataFrame, Series, array or list of p-values."""

_AS_COLUMNS = " Each entry of a dict is read as a comparison. If these are columns, put them in a DataFrame."
_INSTEAD_OF_FLAGS = {
    "output": "Call .write() on the result.",
    "summary": "Read .summaries, or call .write() with a path that ends in .json.",
    "strict": "Check .trusted, or turn UnreliableResultWarning into an error.",
    "stream": "Only the command streams: fdr-explorer run --stream.",
    "cut": "Only the command streams: fdr-explorer run --stream.",
}


@dataclass(frozen=True)
class _RunArguments(RunOptions):
    source: "Source | Sequence[Source] | Mapping[Any, Source]"


@dataclass(frozen=True)
class _ReadingArguments(FileOptions, ColumnChoices):
    source: Source


class UnreliableResultWarning(UserWarning):
    """A critical note applies, so the result should not be reported as it stands."""


@keywords_of(_RunArguments, _INSTEAD_OF_FLAGS)
def run(source: Any, **options: Any) -> Result:
    """Find the significant tests in a results table, as the command ``fdr-explorer run`` does.

    Parameters
    ----------
    source
        A DataFrame, a Series, an array or list of p-values, or the path of a file or of a saved analysis. A list of
        these, or a dict of them by name, gives several comparisons. The columns are found as in a file.
    **options
        The flags of ``fdr-explorer run``, with underscores.

    Returns
    -------
    The `Result`, with ``.to_frame()``, ``.selected``, ``.notes``, ``.plot()``, ``.methods()`` and ``.write()``.

    Raises
    ------
    ValueError
        If the table or an option cannot be used. The message names the cause.

    Warns
    -----
    UnreliableResultWarning
        For each critical note, such as that the list looks filtered.

    References
    ----------
    Benjamini and Hochberg (1995), Journal of the Royal Statistical Society B 57, 289-300, for the default method.

    Examples
    --------
    >>> import pandas as pd
    >>> result = run(pd.Series({"TP53": 0.001, "MYC": 0.04, "ACTB": 0.7}), threshold=0.05)
    >>> result.selected
    ['TP53']
    >>> result.to_frame().adjusted_p.round(3).to_dict()
    {'TP53': 0.003, 'MYC': 0.06, 'ACTB': 0.7}
    """
    tables, frames = _named_tables(source), dict[InputFile, "UserFrame"]()
    sources = [*(table for _, table in tables), options.get("null")]
    refuse_repeats([str(one) for one in sources if isinstance(one, str | PathLike)])
    try:
        files = read_files(_as_files(tables, frames))
        null = None if sources[-1] is None else _as_file(sources[-1], "null", frames)
        per_file = {
            file: {"name": name, **_column_references(options, frames.get(file))}
            for file, (name, _) in zip(files, tables, strict=True)
        }
        computed = build_study(files, options | {"null": null}, Memo(), per_file)
        # Whatever cannot be done is refused here, and not when the result is shown.
        notes = computed.notes
        real_in_several(computed)
    except RefusalError as refusal:
        refusal.args = (_explained(refusal) + (_AS_COLUMNS if _may_be_columns(source) else ""),)
        raise
    for note in collapsed(note for note in notes if note.severity == "critical"):
        # Level 3 is the caller, above the wrapper that checks the keywords.
        warnings.warn(str(note), UnreliableResultWarning, stacklevel=3)
    return Result(computed, frames, bool(options.get("wide")))


def _is_file(source: object) -> bool:
    return isinstance(source, str | PathLike | bytes | bytearray | memoryview) or hasattr(type(source), "read")


def _is_table(item: object) -> bool:
    """Whether an item of a list or dict is a table, and not a single p-value."""
    return _is_file(item) or (isinstance(item, Sized) and getattr(item, "ndim", 1) > 0)


def _named_tables(source: Any) -> list[tuple[str | None, Any]]:
    """Each table in a source, with the name that the user gave it."""
    if isinstance(source, Mapping) and _is_table(next(iter(source.values()), None)):
        return [(str(name), table) for name, table in source.items()]
    if isinstance(source, list | tuple) and source and _is_table(source[0]):
        return [(None, table) for table in source]
    return [(None, source)]


def _as_files(tables: Sequence[tuple[str | None, Any]], frames: "dict[InputFile, UserFrame]") -> Iterator[InputFile]:
    for number, (name, table) in enumerate(tables, 1):
        stem = f"table_{number}" if tables[1:] else "table"
        try:
            yield _as_file(table, stem, frames)
        except RefusalError as refusal:
            refusal.where = name or (stem if tables[1:] and not _is_file(table) else None)
            raise


def _as_file(source: Any, stem: str, frames: "dict[InputFile, UserFrame]") -> InputFile:
    """Return a source as an `InputFile`. A table in memory becomes a Parquet file, and is added to `frames`."""
    if _is_file(source):
        return input_file(source)
    from fdr_explorer.files.frames import UserFrame

    frame = UserFrame.of(source)
    frames[file := InputFile(f"{stem}.parquet", frame.to_parquet())] = frame
    return file


def _column_references(options: Mapping[str, Any], frame: "UserFrame | None") -> dict[str, Hashable]:
    """Translate the options that name a DataFrame's columns into references that the file reader understands."""
    columns = {key: options.get(key) for key in (*(role.key for role in ROLES), "fit_column")}
    for key, column in columns.items():
        if not isinstance(column, Hashable):
            raise RefusalError(f"{key} takes the name of a column, not its values. Add them to the table first.")
    if frame is None:
        return {}
    return {"column": frame.only_column} | {k: frame.reference(c) for k, c in columns.items() if c is not None}


def _may_be_columns(source: object) -> bool:
    """Whether a dict could have been meant as the columns of one table."""
    tables = list(source.values()) if isinstance(source, Mapping) else []
    return len(tables) > 1 and all(_is_table(t) and not _is_file(t) and getattr(t, "ndim", 1) == 1 for t in tables)


def _explained(refusal: RefusalError) -> str:
    message = in_group(refusal.where, str(refusal))
    if refusal.way_back:
        return f"{message} To go on without it, pass {refusal.way_back[0]}={refusal.way_back[1]!r}."
    if isinstance(refusal, AmbiguousTableError):
        return f"{message} Answer with {refusal.field}={', or take them all with all=True' if refusal.several else ''}."
    return message


class ReadTable:
    """The result of `read_table`.

    Attributes
    ----------
    values, scale
        One number per row, with NaN where it is missing; and what those numbers are.
    column_name
        The column that they came from.
    notes
        What the reader saw in the file.
    """

    def __init__(self, source: Input, frame: "UserFrame | None" = None) -> None:
        self._frame = frame
        self._study, self._memo = Study(inputs=(source,)), Memo()
        self.reading = ComputedStudy(self._study, self._memo).reading(source)
        tests = self.reading.tests
        self.values, self.scale, self.notes = tests.numbers.values, tests.scale, self.reading.notes
        self.column_name = self.reading.table.labels[tests.column]

    def __reduce__(self) -> tuple[Any, ...]:
        return ReadTable, (self._study.inputs[0], self._frame)

    def __repr__(self) -> str:
        return result_repr(
            f"Table: {self.values.size:,} rows, column {self.column_name!r} on scale {self.scale}", self.notes
        )

    def analyze(self, settings: Settings | None = None) -> Analysis:
        """Analyse the column, with its effects and groups. The scale is the table's, whatever `settings` says."""
        computed = ComputedStudy(replace(self._study, settings=settings or Settings()), self._memo)
        (analysis,) = computed.analyses.values()
        if self._frame is None or not self._frame.has_rows_of(self.reading.table):
            return analysis
        return replace(analysis, prepared=replace(analysis.prepared, index=self._frame.frame.index))

    def write(self, analysis: Analysis, path: str | PathLike[str]) -> None:
        """Write the user's columns and the results, in the format that the path's ending names."""
        save(analysis_table(self.reading, analysis), Path(path))


@keywords_of(_ReadingArguments)
def read_table(source: Source, **choices: Any) -> ReadTable:
    """Read a results file as its tool wrote it. Whatever is left as None is worked out.

    Parameters
    ----------
    source
        A path, bytes, a binary file or a DataFrame. Encode pasted text first.
    **choices
        The flags of ``fdr-explorer run`` that say how to read a table, with underscores. A column is given by its
        name or by its position from 1, and 0 says that the table has none in that role.

    Returns
    -------
    The table, with ``.values``, ``.scale``, ``.column_name``, ``.notes``, ``.analyze()`` and ``.write()``.

    Raises
    ------
    TableError
        A ValueError that names the cause; an `AmbiguousTableError` where only you can decide.

    References
    ----------
    docs/inputs.md has the rules for files, cells and columns.

    Examples
    --------
    >>> table = read_table(b"gene;p-Wert\\nA;0,001\\nB;0,4\\n")
    >>> table.analyze().summary.n_selected
    1
    """
    return ReadTable(*_input_and_frame(source, choices))


def table_input(
    source: Source,
    *,
    name: str | None = None,
    fit_column: ColumnRef | None = None,
    null: "Source | None" = None,
    **choices: Any,
) -> Input:
    """Describe one input of `run_study`.

    Parameters
    ----------
    source, **choices
        As for `read_table`.
    name
        The name of its comparison; by default its file's.
    fit_column
        The column to fit local FDRs to, if not the one that the statistic suggests.
    null
        A table of statistics from permuted data. The input's `column` then holds the observed ones.

    Returns
    -------
    The input. Its table is not read until the study is run.

    References
    ----------
    docs/comparisons.md has the layouts in which comparisons can come.

    Examples
    --------
    >>> run_study([table_input(b"gene,p\\nA,0.001\\n", name="KO")]).summaries[0].group
    'KO'
    """
    refuse_unknown("table_input", choices, declared(_ReadingArguments))
    return _input_and_frame(source, choices | {"name": name, "fit_column": fit_column, "null": null})[0]


def _input_and_frame(source: Source, options: Mapping[str, Any]) -> "tuple[Input, UserFrame | None]":
    frames = dict[InputFile, "UserFrame"]()
    file, null = _as_file(source, "table", frames), options.get("null")
    given = {**options, "null": None if null is None else _as_file(null, "null", frames)}
    return with_options(Input(file), given | _column_references(given, frames.get(file))), frames.get(file)


class StudyRun(Result):
    """The `Result` of `run_study`, for exported scripts. It writes only tables, so for it ``.txt`` is a table too."""

    def write(self, path: str | PathLike[str], *, wide: bool | None = None) -> None:
        """Write a row per test, or with `wide` per feature, in the format that the path's ending names."""
        save(self._table(wide), Path(path))

    def write_local_fdr(self, path: str | PathLike[str]) -> tuple[Note, ...]:
        """Write the table of local FDRs, and return the notes on the fits."""
        save(fit_table(self._computed), Path(path))
        return by_urgency(note for comparison in fittable(self._computed) for note in fit_of(comparison).notes)


def run_study(
    inputs: Sequence[Input],
    settings: Settings | None = None,
    *,
    family: str = "each",
    local_fdr: Mapping[str, Any] | None = None,
    at_least: int | None = None,
    same_direction: bool = False,
    separate_samples: bool = False,
) -> StudyRun:
    """Analyse tables as the app does. The scripts on the Report page call this.

    Parameters
    ----------
    inputs
        From `table_input`.
    settings
        The adjustment and its threshold.
    family
        ``"each"`` adjusts every comparison as its own family, and ``"all"`` adjusts them as one.
    local_fdr
        The flags of ``fdr-explorer local-fdr`` that describe the fit, such as ``{"statistic": "t"}``.
    at_least, same_direction, separate_samples
        Test which features are real in several comparisons, as in `run`. The wide table has the result.

    Returns
    -------
    The study, with ``.summaries``, ``.notes``, ``.write()`` and ``.write_local_fdr()``.

    References
    ----------
    docs/comparisons.md says which error rate each choice of family controls.

    Examples
    --------
    >>> run_study([table_input(b"gene,p\\nA,0.001\\nB,0.4\\n")]).summaries[0].n_selected
    1
    """
    choices = LocalFdrChoices(**(local_fdr or {}))
    # Inputs from one file share its table, so that each knows which columns are another's.
    files: dict[tuple[str, bytes], InputFile] = {}
    inputs = [replace(i, file=files.setdefault((i.file.name, i.file.data), i.file)) for i in inputs]
    if not inputs or len(set(inputs)) < len(inputs):
        raise RefusalError("A study needs at least one input, and none twice.")
    study = Study(inputs=tuple(inputs), settings=settings or Settings(), family=family, local_fdr=choices)
    study = replace(study, same_direction=same_direction, separate_samples=separate_samples)
    if at_least is not None:
        study = replace(study, at_least=at_least, reports_conjunction=True)
    return StudyRun(ComputedStudy(study), {})

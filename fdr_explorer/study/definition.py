"""Everything that defines a study: its inputs, and every choice made about them."""

import hashlib
import re
from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from fdr_core import Settings
from fdr_core.arrays import Progress
from fdr_core.caching import cached_property
from fdr_core.declarations import Choice, Switch, Whole, check_declared, setting
from fdr_core.errors import RefusalError
from fdr_explorer.columns.roles import ColumnChoices
from fdr_explorer.files.options import ColumnRef, FileOptions
from fdr_explorer.files.table import distinct
from fdr_explorer.study.choices import LocalFdrChoices, Marks, ShortlistChoices
from fdr_explorer.study.figure_choices import FigureChoices
from fdr_explorer.study.memo import Memo


@dataclass(frozen=True)
class Stream:
    """Files too large for memory, which are read once, as one table. Only the rows with p ≤ `cut` are kept."""

    paths: tuple[Path, ...]
    cut: float
    progress: Progress


@dataclass(frozen=True, eq=False)
class InputFile:
    """A file that the user supplied, as bytes or a stream. It is compared by identity, so it is a cheap cache key."""

    name: str
    content: bytes | Stream = field(repr=False)
    shared_memo: Memo | None = field(default=None, repr=False)
    """For a file that all users share, such as an example, the cache that holds its table for all of them."""

    @property
    def stream(self) -> Stream | None:
        return self.content if isinstance(self.content, Stream) else None

    @property
    def data(self) -> bytes:
        if isinstance(self.content, Stream):
            raise RefusalError("A stream is not held in memory, so it cannot be saved or read as a whole.")
        return self.content

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()

    @property
    def safe_name(self) -> str:
        """The name without any folder, and with unprintable characters replaced."""
        name = re.split(r"[/\\]", self.name)[-1]
        return "".join(c if c.isprintable() else "_" for c in name).strip() or "input"

    @property
    def folder(self) -> str:
        return ["", *re.split(r"[/\\]", self.name)][-2]

    @property
    def stem(self) -> str:
        """The name without its folder and endings."""
        return re.sub(r"(\.(gz|bz2|xz|zip))?$", "", self.safe_name, count=1).rsplit(".", 1)[0]


@dataclass(frozen=True)
class Input:
    """One table in a file, and the choices about its columns."""

    file: InputFile
    options: FileOptions = field(default_factory=FileOptions)
    roles: ColumnChoices = field(default_factory=ColumnChoices)
    fit_column: ColumnRef | None = None
    """The column for the local FDR fit, where the user has chosen one."""
    name: str | None = None
    """Its name as a comparison. If this is empty, its comparisons are named by their groups alone."""
    null: InputFile | None = None
    """A file of statistics from permuted data, from which the p-values of the table's statistics are computed."""
    marks: Marks = field(default_factory=Marks, compare=False)
    """The marked rows. No result depends on them, so inputs that differ only here are equal and share a cache."""

    def with_roles(self, **changes: Any) -> "Input":
        return replace(self, roles=self.roles.changed(**changes))


@dataclass(frozen=True)
class SavedCount:
    of: str
    """What was counted: "tests", "genes", "real_in_several" or "local_fdr"."""
    comparison: str | None
    n_significant: int
    n_all: int


@dataclass(frozen=True, eq=False)
class AsSaved:
    """What a reopened analysis gave when it was saved, by which release, and under which choices for each count."""

    version: str
    counts: tuple[SavedCount, ...]
    choices: Mapping[str, Hashable]


CONJUNCTION_CHOICES = ("at_least", "same_direction", "separate_samples")
"""The fields of a `Study` that say how to test which features are real in several comparisons."""


@dataclass(frozen=True, kw_only=True)
class Study:
    """The input tables and every choice about their analysis. The app, commands, report and saved file all use it."""

    inputs: tuple[Input, ...]
    settings: Settings = field(default_factory=Settings)
    local_fdr: LocalFdrChoices = field(default_factory=LocalFdrChoices)
    shortlist: ShortlistChoices = field(default_factory=ShortlistChoices)
    family: str = setting(
        "each",
        Choice({"each": "Each as its own family", "all": "All as one family"}),
        "Adjust",
        "With each comparison as its own family, the error rate is controlled in every list, and not in their union. "
        "With all as one, it is controlled over all significant tests together, and one list can then be worse.",
        place="page",
        per_data=True,
    )
    at_least: int = setting(
        2,
        Whole(1),
        "Real in at least",
        "In how many of the comparisons a feature must be shown to be real. Choose this before you look.",
        place="page",
        per_data=True,
    )
    same_direction: bool = setting(
        False,
        Switch(),
        "In the same direction",
        "A feature must go up in that many comparisons, or down in that many. Up must mean the same in all of them.",
        place="page",
        per_data=True,
    )
    separate_samples: bool = setting(
        False,
        Switch(),
        "The comparisons share no samples",
        "Say so only if no sample is in two comparisons, not even a control. AdaFilter then finds more features that "
        "are real in several. With a shared control, its FDR can be many times the threshold.",
        place="page",
        per_data=True,
    )
    reports_conjunction: bool = setting(
        False,
        Switch(),
        "Include what is real in several",
        "Describe the features that are real in several comparisons in the methods paragraph, and mark them in the "
        "table with one row per feature.",
        place="page",
        per_data=True,
        flag="--real-in-several",
    )
    reports_estimates: bool = setting(
        False,
        Switch(),
        "Include the FDR estimates and bounds",
        "Also describe each test's FDR estimate and lower bound in the methods paragraph. They decide nothing.",
        place="page",
        per_data=True,
        flag="--estimates",
    )
    shown: str | None = None
    """The name of the comparison that the user is viewing."""
    figures: tuple[FigureChoices, ...] = field(default=(), compare=False)
    """The adjusted figures. No result depends on them, so studies that differ only here are equal and share a cache."""
    as_saved: AsSaved | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        check_declared(self)

    @property
    def asks_conjunction(self) -> bool:
        """Whether the user wants to know which features are real in several comparisons, or has said how to test it."""
        return self.reports_conjunction or self.same_direction or self.separate_samples

    @property
    def compares(self) -> bool:
        """Whether the inputs are named comparisons, which the results table then names. Groups alone do not count."""
        return len(self.inputs) > 1 or self.inputs[0].name is not None

    @cached_property
    def names(self) -> dict[Input, str]:
        """A distinct name for each input. Where two are alike, the name of the file or folder is put in front."""
        if len(self.inputs) == 1:
            return {self.inputs[0]: self.inputs[0].name or ""}
        names = [source.name or source.file.stem for source in self.inputs]
        for outers in ([i.file.stem for i in self.inputs], [i.file.folder for i in self.inputs]):
            uses, shared = Counter(names), Counter(zip(names, outers, strict=True))
            names = [f"{o} {n}".strip() if uses[n] > shared[n, o] else n for n, o in zip(names, outers, strict=True)]
        return dict(zip(self.inputs, distinct(names), strict=True))

    @cached_property
    def file_names(self) -> dict[InputFile, str]:
        """A distinct name for each file, without its folder."""
        uses = Counter(file.safe_name for file in self.all_files)
        return {
            f: f.safe_name if uses[f.safe_name] == 1 else f"{i}_{f.safe_name}" for i, f in enumerate(self.all_files, 1)
        }

    @cached_property
    def script_paths(self) -> dict[InputFile, str]:
        """The path by which an exported script opens each file.

        It is the file's bare name, unless files share a name and the paths that the user gave tell them apart.
        """
        given = {file: file.name for file in self.all_files}
        alike = any(name != file.safe_name for file, name in self.file_names.items())
        return given if alike and len(set(given.values())) == len(given) else self.file_names

    @classmethod
    def of_file(cls, name: str, data: bytes) -> "Study":
        return cls(inputs=(Input(InputFile(name, data)),))

    @property
    def files(self) -> list[InputFile]:
        return list(dict.fromkeys(source.file for source in self.inputs))

    @property
    def all_files(self) -> list[InputFile]:
        """The files of the inputs, followed by their files of permuted statistics."""
        return list(dict.fromkeys((*self.files, *(source.null for source in self.inputs if source.null))))

    def with_input(self, old: Input, *new: Input) -> "Study":
        """A copy in which `new` stands in the place of `old`."""
        return replace(
            self, inputs=tuple(dict.fromkeys(i for one in self.inputs for i in (new if one == old else [one])))
        )

    def output_name(self, suffix: str, comparison: str | None = None) -> str:
        """A name for a download, safe on every system, that says which comparison it holds or that it holds all."""
        stem = self.files[0].stem if len(self.files) == 1 else ""
        which = comparison or ("all_comparisons" if len(self.inputs) > 1 else "")
        parts = (re.sub(r"[^\w-]+", "_", part).strip("_-")[:60] for part in dict.fromkeys((stem, which)))
        return ("_".join(filter(None, parts)) or "results") + suffix

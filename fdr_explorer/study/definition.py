"""Everything that defines a study: its inputs, and every choice made about them."""

import hashlib
import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from fdr_core import Settings
from fdr_explorer.columns.choices import ColumnChoices
from fdr_explorer.files.options import ColumnRef, FileOptions
from fdr_explorer.study.choices import LocalFdrChoices, ShortlistChoices


@dataclass(frozen=True, eq=False)
class InputFile:
    """The bytes that a user brought. It equals only itself, so a key that names it costs nothing."""

    name: str
    data: bytes = field(repr=False)

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()

    @property
    def safe_name(self) -> str:
        """The name without any folder, in a form that a file can have."""
        name = re.split(r"[/\\]", self.name)[-1]
        return "".join(c if c.isprintable() else "_" for c in name).strip() or "input"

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

    def with_roles(self, **changes: Any) -> "Input":
        return replace(self, roles=self.roles.changed(**changes))


@dataclass(frozen=True, kw_only=True)
class Study:
    """What the app, the commands, the report and the saved analysis all hold."""

    inputs: tuple[Input, ...]
    settings: Settings = field(default_factory=Settings)
    local_fdr: LocalFdrChoices = field(default_factory=LocalFdrChoices)
    shortlist: ShortlistChoices = field(default_factory=ShortlistChoices)
    shown: str | None = None
    """The name of the comparison that the user is viewing."""

    @classmethod
    def of_file(cls, name: str, data: bytes) -> "Study":
        return cls(inputs=(Input(InputFile(name, data)),))

    @property
    def files(self) -> list[InputFile]:
        return list(dict.fromkeys(source.file for source in self.inputs))

    def with_input(self, old: Input, *new: Input) -> "Study":
        """A copy in which `new` stands in the place of `old`."""
        return replace(self, inputs=tuple(i for source in self.inputs for i in (new if source == old else [source])))

    def output_name(self, suffix: str) -> str:
        """A name for a download, safe on every system."""
        return (re.sub(r"[^\w-]+", "_", self.inputs[0].file.stem).strip("_-")[:60] or "results") + suffix

"""The limits on the size of files and tables. Whoever hosts the app sets them through environment variables."""

import os
from dataclasses import dataclass, fields

from fdr_explorer.files.budget import foresee_table
from fdr_explorer.files.errors import TableError

MEGABYTE = 2**20

_PREFIX = "FDR_EXPLORER_MAX_"
_WHAT = {
    "upload_mb": "The file is larger than the limit of {:,} MB",
    "unpacked_mb": "The file unpacks to more than the limit of {:,} MB",
    "rows": "The table has more than the limit of {:,} rows",
    "columns": "The table has more than the limit of {:,} columns",
}

_TOGETHER = {
    "upload_mb": "Together the files are larger than the limit of {:,} MB",
    "unpacked_mb": "Together the tables are larger than the limit of {:,} MB",
    "rows": "Together the comparisons have more than the limit of {:,} rows",
}


def host_limit(name: str) -> int | None:
    if not (text := os.environ.get(variable := _PREFIX + name.upper())):
        return None
    if not text.isdecimal() or not int(text):
        raise TableError(f"{variable} must be a whole number above 0, not {text!r}.")
    return int(text)


@dataclass(frozen=True)
class Limits:
    upload_mb: int = 1024
    unpacked_mb: int = 4096
    rows: int = 20_000_000
    columns: int = 10_000

    @classmethod
    def from_environment(cls) -> "Limits":
        return cls(**{field.name: host_limit(field.name) or getattr(cls, field.name) for field in fields(cls)})

    def check_upload(self, n_bytes: int) -> None:
        self._check("upload_mb", n_bytes / MEGABYTE)
        foresee_table(n_bytes=n_bytes)

    def check_unpacked(self, n_bytes: int) -> None:
        self._check("unpacked_mb", n_bytes / MEGABYTE)
        foresee_table(n_bytes=n_bytes)

    def check_shape(self, n_rows: int = 0, n_columns: int = 0) -> None:
        self._check("rows", n_rows)
        self._check("columns", n_columns)
        foresee_table(n_rows=n_rows)

    def check_together(self, n_bytes: int, n_unpacked: int, n_rows: int) -> None:
        """Check the sums over a study's inputs."""
        for name, amount in ("upload_mb", n_bytes / MEGABYTE), ("unpacked_mb", n_unpacked / MEGABYTE), ("rows", n_rows):
            self._check(name, amount, _TOGETHER)

    def _check(self, name: str, amount: float, what: dict[str, str] = _WHAT) -> None:
        limit = getattr(self, name)
        if amount > limit:
            raise TableError(
                f"{what[name].format(limit)}. Whoever runs FDR Explorer can raise it with "
                f"{_PREFIX}{name.upper()}; for larger scans there is fdr-explorer run --stream."
            )

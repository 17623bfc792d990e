"""Writes tables in the format of a path's extension, so that either all files are written whole or none is."""

import io
import os
import secrets
import stat
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Self

import pyarrow as pa

from fdr_core.arrays import Progress
from fdr_core.notes import quoted
from fdr_explorer.export.delimited import write_delimited
from fdr_explorer.export.results_table import ResultsTable
from fdr_explorer.export.workbook import workbook_sheets
from fdr_explorer.export.xlsx import write_xlsx
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.table import distinct


class Outputs:
    """Writes several files under temporary names, and renames them all if the `with` block ends without an error."""

    def __init__(self) -> None:
        self._places: dict[Path, Path] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        try:
            for partial, place in self._places.items() if kind is None else ():
                with naming_failures(quoted(place, 300)):
                    _move(partial, place)
        finally:
            for partial in self._places:
                with suppress(OSError):
                    partial.unlink()

    @contextmanager
    def open(self, path: Path) -> Iterator[IO[bytes]]:
        """Open an output for writing. An existing file keeps its mode and group, and a symbolic link stays a link."""
        with naming_failures(quoted(path, 300)):
            old = path.stat() if path.exists() else None
            if old and not stat.S_ISREG(old.st_mode):
                # A pipe or a device cannot be replaced, only written to.
                with path.open("wb") as out:
                    yield out
                return
            if old and not os.access(path, os.W_OK):
                raise PermissionError("it is read-only")
            place = Path(os.path.realpath(path))
            partial = place.with_name(f".{place.name[:50]}.{secrets.token_hex(4)}.partial")
            self._places[partial] = place
            partial.touch(0o600 if old else 0o666, exist_ok=False)
            with partial.open("wb") as out:
                yield out
            if old:
                with suppress(OSError, AttributeError):
                    os.chown(partial, old.st_uid if os.geteuid() == 0 else -1, old.st_gid)
                partial.chmod(stat.S_IMODE(old.st_mode))


def refuse_overwriting(outputs: Sequence[Path], inputs: Sequence[str]) -> None:
    """Refuse outputs that would overwrite each other or an input, or whose folder is missing. - is standard input."""
    if len({path.resolve() for path in outputs}) < len(outputs):
        raise TableError("Two outputs have the same name.")
    for output in outputs:
        if not output.parent.is_dir():
            raise TableError(f"Cannot write {quoted(output, 300)}: its folder does not exist.")
        if output.exists() and any(_is_same(output, file) for file in inputs):
            raise TableError(f"The output {quoted(output, 300)} is the input. Choose another name.")


def _is_same(output: Path, file: str) -> bool:
    try:
        return os.path.samestat(output.stat(), os.fstat(sys.stdin.fileno()) if file == "-" else Path(file).stat())
    except (OSError, ValueError):
        return False


def _move(partial: Path, place: Path) -> None:
    try:
        partial.replace(place)
    except PermissionError as error:
        # Windows says no more than "Access is denied" of a file that Excel has open.
        raise PermissionError(f"{error.strerror}. If it is open in another program, close it there") from None


@contextmanager
def naming_failures(what: str) -> Iterator[None]:
    """Turn an OSError, such as a full disk or a missing permission, into a refusal that names what was written."""
    try:
        yield
    except OSError as error:
        raise TableError(f"Cannot write {what}: {error.strerror or error}.") from None


FORMATS = {
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "parquet": "application/vnd.apache.parquet",
}


def write(results: ResultsTable, kind: str, out: IO[bytes], progress: Progress | None = None) -> None:
    if kind == "xlsx":
        write_xlsx(workbook_sheets(results), out, progress)
    elif kind == "parquet":
        _write_parquet(results.names, results.batches(progress), out)
    else:
        write_delimited(results, "\t" if kind == "tsv" else ",", out, progress)


def to_bytes(results: ResultsTable, kind: str, progress: Progress | None = None) -> bytes:
    """The table as a download. Text that is not ASCII gets a byte-order mark, without which Excel misreads it."""
    out = io.BytesIO()
    write(results, kind, out, progress)
    data = out.getvalue()
    return data if kind not in ("csv", "tsv") or data.isascii() else b"\xef\xbb\xbf" + data


def format_of(path: Path) -> str:
    kind = path.suffix.lower().lstrip(".")
    kind = {"txt": "tsv", "tab": "tsv"}.get(kind, kind)
    if kind not in FORMATS:
        raise TableError(f"The ending of {quoted(path.name)} names no format. Use .{', .'.join(FORMATS)}.")
    return kind


def save(results: ResultsTable, path: Path, progress: Progress | None = None) -> None:
    kind = format_of(path)
    with Outputs() as outputs, outputs.open(path) as out:
        write(results, kind, out, progress)


def _write_parquet(names: list[str], batches: Iterator[list[pa.ChunkedArray]], out: IO[bytes]) -> None:
    import pyarrow.parquet

    labels = distinct([name or f"column_{j}" for j, name in enumerate(names, 1)])
    first = pa.table(next(batches), names=labels)
    with pyarrow.parquet.ParquetWriter(out, first.schema) as writer:
        writer.write_table(first)
        for batch in batches:
            writer.write_table(pa.table(batch, names=labels))

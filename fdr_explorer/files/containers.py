"""Recognises a file's format by its content, and unpacks it if it is an archive."""

import bz2
import gzip
import io
import lzma
import re
import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any, Literal

from fdr_core.errors import RefusalError
from fdr_explorer.files.errors import TableError, listed
from fdr_explorer.files.limits import MEGABYTE, Limits

Format = Literal["text", "workbook", "parquet"]

ZIP = (b"PK\x03\x04", b"PK\x05\x06")
OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
PARQUET = b"PAR1"
GZIP = b"\x1f\x8b"

_COMPRESSED: dict[bytes, tuple[str, Callable[[IO[bytes]], Any]]] = {
    GZIP: ("gzip", gzip.open),
    rb"BZh[1-9]1AY&SY": ("bzip2", bz2.open),
    b"\xfd7zXZ\0": ("xz", lzma.open),
}
_FOREIGN = {
    rb"%PDF-": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF.{4}WEBP|BM.{4}\0{4}|.{4}ftyp(heic|avif)|\s*<svg": "a picture",
    rb"RD[XAB][23]\n|X\n\0\0\0[\x02\x03]": "an R data file",
    rb"\x89HDF": "an HDF5 file",
    rb"\{\\rtf": "a rich-text document",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar[ \0]": "an archive other than zip or gzip",
}
_DEEPEST = 3
# An archive that unpacks to more than this is measured first, before more of it is held in memory.
_UNCOUNTED = 64 * MEGABYTE
_LINES_BESIDE_ROWS = 25_000


def open_container(data: bytes, limits: Limits) -> tuple[Format, bytes, tuple[str, ...]]:
    """The format of the table, its bytes, and the archives that it came out of."""
    wrappers: tuple[str, ...] = ()
    for _ in range(_DEEPEST):
        if not data:
            raise TableError("The file is empty.")
        refuse_foreign(data)
        if data.startswith(PARQUET) and b"\0" in data[:4096]:
            return "parquet", data, wrappers
        if data.startswith(OLE) or (data.startswith(ZIP) and _is_workbook(data)):
            return "workbook", data, wrappers
        unpacked = _unpack(data, limits)
        if unpacked is None:
            return "text", data, wrappers
        wrappers, data = (*wrappers, unpacked[0]), unpacked[1]
    raise TableError("The file is an archive inside archives. Unpack it first.")


def refuse_foreign(data: bytes) -> None:
    for signature, what in _FOREIGN.items():
        if re.match(signature, data[:300], re.DOTALL):
            raise TableError(f"The file is {what}, not a table. Bring the results as CSV, TSV, xlsx or Parquet.")


@contextmanager
def unpacking(what: str) -> Iterator[None]:
    try:
        yield
    except RefusalError:
        raise
    except (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError):
        raise TableError(f"The {what} is cut off or damaged. Download or save it again.") from None


def _is_workbook(data: bytes) -> bool:
    with unpacking("zip archive or workbook"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = set(archive.namelist())
    if names & {"word/document.xml", "ppt/presentation.xml", "Index/Document.iwa"}:
        raise TableError("The file is a Word, PowerPoint or Numbers document. Export the table as CSV or xlsx.")
    return bool(names & {"xl/workbook.xml", "xl/workbook.bin", "META-INF/manifest.xml"})


def _unpack(data: bytes, limits: Limits) -> tuple[str, bytes] | None:
    if data.startswith(ZIP):
        with unpacking("zip archive"), zipfile.ZipFile(io.BytesIO(data)) as archive:
            return "zip", read_member(archive, _only_table(archive), limits)
    for signature, (name, opener) in _COMPRESSED.items():
        if re.match(signature, data):
            with unpacking(f"{name} archive"), opener(io.BytesIO(data)) as stream:
                return name, _read_within(stream, limits)
    return None


def _only_table(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    clutter = re.compile(r"(^|/)(__MACOSX/|\.[^/.]|Thumbs\.db|desktop\.ini)")
    files = [
        member
        for member in archive.infolist()
        if not member.filename.endswith("/") and not clutter.search(member.filename)
    ]
    tables = [m for m in files if not re.search(r"(^|/)(readme|licen[cs]e)[^/]*$", m.filename, re.IGNORECASE)] or files
    if len(tables) != 1:
        held = listed([member.filename for member in tables]) or "no files"
        raise TableError(f"The zip archive must hold one table, but it holds {held}.")
    return tables[0]


def read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, limits: Limits) -> bytes:
    if member.flag_bits & 1:
        raise TableError("The zip archive is locked with a password. Unpack it first.")
    limits.check_unpacked(member.file_size)
    with archive.open(member) as stream:
        return _read_within(stream, limits)


def _read_within(stream: IO[bytes], limits: Limits) -> bytes:
    data = stream.read(_UNCOUNTED)
    size, n_lines, piece = 0, 0, data
    is_text = not data.startswith((*ZIP, OLE, PARQUET, GZIP))
    while piece:
        limits.check_unpacked(size := size + len(piece))
        if is_text and len(data) == _UNCOUNTED:
            n_lines += piece.count(b"\n") or piece.count(b"\r")
            limits.check_shape(n_rows=max(0, n_lines - _LINES_BESIDE_ROWS))
        piece = stream.read(8 * MEGABYTE)
    if size == len(data):
        return data
    stream.seek(0)
    # In pieces, since a decompressor that is asked for everything holds it twice.
    whole = io.BytesIO()
    shutil.copyfileobj(stream, whole, 8 * MEGABYTE)
    return whole.getvalue()

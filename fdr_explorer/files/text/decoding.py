"""Detects the encoding of a text file, and converts the text to UTF-8."""

import codecs
import re

import charset_normalizer

from fdr_core.notes import Note, quoted
from fdr_explorer.files.errors import TableError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]
_MIXED = "utf-8+cp1252"
_PIECE = 2**22
_NOT_TEXT = "The file is not text, a workbook or Parquet. Save the table as CSV or xlsx."


def to_utf8(data: bytes, encoding: str | None = None) -> tuple[bytes, str, tuple[Note, ...]]:
    """The text as UTF-8, the encoding it had, and a note if that was a guess."""
    notes: tuple[Note, ...] = ()
    encoding = encoding or _wide_encoding(data)
    if encoding is None:
        _refuse_binary(data)
        if _is_utf8(data):
            return data.removeprefix(codecs.BOM_UTF8), "UTF-8", ()
        encoding = _code_page(data)
        seen = f"The file is not UTF-8, so it was read as {encoding}."
        notes = (Note.of("encoding", seen, "If letters look wrong, choose its encoding. Numbers are safe."),)
    try:
        text = _decoded(data, encoding).removeprefix("\ufeff").encode()
    except LookupError:
        raise TableError(f"{quoted(encoding)} is not a text encoding. Try utf-8 or cp1252.") from None
    except ValueError:
        raise TableError(f"The file is not valid {encoding} text. It may be cut off or damaged.") from None
    _refuse_binary(text)
    return text, encoding.upper(), notes


def _decoded(data: bytes, encoding: str) -> str:
    if encoding.lower() != _MIXED:
        return data.decode(encoding)
    # Each byte that is not UTF-8 becomes a surrogate, which then stands for its Western letter.
    western = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    return data.decode(errors="surrogateescape").translate(western)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    opening = data[:2000]
    even, odd = opening[::2].count(0), opening[1::2].count(0)
    if max(even, odd) > len(opening) / 4 and min(even, odd) <= len(opening) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _refuse_binary(data: bytes) -> None:
    opening = data[:65536].rstrip(b"\0\x1a")
    if b"\0" in opening or len(re.findall(rb"[\x01-\x08\x0e-\x1f]", opening)) > 2 + len(opening) / 100:
        raise TableError(_NOT_TEXT)


def _is_utf8(data: bytes) -> bool:
    if data.isascii():
        return True
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), _PIECE):
            decoder.decode(data[start : start + _PIECE], final=start + _PIECE >= len(data))
    except UnicodeDecodeError:
        return False
    return True


def _code_page(data: bytes) -> str:
    """Guess the code page. Only scripts other than Western ones give a detector enough to go on."""
    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    sample = b" ".join(re.findall(rb"[^\x00-\x2f]*[\x80-\xff][^\x00-\x2f]*", data[start : start + 4000]))
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(map(_is_utf8, runs)) > len(runs) / 2:
        return _MIXED
    guesses = ["cp1252", "cp1250", "latin-1"]
    if sum(map(len, runs)) > 0.6 * len(sample):
        guesses[:0] = [match.encoding for match in charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES)]
    return next(guess for guess in guesses if _decodes(data, guess))


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True

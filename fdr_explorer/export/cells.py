"""Converts a column to the XML of a worksheet's cells. Text stays text, and numbers keep every digit."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.caching import cached
from fdr_explorer.columns.plain_numbers import holds_plain_numbers
from fdr_explorer.export.rendering import FLOATS, float_text
from fdr_explorer.files.table import Table, as_text

_EMPTY = "<c/>"
# Characters that XML cannot hold or would change.
_UNWRITABLE = "[\\x00-\\x08\\x0b-\\x1f\ufffe\uffff]"
# Such a character is written as _x000D_, so text of that form needs an escape too.
_LIKE_AN_ESCAPE = f"x[0-9A-Fa-f]{{4}}(?:_|{_UNWRITABLE})"
_LIKE_A_SHORT_ESCAPE = "x[0-9A-Fa-f]{1,3}_"
_ODD = f"{_UNWRITABLE}|_x[0-9A-Fa-f]{{1,4}}_"
_TEXT = '<t xml:space="preserve">'
_EXTREME_NUMBER = r"^-?[1-9](\.[0-9]+)?[eE][-+][0-9]{3,}$"
# A spreadsheet can hold numbers only from about 1e-308 to 1e+308.
_SHEET_NUMBER = "^[-0-9.]*[0-9]([eE][-+]([0-2]?[0-9]{1,2}|30[0-7]))?$"


def _wrapped(before: str, cells: pa.ChunkedArray, after: str) -> pa.ChunkedArray:
    return pc.binary_join_element_wise(before, cells, after, "")


def escaped(text: str) -> str:
    """Escape the characters that XML cannot hold, as Excel does (_x000D_). The caller must still escape & and <."""
    return re.sub(f"{_UNWRITABLE}|_(?={_LIKE_AN_ESCAPE})", lambda found: f"_x{ord(found[0]):04X}_", text)


@cached
def holds_numbers(table: Table, index: int) -> bool:
    """Whether a column of text is to be stored as numbers. Extreme values, such as 1e-400, do not prevent it."""
    column = table.columns[index]
    if column.type != pa.string():
        return False
    if holds_plain_numbers(table, index):
        return True
    rest = pc.if_else(pc.match_substring_regex(column, _EXTREME_NUMBER), "", column)
    return holds_plain_numbers(Table(names=(table.names[index],), columns=(rest,)), 0)


def _start(style: int) -> str:
    return f'<c s="{style:d}"' if style else "<c"


def header_cell(name: str, style: int) -> str:
    """Return the XML of a column's header. A blank one stays blank, since programs find columns by their headers."""
    blank = f"{_start(style)}/>"
    return text_cells(pa.chunked_array([[name]]), style)[0].as_py() if name else blank


def text_cells(text: pa.ChunkedArray, style: int) -> pa.ChunkedArray:
    opening, closing = f'{_start(style)} t="inlineStr"><is>', "</is></c>"
    if pc.any(pc.match_substring_regex(text, f"[&<>]|{_ODD}")).as_py():
        for character, entity in (("&", "&amp;"), ("<", "&lt;"), (">", "&gt;")):
            text = pc.replace_substring(text, character, entity)
        if pc.any(pc.match_substring_regex(text, _ODD)).as_py():
            cells = [opening + _odd_text(cell) + closing if cell else _EMPTY for cell in text.to_pylist()]
            return pa.chunked_array([cells], pa.string())
    cells = _wrapped(opening + _TEXT, text, "</t>" + closing)
    return pc.fill_null(pc.if_else(pc.equal(text, ""), None, cells), _EMPTY)


def _odd_text(text: str) -> str:
    # LibreOffice reads even _x1_ as an escape, while openpyxl decodes none. Both read it correctly if it is split into
    # two runs of text.
    runs = [f"{_TEXT}{run}</t>" for run in re.split(f"(?<=_)(?={_LIKE_A_SHORT_ESCAPE})", escaped(text))]
    return "".join(f"<r>{run}</r>" for run in runs) if runs[1:] else runs[0]


def cells_of(column: pa.ChunkedArray, as_numbers: bool, style: int) -> pa.ChunkedArray:
    """Return the XML of each cell. With `as_numbers`, numeric text is stored as numbers, with its digits as typed."""
    if pa.types.is_boolean(column.type):
        return pc.fill_null(pc.if_else(column, *(f'{_start(style)} t="b"><v>{v}</v></c>' for v in (1, 0))), _EMPTY)
    text = pa.chunked_array([float_text(column.combine_chunks())]) if column.type in FLOATS else as_text(column)
    if pa.types.is_floating(column.type):
        is_number = pc.is_finite(column.cast(pa.float64()))
    elif pa.types.is_integer(column.type):
        is_number = pc.less_equal(pc.utf8_length(pc.utf8_ltrim(text, "-")), 15)
    elif as_numbers:
        is_number = pc.match_substring_regex(text, _SHEET_NUMBER)
    else:
        return text_cells(text, style)
    numbers = pc.fill_null(_wrapped(f"{_start(style)}><v>", text, "</v></c>"), _EMPTY)
    if pc.all(is_number, min_count=0).as_py():
        return numbers
    return pc.if_else(pc.fill_null(is_number, True), numbers, text_cells(text, style))

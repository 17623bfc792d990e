"""How a worksheet looks on screen and on paper: number formats, widths, frozen panes, the filter row and pages."""

from dataclasses import dataclass, replace
from enum import IntEnum
from xml.sax.saxutils import quoteattr

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fdr_explorer.columns.numbers import read_numbers
from fdr_explorer.export.cells import holds_numbers
from fdr_explorer.export.results_table import ResultsTable
from fdr_explorer.files.table import as_text
from fdr_explorer.files.workbook_size import column_letters


class Style(IntEnum):
    """The cell styles of every workbook, by their index in it."""

    PLAIN = 0
    HEADER = 1
    DECIDING_HEADER = 2
    NUMBER_HEADER = 3
    TOPIC = 4
    PROSE = 5
    LONG_NAME = 6
    PROBABILITY = 7
    UNDERFLOWING = 8
    POSITIVE = 9
    SIGNED = 10
    NUMBER = 11


_FORMATS = {
    Style.PROBABILITY: "[=0]0;[<0.001]0.00E+00;0.0000",
    Style.UNDERFLOWING: '[=0]"<1E-307";[<0.001]0.00E+00;0.0000',
    Style.POSITIVE: "[=0]0;[<0.01]0.00E+00;0.000",
    Style.SIGNED: "0.000",
}
_FIRST_OWN_FORMAT = 164
# The indent keeps a header clear of its filter button.
_WRAPPED, _RIGHT = 'vertical="top" wrapText="1"', 'horizontal="right" indent="2"'
# Each style's font, fill and border (by their index in `styles`), and its alignment.
_LOOKS = {
    Style.PLAIN: (0, 0, 0, ""),
    Style.HEADER: (1, 2, 1, ""),
    Style.DECIDING_HEADER: (1, 3, 1, _RIGHT),
    Style.NUMBER_HEADER: (1, 2, 1, _RIGHT),
    Style.TOPIC: (1, 0, 1, _WRAPPED),
    Style.PROSE: (0, 0, 1, _WRAPPED),
    Style.LONG_NAME: (0, 0, 0, 'wrapText="1"'),
}
_SAMPLE_ROWS = 100
_PROSE_WIDTHS = (30, 78)
_WIDEST, _WIDEST_FROZEN, _NUMBER_WIDTH, _FILTER_BUTTON = 50, 70, 13, 5
# The width of a character of wrapped text, in digits, with room for the ragged ends of its lines.
_LETTER_WIDTHS = {Style.TOPIC: 1.2, Style.PROSE: 1.0, Style.LONG_NAME: 1.25}
_LINE_HEIGHT, _HIGHEST_ROW = 15, 409
_DECIMALS_AS_TYPED = 4
_UPRIGHT_PAGE, _MOST_ON_A_PAGE = 115, 230


def styles() -> str:
    """Return the content of a workbook's style sheet."""
    font = '<sz val="11"/><name val="Calibri"/>'
    ids = {style: _FIRST_OWN_FORMAT + i for i, style in enumerate(_FORMATS)}
    formats = "".join(f'<numFmt numFmtId="{ids[s]}" formatCode={quoteattr(code)}/>' for s, code in _FORMATS.items())
    fills = "".join(
        f'<fill><patternFill patternType="solid"><fgColor rgb="{color}"/></patternFill></fill>'
        for color in ("FFEFEFEF", "FFCFE5F8")
    )

    def cell(style: Style) -> str:
        font, fill, border, alignment = _LOOKS.get(style, (0, 0, 0, _RIGHT))
        applied = " ".join(f'apply{part}="1"' for part in ("NumberFormat", "Font", "Fill", "Border", "Alignment"))
        return (
            f'<xf numFmtId="{ids.get(style, 0)}" fontId="{font}" fillId="{fill}" borderId="{border}" xfId="0" '
            f"{applied}><alignment {alignment}/></xf>"
        )

    return (
        f'<numFmts count="{len(ids)}">{formats}</numFmts>'
        f'<fonts count="2"><font>{font}</font><font><b/>{font}</font></fonts>'
        '<fills count="4"><fill><patternFill patternType="none"/></fill>'
        f'<fill><patternFill patternType="gray125"/></fill>{fills}</fills>'
        '<borders count="2"><border/><border><left/><right/><top/>'
        '<bottom style="thin"><color rgb="FFC8C8C8"/></bottom></border></borders>'
        f'<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
        f'<cellXfs count="{len(Style)}">{"".join(map(cell, Style))}</cellXfs>'
        '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
    )


@dataclass(frozen=True)
class Column:
    header: Style
    style: Style
    width: int
    as_numbers: bool = False
    """Whether it is a column of text whose cells are to be stored as numbers."""


@dataclass(frozen=True)
class SheetLayout:
    columns: list[Column]
    n_rows: int
    n_frozen: int = 0
    """How many columns stay in view, and are repeated on every printed page."""
    has_filter: bool = False

    @classmethod
    def of(cls, results: ResultsTable) -> "SheetLayout":
        """Choose a sheet's layout from a sample of its rows."""
        if results.is_prose:
            looks = zip((Style.TOPIC, Style.PROSE), _PROSE_WIDTHS, strict=True)
            return cls([Column(Style.HEADER, style, width) for style, width in looks], results.n_rows)
        spread = np.unique(np.linspace(0, results.n_rows - 1, min(results.n_rows, _SAMPLE_ROWS)).astype(np.int64))
        sample = next(replace(results, rows=spread if results.rows is None else results.rows[spread]).batches())
        underflows = any(name.endswith("neg_log10_p") for name in results.names)
        columns = [_column(results, j, cells, underflows) for j, cells in enumerate(sample)]
        n_frozen = 0 if results.identifier is None else results.identifier + 1
        fits = sum(column.width for column in columns[:n_frozen]) <= _WIDEST_FROZEN
        return cls(columns, results.n_rows, n_frozen * fits, has_filter=results.n_rows > 0)

    @property
    def _width(self) -> int:
        return sum(column.width for column in self.columns)

    @property
    def _range(self) -> str:
        return f"A1:{column_letters(len(self.columns))}{self.n_rows + 1}"

    def before_rows(self) -> str:
        """Return the XML that comes before a sheet's rows."""
        split, pane = (f'xSplit="{self.n_frozen}" ', "bottomRight") if self.n_frozen else ("", "bottomLeft")
        widths = (
            f'<col min="{i}" max="{i}" width="{column.width}" customWidth="1"/>'
            for i, column in enumerate(self.columns, 1)
        )
        return (
            f'<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr><dimension ref="{self._range}"/>'
            f'<sheetViews><sheetView workbookViewId="0"><pane {split}ySplit="1" '
            f'topLeftCell="{column_letters(self.n_frozen + 1)}2" activePane="{pane}" state="frozen"/>'
            f"</sheetView></sheetViews><cols>{''.join(widths)}</cols>"
        )

    def row_heights(self, batch: list[pa.ChunkedArray]) -> pa.Array | str:
        """Return the XML attribute that makes each row high enough for its wrapped text. Not all programs see to it."""
        lines = [
            pc.fill_null(pc.utf8_length(as_text(cells)), 0).to_numpy() * _LETTER_WIDTHS[column.style] / column.width
            for column, cells in zip(self.columns, batch, strict=True)
            if column.style in _LETTER_WIDTHS
        ]
        if not lines:
            return ""
        heights = np.minimum(_LINE_HEIGHT * np.ceil(np.max(lines, axis=0)).clip(1) + 3, _HIGHEST_ROW).astype(int)
        return pc.binary_join_element_wise(' ht="', pa.array(heights).cast(pa.string()), '"', "")

    def after_rows(self) -> str:
        """Return the XML that comes after a sheet's rows. A wide sheet is printed on as many pages as stay legible."""
        orientation = "portrait" if self._width <= _UPRIGHT_PAGE else "landscape"
        n_pages_wide = -(-self._width // _MOST_ON_A_PAGE)
        return (
            (f'<autoFilter ref="{self._range}"/>' if self.has_filter else "")
            + '<pageMargins left="0.6" right="0.6" top="0.7" bottom="0.8" header="0.3" footer="0.4"/>'
            f'<pageSetup fitToWidth="{n_pages_wide}" fitToHeight="0" orientation="{orientation}"/>'
            "<headerFooter><oddFooter>&amp;L&amp;A&amp;RPage &amp;P</oddFooter></headerFooter>"
        )

    def named_ranges(self, sheet: str) -> dict[str, str]:
        """Return the ranges that Excel keeps by name: that of the filter, and what each printed page repeats."""
        repeated = f"'{sheet}'!$A:${column_letters(self.n_frozen)}," if self.n_frozen else ""
        filtered = f"'{sheet}'!$A$1:${column_letters(len(self.columns))}${self.n_rows + 1}"
        return ({"_FilterDatabase": filtered} if self.has_filter else {}) | {
            "Print_Titles": f"{repeated}'{sheet}'!$1:$1"
        }


def _column(results: ResultsTable, j: int, sample: pa.ChunkedArray, underflows: bool) -> Column:
    name, ours, is_name = results.names[j], results.declared(j), j == results.identifier
    as_numbers = not ours and not is_name and holds_numbers(results.table, j)
    longest = pc.max(pc.utf8_length(as_text(sample))).as_py() or 0
    header = Style.DECIDING_HEADER if ours and ours.decides else Style.NUMBER_HEADER
    if pa.types.is_boolean(sample.type):
        style, width = Style.NUMBER, _NUMBER_WIDTH
    elif is_name or not (as_numbers or pa.types.is_floating(sample.type) or pa.types.is_integer(sample.type)):
        # Capitals are wider than the digits in which widths are measured, and the sample may miss the longest cell.
        header, style, width = Style.HEADER, Style.PLAIN, int(1.2 * longest) + 3
        # Beside the result columns only the names wrap, so that long annotations do not make every row high.
        if width > _WIDEST and (is_name or len(results.names) == len(results.table.names)):
            style = Style.LONG_NAME
    elif ours and underflows and ours.kind == "probability":
        style, width = Style.UNDERFLOWING, _NUMBER_WIDTH
    else:
        style, width = _number_style(sample)
    return Column(header, style, min(_WIDEST, max(width, len(name) + _FILTER_BUTTON, 8)), as_numbers)


def _number_style(sample: pa.ChunkedArray) -> tuple[Style, int]:
    """Return a style and a width for numbers. No style shows a small positive number, or a signed p-value, as 0."""
    values = read_numbers(sample).values
    values = values[np.isfinite(values)]
    low, largest = values.min(initial=0), np.abs(values).max(initial=0)
    is_whole = (values == values.round()).all()
    if low >= 0 and largest <= 1 and not is_whole:
        return Style.PROBABILITY, _NUMBER_WIDTH
    # A fixed format shows #### where a number is too long, so leave room for larger ones than the sample has.
    width = max(_NUMBER_WIDTH, len(f"{min(largest, 1e9):.0f}") + 9)
    if not 1 < largest < 1e7 or (values == values.round(_DECIMALS_AS_TYPED)).all():
        return Style.NUMBER, width
    return Style.SIGNED if low < 0 else Style.POSITIVE, width

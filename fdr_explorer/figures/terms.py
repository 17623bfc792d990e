"""The dot plot of the strongest terms of an enrichment analysis."""

import re
import textwrap
from collections.abc import Sequence
from typing import Any, cast

import numpy as np
import plotly.graph_objects as go
import pyarrow as pa
import pyarrow.compute as pc

from fdr_core.analysis import Ranking, SortedPValues
from fdr_core.arrays import Floats, Ints
from fdr_core.errors import RefusalError
from fdr_core.notes import counted
from fdr_explorer.columns.evidence.enrichment import TERM_ID, TermColumns, find_terms, holds_fractions_as_text
from fdr_explorer.columns.evidence.independence import FRACTION
from fdr_explorer.columns.numbers import read_numbers
from fdr_explorer.columns.reading import Reading
from fdr_explorer.figures import style
from fdr_explorer.figures.canvas import SCREEN, Canvas
from fdr_explorer.figures.cloud import HEIGHT, NOT_SIGNIFICANT, Cloud, draw, padded, stating
from fdr_explorer.figures.cloud_caption import caption, inline
from fdr_explorer.figures.kind import FigureKind
from fdr_explorer.study.computed import Comparison
from fdr_explorer.study.coordinates import RAW_P_TITLE, Coordinates, effect_against_p

_AXES_HEIGHT = 92
_SHARE_FOR_NAMES = 0.56
_MOST_TERMS = 100
_SMALLEST_DOT = 4.0
_ID_BESIDE_NAME = re.compile(rf"^(?:{TERM_ID})[~:](?=\S)|(?<=\S) \(?(?:{TERM_ID})\)?$|%[A-Z][^%]*%[^%]+$")


def terms_lacks(comparison: Comparison) -> str | None:
    reading = comparison.reading
    return (
        None if find_terms(reading.near, reading.identifier, reading.effect) else "the terms of an enrichment analysis"
    )


def term_columns(reading: Reading) -> TermColumns:
    return cast(TermColumns, find_terms(reading.near, reading.identifier, reading.effect))


def terms_of(comparison: Comparison) -> Coordinates:
    """Return each term's ratio, effect or else −log10 p as x. The strongest term has y = −1, the next −2, and so on."""
    result = comparison.result
    return comparison.cache.latest(
        _locate, comparison.reading, result.raw, result.ranking, effect_against_p(comparison)
    )


def _locate(reading: Reading, raw: SortedPValues, ranking: Ranking, volcano: Coordinates) -> Coordinates:
    columns, y = term_columns(reading), -np.arange(1.0, raw.size + 1)
    if columns.ratio is not None:
        part, whole = _numbers(reading, columns.ratio, ranking.by_place(raw.rows))
        return Coordinates(
            np.divide(part, whole, out=np.full(y.size, np.nan), where=whole > 0), y, columns.ratio_title, ""
        )
    if reading.effect is not None:
        return Coordinates(volcano.x, y, volcano.x_title, "")
    return Coordinates(volcano.y, y, RAW_P_TITLE, "")


def term_counts(reading: Reading, rows: Ints) -> Floats | None:
    """Return the count of hits, or else the size of the set, for some rows; None if the table has neither."""
    column = term_columns(reading).count
    return None if column is None else _numbers(reading, column, rows)[0]


def term_names(reading: Reading, rows: Ints) -> list[str]:
    """Return the terms' descriptions, without an identifier such as GO:0006955 beside them."""
    names = reading.table.row_names(term_columns(reading).description, rows)
    return [_ID_BESIDE_NAME.sub("", name).replace("_", " ") for name in names]


def _numbers(reading: Reading, column: int, rows: Ints) -> tuple[Floats, Floats]:
    """Return the numerators and denominators of cells such as 12/80. A plain number's denominator is 1."""
    cells = reading.table.text(column, rows)
    if not holds_fractions_as_text(reading.near, column):
        return read_numbers(cells).values, np.ones(rows.size)
    parts = pc.extract_regex(cells, FRACTION)
    part, whole = (pc.struct_field(parts, i).cast(pa.float64()).to_numpy() for i in (0, 1))
    return part, whole


def terms_plot(
    comparison: Comparison,
    *,
    n_terms: int | None = None,
    marked: Sequence[int] = (),
    n_labelled: int = 0,
    canvas: Canvas = SCREEN,
    **options: Any,
) -> go.Figure:
    """Draw the `n_terms` strongest terms, by default as many as have room. The other options are those of `cloud.draw`.

    Each term is named on the axis, so `n_labelled` changes nothing.
    """
    if n_terms is not None and n_terms not in range(1, _MOST_TERMS + 1):
        raise RefusalError(f"n_terms must be a whole number from 1 to {_MOST_TERMS}, not {n_terms!r}.")
    reading, result, at = comparison.reading, comparison.result, terms_of(comparison)
    font = min(canvas.font, 10.5 if canvas.widths[0] > 400 else 8.5)
    two_lines = 2.5 * font
    n_shown = int(n_terms or max(3, (canvas.height(HEIGHT) - _AXES_HEIGHT) // two_lines))
    height = max(HEIGHT, round(n_shown * two_lines) + _AXES_HEIGHT)
    # Moving the view down brings the next terms.
    first = int(np.clip(np.ceil(-canvas.view[3] - 1), 0, max(0, result.size - 1))) if canvas.view else 0
    places, top = (np.arange(start, min(start + n_shown, result.size)) for start in (first, 0))
    rows, x = result.rows[places], at.x[top][at.known[top]]
    row_height = (canvas.height(height) - _AXES_HEIGHT) / max(1, top.size)
    room = canvas.widths[0] * _SHARE_FOR_NAMES / font, int(np.clip(row_height / 1.24 / font, 1, 3))
    wrapped = [_wrapped(name, *room) for name in term_names(reading, rows)]
    # With the names in the margin, the legend could only be as wide as the narrow plot.
    name_share = max((_ems(line) for lines in wrapped for line in lines), default=0) * font / canvas.widths[0]
    names = ["<br>".join(style.plot_text(line, 200) for line in lines) for lines in wrapped]
    names = [f"<b>{name}</b>" if row in marked else name for name, row in zip(names, rows.tolist(), strict=True)]
    counts, largest_dot = term_counts(reading, rows), min(17.0, 0.75 * row_height)
    count_title = "Count" if term_columns(reading).counts_hits else "Set size"
    details = [stating(at.x_title, lambda some: at.x[some])]
    sizes, key = np.full(places.size, 9.0), []
    if counts is not None and (most := float(np.nanmax(counts, initial=0))) > 0:
        sizes, key = _dot_sizes(counts, most, largest_dot), _size_key(counts, count_title, largest_dot)
        details.append(stating(count_title, lambda some: counts[some - first]))
    cloud = Cloud(
        result=result,
        names=lambda some: term_names(reading, some),
        at=at,
        x_range=padded(float(x.min(initial=0)), float(x.max(initial=0)), 0.09),
        y_range=[-top.size - 0.55, -0.45],
        signs=reading.signs if term_columns(reading).ratio is None else None,
        details=details,
        only=places,
        sizes=lambda some: sizes[some - first],
        x_axis={
            "zeroline": True,
            "zerolinecolor": style.THRESHOLD.color,
            "zerolinewidth": 1,
            "nticks": 5,
            "tickangle": 0,
            "domain": [name_share, 1],
        },
        y_axis={"tickvals": at.y[places], "ticktext": names, "tickfont": {"size": font}, "ticklabelstandoff": 4},
        height=height,
    )
    figure = draw(cloud, marked=marked, canvas=canvas, **options)
    figure.add_traces(key)
    return figure.update_layout(legend={"itemwidth": 30, "font": {"size": font}})


def _ems(text: str) -> float:
    """Return about how wide a text is, in units of the font's size."""
    return sum(0.68 if letter.isupper() else 0.5 for letter in text) or 1.0


def _wrapped(name: str, width_in_ems: float, n_lines: int) -> list[str]:
    """Break a name into lines. One that is too long loses whole words in its middle, since terms differ at the ends."""
    width, words = max(8, int(width_in_ems * len(name) / _ems(name))), name[:1000].split()
    head, tail = words[: len(words) // 2], words[len(words) // 2 :]
    text = " ".join(words)
    while len(textwrap.wrap(text, width)) > n_lines and len(head) + len(tail) > 2:
        head, tail = (head[:-1], tail) if len(head) > max(1, len(tail) // 2) else (head, tail[1:])
        text = " ".join([*head, "…", *tail])
    lines = textwrap.wrap(text, width)
    return lines if len(lines) <= n_lines else [*lines[: n_lines - 1], lines[n_lines - 1] + "…"]


def _dot_sizes(counts: Floats, most: float, largest_dot: float) -> Floats:
    """Return diameters that make the areas proportional to the counts."""
    return np.fmax(largest_dot * np.sqrt(np.maximum(counts, 0) / most), _SMALLEST_DOT)


def _size_key(counts: Floats, title: str, largest_dot: float) -> list[style.Trace]:
    """Return legend entries for the smallest and the largest count."""
    ends = np.unique([np.nanmin(counts), np.nanmax(counts)])
    look = style.Look("", NOT_SIGNIFICANT.color, "circle-open")
    return [
        style.points(look, [None], [None], f"{title} {count:,g}", size, meta={"key": "size"}, hoverinfo="skip")
        for count, size in zip(ends.tolist(), _dot_sizes(ends, ends[-1], largest_dot).tolist(), strict=True)
    ]


def _caption(comparison: Comparison, figure: go.Figure) -> str:
    columns, shown = term_columns(comparison.reading), counted(len(figure.layout.yaxis.tickvals), "term")
    opening = f"Dot plot of {inline(terms_of(comparison).x_title)} for {shown}, with the most significant at the top."
    if columns.count is not None:
        opening += f" A dot's area shows {'the count of hits in' if columns.counts_hits else 'the size of'} its set."
    return caption(opening, comparison, figure)


TERMS = FigureKind(
    title="Top terms", tab="Top terms", draw=terms_plot, caption=_caption, locate=terms_of, lacks=terms_lacks
)

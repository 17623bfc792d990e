"""The Manhattan plot: −log10 p along the genome."""

import math
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
import plotly.graph_objects as go

from fdr_core.analysis import Ranking, SortedPValues
from fdr_core.arrays import Floats, Ints, blocks
from fdr_explorer.columns.evidence.positions import tests_variants
from fdr_explorer.columns.loci import Loci, has_loci, read_loci
from fdr_explorer.columns.reading import Reading
from fdr_explorer.figures import style
from fdr_explorer.figures.canvas import SCREEN, Canvas
from fdr_explorer.figures.cloud import Cloud, draw, from_zero, padded
from fdr_explorer.figures.cloud_caption import caption, inline, not_shown
from fdr_explorer.figures.kind import FigureKind
from fdr_explorer.study.computed import Comparison
from fdr_explorer.study.coordinates import RAW_P_TITLE, Coordinates, raw_heights

_SHADES = np.array(["#6b7686", "#b0b7c2"], dtype=object)
_GENOME_WIDE = style.Look("5×10<sup>−8</sup>", style.ADJUSTED.color, dash="dot")
_LINES = {"cutoff": replace(style.THRESHOLD, label="p-value cutoff"), "genome-wide": _GENOME_WIDE}
_MOST_BORDERS = 40
_AXIS_WIDTH = 70
_LINKED = "Linked variants are not separate findings: one peak is often one signal."
GENOME_WIDE = 5e-8
_SHARE_OF_GAPS = 0.1
_LEAST_FOR_MEGABASES = 100_000


@dataclass(frozen=True, eq=False)
class Genome:
    """The table's rows along the genome."""

    x: Floats
    title: str
    chromosomes: tuple[str, ...]
    starts: Floats
    """Where each chromosome starts on the x axis."""
    stops: Floats

    def chromosome_at(self, x: Floats) -> Ints:
        return np.searchsorted(self.starts, x, "right") - 1


def _lacks(comparison: Comparison) -> str | None:
    columns = comparison.reading.columns
    if has_loci(comparison.reading.table, columns["chromosome"], columns["position"]):
        return None
    return "columns of chromosomes and positions, or of names such as 1:12345:A:G"


def is_of_variants(comparison: Comparison) -> bool:
    return tests_variants(comparison.reading.near)


def loci_of(reading: Reading, rows: Ints | None = None) -> Loci:
    return read_loci(reading.table, reading.columns["chromosome"], cast(int, reading.columns["position"]), rows)


def genome_of(comparison: Comparison) -> Genome:
    # The first page draws this in place of the volcano plot, for which the table's memory allows.
    cache = comparison.computed.memo.cache(comparison.source, spare=True)
    return cache.latest(_lay_out, comparison.reading, working="Reading the positions")


def manhattan_of(comparison: Comparison) -> Coordinates:
    return comparison.cache.latest(_locate, genome_of(comparison), comparison.result.raw, comparison.result.ranking)


def _locate(genome: Genome, raw: SortedPValues, ranking: Ranking) -> Coordinates:
    x = genome.x[ranking.by_place(raw.rows)]
    # Without a gap, every label would go to the highest peak.
    return Coordinates(x, raw_heights(raw, ranking), genome.title, RAW_P_TITLE, label_gap=0.02)


def _lay_out(reading: Reading) -> Genome:
    loci = loci_of(reading)
    x, lengths = loci.positions, np.zeros(len(loci.chromosomes))
    for block in blocks(x.size):
        known = ~np.isnan(x[block])
        np.maximum.at(lengths, loci.codes[block][known], x[block][known])
    used = np.flatnonzero(lengths)
    names = tuple(loci.chromosomes[code] for code in used)
    if used.size == 1:
        is_long = lengths.max() >= _LEAST_FOR_MEGABASES
        x /= 1e6 if is_long else 1
        title = "Position" + (f" on chromosome {names[0]}" if names[0] else "") + (" (Mb)" if is_long else "")
        return Genome(x, title, names, np.zeros(1), np.array([np.nanmax(x)]))
    widths = lengths + (lengths > 0) * _SHARE_OF_GAPS * lengths.sum() / max(used.size, 20)
    starts = np.cumsum(widths) - widths
    for block in blocks(x.size):
        x[block] += starts[loci.codes[block]]
    return Genome(x, "Chromosome", names, starts[used], (starts + lengths)[used])


def manhattan_plot(comparison: Comparison, *, canvas: Canvas = SCREEN, **options: Any) -> go.Figure:
    """Draw the Manhattan plot. Variants get a line at 5e-8 too. The options are those of `cloud.draw`."""
    reading, result, genome, at = comparison.reading, comparison.result, genome_of(comparison), manhattan_of(comparison)
    (left, right, _, top), is_whole = at.ends, len(genome.chromosomes) > 1
    x_range = padded(0, float(genome.stops[-1]), 0.01) if is_whole else padded(left, right)
    genome_wide = style.level(-math.log10(GENOME_WIDE), _GENOME_WIDE, name="genome-wide")
    lines = [genome_wide] if is_of_variants(comparison) else []

    def loci(places: Ints) -> list[str]:
        found = loci_of(reading, result.rows[places])
        pairs = zip(found.codes.tolist(), found.positions.tolist(), strict=True)
        return [
            f"Position: {style.plot_text(found.chromosomes[code])}:{position:,.12g}".replace(" :", " ")
            for code, position in pairs
        ]

    cloud = Cloud(
        result=result,
        names=reading.feature_names,
        at=at,
        x_range=x_range,
        y_range=from_zero(max([top, *(line["y0"] for line in lines)])),
        details=[loci],
        shades=lambda places: _SHADES[genome.chromosome_at(at.x[places]) % 2].tolist(),
        x_axis={"showgrid": False} | (_chromosome_ticks(genome, canvas) if is_whole else {}),
        shapes=lines,
        p_axis="raw",
    )
    figure = draw(cloud, canvas=canvas, **options)
    # A label on a line would lie among the points, so the legend names the lines.
    shown = [shape.name for shape in figure.layout.shapes if shape.name in _LINES and shape.visible is not False]
    return figure.add_traces(
        [style.line(_LINES[name], [None], [None], width=1.2, meta={"key": name}) for name in shown]
    )


def _chromosome_ticks(genome: Genome, canvas: Canvas) -> dict[str, Any]:
    """Name as many of the chromosomes in view as have room."""
    left, right = canvas.view[:2] if canvas.view else (0, genome.stops[-1])
    starts, stops = np.maximum(genome.starts, left), np.minimum(genome.stops, right)
    letter = 0.56 * canvas.font * (right - left) / (canvas.widths[0] - _AXIS_WIDTH)
    ticks, names, free_from = [], [], -math.inf
    for index in np.flatnonzero(stops > starts).tolist():
        name, middle = genome.chromosomes[index][:14], float(starts[index] + stops[index]) / 2
        if middle - letter * len(name) / 2 >= free_from:
            ticks.append(middle)
            names.append(style.plot_text(name))
            free_from = middle + letter * (len(name) / 2 + 0.6)
    borders = (genome.starts[1:] + genome.stops[:-1]) / 2
    between = {"tickvals": borders, "showgrid": True, "gridcolor": style.RAW.tint(0.15)}
    return {"tickvals": ticks, "ticktext": names, "tickangle": 0} | (
        {"minor": between} if borders.size <= _MOST_BORDERS else {}
    )


def _caption(comparison: Comparison, figure: go.Figure) -> str:
    title = manhattan_of(comparison).x_title
    along = "position in the genome, with the chromosomes in alternating shades" if title == "Chromosome" else title
    text = caption(f"Manhattan plot of −log₁₀ p against {inline(along)}.", comparison, figure)
    return f"{text} {_LINKED}" if is_of_variants(comparison) else text


def _remark(comparison: Comparison) -> str:
    missing = not_shown(comparison, manhattan_of(comparison), "position")
    return f"{_LINKED} {missing}".strip() if is_of_variants(comparison) else missing


MANHATTAN = FigureKind(
    title="Manhattan plot",
    tab="Manhattan",
    draw=manhattan_plot,
    caption=_caption,
    locate=manhattan_of,
    lacks=_lacks,
    remark=_remark,
)

"""The Manhattan plot: −log10 p along the genome."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fdr_core.arrays import Ints
from fdr_explorer.figures import style
from fdr_explorer.figures.canvas import SCREEN, Canvas
from fdr_explorer.figures.cloud import Cloud, draw, from_zero, padded
from fdr_explorer.study.manhattan import GENOME_WIDE, Genome, genome_of, is_of_variants, loci_of, manhattan_of
from fdr_explorer.study.results import Comparison

_SHADES = np.array(["#6b7686", "#b0b7c2"], dtype=object)
_GENOME_WIDE = style.Look("5×10<sup>−8</sup>", style.ADJUSTED.color, dash="dot")
_LINES = {"cutoff": replace(style.THRESHOLD, label="p-value cutoff"), "genome-wide": _GENOME_WIDE}
_MOST_BORDERS = 40
_AXIS_WIDTH = 70


def manhattan_plot(comparison: Comparison, *, canvas: Canvas = SCREEN, **options: Any) -> go.Figure:
    """Draw the Manhattan plot. Variants get a line at 5e-8 too. The options are those of `cloud.draw`."""
    reading, result, genome, at = comparison.reading, comparison.result, genome_of(comparison), manhattan_of(comparison)
    (left, right, _, top), is_whole = at.ends, len(genome.chromosomes) > 1
    x_range = padded(0, float(genome.stops[-1]), 0.01) if is_whole else padded(left, right)
    lines = [style.level(-math.log10(GENOME_WIDE), _GENOME_WIDE, name="genome-wide")] * is_of_variants(comparison)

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

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial import KDTree

from fdr_explorer.figures.canvas import SCREEN
from fdr_explorer.figures.catalog import FIGURES
from fdr_explorer.figures.thinning import visible
from fdr_explorer.figures.volcano import volcano_plot
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Study
from tests.samples import PAGE, expression_table

TABLE = expression_table(8000)
(COMPARISON,) = ComputedStudy(Study.of_file("de.csv", TABLE.to_csv(index=False).encode())).comparisons


def test_the_colours_give_the_direction_and_the_cutoff_divides_the_points():
    figure = volcano_plot(COMPARISON)
    rest, up, down = figure.data
    assert [trace.name for trace in figure.data] == ["Not significant", "Up", "Down"]
    assert figure.layout.xaxis.title.text == "log<sub>2</sub> fold change"
    assert down.x.max() < 0 < up.x.min()
    assert rest.y.max() < figure.layout.shapes[0].y0 <= min(up.y.min(), down.y.min())
    assert rest.meta["colors"][1] == [up.marker.color if x > 0 else down.marker.color for x in rest.x]


def test_on_adjusted_p_the_line_is_the_threshold_and_only_there_does_it_hold_with_weights():
    study = COMPARISON.computed.study
    source = study.inputs[0]
    (weighted,) = ComputedStudy(study.with_input(source, source.with_roles(weights="baseMean"))).comparisons
    assert not volcano_plot(weighted).layout.shapes
    figure = volcano_plot(weighted, p="adjusted")
    (line,), (rest, up, down) = figure.layout.shapes, figure.data
    assert (line.name, line.y0) == ("cutoff", pytest.approx(-np.log10(0.05)))
    assert rest.y.max() < line.y0 <= min(up.y.min(), down.y.min())


def drawn_places(figure):
    return np.concatenate([trace.customdata for trace in figure.data if trace.customdata is not None])


def test_zooming_in_shows_the_points_that_thinning_left_out():
    view, at = (0.1, 0.5, 0.2, 0.6), FIGURES["volcano"].locate(COMPARISON)
    whole, zoomed = volcano_plot(COMPARISON), volcano_plot(COMPARISON, canvas=replace(SCREEN, view=view))
    inside = set(np.flatnonzero(at.inside(view)))
    assert drawn_places(whole).size <= 1500
    assert not inside <= set(drawn_places(whole))
    assert inside <= set(drawn_places(zoomed))
    assert zoomed.layout.xaxis.range == whole.layout.xaxis.range
    assert (whole.layout.meta["drawn"], whole.layout.meta["located"]) == (drawn_places(whole).size, 8000)


def test_marked_genes_take_the_place_of_the_top_ones():
    top = volcano_plot(COMPARISON, n_labelled=1).layout.annotations
    marked = volcano_plot(COMPARISON, n_labelled=1, marked=[7]).layout.annotations
    assert [label.text for label in (*top, *marked)] == [TABLE["gene"][TABLE["pvalue"].idxmin()], "<b>Gene7</b>"]
    assert marked[0].x == pytest.approx(TABLE["log2FoldChange"][7])


def test_in_print_no_point_is_more_than_a_pixel_or_so_from_a_drawn_one():
    points = np.random.default_rng(0).standard_t(4, (200_000, 2))
    pixels = (points - points.min(axis=0)) / np.ptp(points, axis=0) * (PAGE.widths[0], 380)
    drawn = visible(*points.T, PAGE)
    assert drawn.size < 20_000
    assert KDTree(pixels[drawn]).query(pixels)[0].max() < 1.5

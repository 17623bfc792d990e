import itertools

import numpy as np
import pytest

from fdr_explorer.figures.canvas import SCREEN
from fdr_explorer.figures.labels import PlotArea, arranged, labels, named_by
from fdr_explorer.figures.text_size import plain_text, text_width
from tests.samples import COLUMN, PAGE


def drawn(area, placed, width=0):
    """Each visible label's box, and points all along its leader."""
    for label in (label for label in placed if label["visible"]):
        point = area.pixels(np.array([label["x"]]), np.array([label["y"]]))[0, width]
        centre = point + np.array((label["ax"], -label["ay"]))
        half = np.array([text_width(label["text"], area.canvas.font), area.canvas.font]) / 2
        yield (centre, half), np.linspace(point, centre, 200)


def covers(box, points):
    return (np.abs(points - box[0]) < box[1]).all(axis=1).any()


def cross(first, second):
    sides = np.column_stack((first[-1] - first[0], second[0] - second[-1]))
    if abs(np.linalg.det(sides)) < 1e-6:
        return False
    shares = np.linalg.solve(sides, second[0] - first[0])
    # The first three pixels of a leader lie under its marker.
    return ((shares * np.hypot(*sides) > 3.1) & (shares < 0.99)).all()


def assert_apart(area, placed):
    for width, size in enumerate(area.sizes):
        found = list(drawn(area, placed, width))
        assert all((centre - half >= 0).all() and (centre + half <= size).all() for (centre, half), _ in found)
        for (box, leader), (other_box, other_leader) in itertools.permutations(found, 2):
            assert (np.abs(box[0] - other_box[0]) >= box[1] + other_box[1]).any()
            assert not covers(box, other_leader)
            assert not cross(leader, other_leader)


@pytest.mark.parametrize("canvas", [SCREEN, COLUMN, PAGE])
@pytest.mark.parametrize("seed", range(5))
def test_ten_crowded_labels_all_fit_and_nothing_touches(canvas, seed):
    x, y = np.random.default_rng(seed).normal(0.5, 0.06, (2, 10))
    area, names = PlotArea((0, 1), (0, 1), 330, canvas), [f"ENSG0000{i}" for i in range(10)]
    placed = labels(area, x, y, names, 0)
    assert [named_by(label) for label in placed if label["visible"]] == names
    assert_apart(area, placed)
    assert placed == labels(area, x, y, names, 0)


@pytest.mark.parametrize("canvas", [COLUMN, PAGE])
def test_the_variants_of_one_peak_are_all_named(canvas):
    area, y = PlotArea((0, 1), (0, 8), 330, canvas), np.array([6.5, 6.45, 6.3, 6.1, 6.08, 6.05, 6.0, 6.0, 5.98, 5.95])
    placed = labels(area, np.full(10, 0.7), y, [f"rs123456{i}" for i in range(10)], 0)
    assert all(label["visible"] for label in placed)
    assert_apart(area, placed)


def test_names_without_room_are_returned_as_invisible_and_the_first_are_kept():
    x, y = np.random.default_rng(0).normal(0.5, 0.1, (2, 40))
    area = PlotArea((0, 1), (0, 1), 330, COLUMN)
    placed = labels(area, x, y, [f"ENSMUSG000000000{i:02}" for i in range(40)], 0)
    visible = [label["visible"] for label in placed]
    assert len(visible) == 40
    assert 8 < sum(visible) < 40
    assert sum(visible[:10]) > sum(visible[-10:])
    assert_apart(area, placed)


def test_a_label_goes_off_the_data():
    area = PlotArea((0, 1), (0, 1), 400, PAGE)
    cloud = area.pixels(*np.random.default_rng(0).uniform((0.45, 0), (1, 1), (20_000, 2)).T)
    ((box, _),) = drawn(area, labels(area, np.array([0.5]), np.array([0.5]), ["Actb"], 0, cloud))
    assert not covers(box, cloud[:, 0])


def test_a_dragged_label_stays_where_it_was_put_and_only_the_one_in_its_way_moves():
    area = PlotArea((0, 1), (0, 1), 400, PAGE)
    before = labels(area, np.array([0.2, 0.5, 0.8]), np.full(3, 0.5), ["A1", "B2", "C3"], 0)
    onto = (round(0.3 * area.sizes[0, 0]) + before[1]["ax"], -before[1]["ay"])
    after = arranged(area, before, pinned={0: onto})
    assert (after[0]["ax"], -after[0]["ay"]) == onto
    assert [old == new and new["visible"] for old, new in zip(before, after, strict=True)] == [False, False, True]
    assert after[1]["visible"]
    assert_apart(area, after)


def test_a_label_keeps_its_full_name_and_shows_markup_as_text():
    name = "<b>a & b</b> " + "x" * 40
    (label,) = labels(PlotArea((0, 1), (0, 1), 400, PAGE), np.array([0.5]), np.array([0.5]), [name], 0)
    assert named_by(label) == name
    assert plain_text(label["text"]) == name[:25] + "…"

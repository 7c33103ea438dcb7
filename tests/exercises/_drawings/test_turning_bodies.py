from itertools import permutations, product
from types import SimpleNamespace

import numpy as np
import pytest

from exercises._drawings import euler, free_top
from exercises.principal_axes import loaded_cube
from grader.authoring.sketch.marks import Label


def tip(sketch, text):
    at = next(mark.anchors[0] for mark in sketch._marks if isinstance(mark, Label) and mark.text == text)
    return at / np.linalg.norm(at)


@pytest.mark.parametrize(("place", "middle"), [("outside", "omega"), ("around", "L"), ("inside", "e_3")])
def test_each_choice_of_cones_has_another_vector_in_the_middle(place, middle):
    (panel,) = free_top.cone_choices([place])._sketches
    assert sorted(["L", "omega", "e_3"], key=lambda name: tip(panel, name)[1])[1] == middle


@pytest.mark.parametrize(("start", "towards", "elevation"), [("x", "z", 150), ("z", "y", 60)])
def test_a_bearing_is_measured_from_the_axis_named_first(start, towards, elevation):
    across, up, _ = tip(euler.bearing(start, towards, np.radians(30), "s", "delta"), "s")
    assert np.degrees(np.arctan2(up, across)) == pytest.approx(elevation)


@pytest.mark.parametrize("way", [(1, 0), (0, -1)])
def test_the_globe_and_the_map_agree_on_the_pole(way):
    for panel in free_top.wandering_pole(way)._sketches:
        assert tuple(np.sign(tip(panel, "P")[:2])) == way


def test_the_plate_leans_by_its_tilt():
    sketch = free_top.plate(0.4, "theta")
    assert tip(sketch, "L") @ tip(sketch, "e_3") == pytest.approx(np.cos(0.4))


@pytest.mark.parametrize("sides", list(permutations((2, 3, 4, 5), 3)))
def test_no_axis_of_a_block_is_drawn_through_a_corner(sides):
    sketch = euler.block(sides)
    corners = sketch.project(np.array(list(product((1, -1), repeat=3))) * sides / max(sides) / 2)
    axes = np.vstack([np.linspace((0, 0), way, 200) for way in sketch.project(2 * np.eye(3))])
    assert np.linalg.norm(corners[:, None] - axes, axis=2).min() > 0.04


@pytest.mark.parametrize("signs", list(product((1, -1), repeat=2)))
@pytest.mark.parametrize("face", range(3))
def test_the_weight_on_a_cube_is_drawn_clear_of_its_centre(face, signs):
    place = np.insert(signs, face, 2)
    assert np.linalg.norm(loaded_cube.picture(SimpleNamespace(place=place)).project([place])) > 1

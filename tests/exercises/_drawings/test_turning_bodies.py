import numpy as np
import pytest

from exercises._drawings import euler, free_top
from grader.authoring.sketch.marks import Label


def tip(sketch, text):
    at = next(mark.anchors[0] for mark in sketch._marks if isinstance(mark, Label) and mark.text == text)
    return at / np.linalg.norm(at)


@pytest.mark.parametrize(("place", "middle"), [("outside", "omega"), ("around", "L"), ("inside", "e_3")])
def test_each_choice_of_cones_has_another_vector_in_the_middle(place, middle):
    (panel,) = free_top.cone_choices([place])._sketches
    assert sorted(["L", "omega", "e_3"], key=lambda name: tip(panel, name)[1])[1] == middle


@pytest.mark.parametrize(("start", "towards", "elevation"), [("x", "z", 30), ("z", "y", 60)])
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

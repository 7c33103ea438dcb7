from itertools import permutations

import numpy as np
import pytest

from exercises._drawings.heavy import spindle_top
from exercises._drawings.nutation import well_from_rest
from exercises._drawings.tumbling import phone, thruster_pair
from grader.authoring.sketch.marks import Label, Stroke
from solutions.oracles.heavy_top import Top


def test_the_well_meets_the_energy_where_a_simulated_top_turns():
    top, start = Top(0.02, 0.005, 1.5, 9.8, 0.1), (1.0, 50, -2)
    sketch = well_from_rest(0.02, 1.5 * 9.8 * 0.1, top.momentum(*start)[2], 0.005 * 50, 1.0, "beta")
    labels = {mark.text: mark.anchors[0][0] for mark in sketch._marks if isinstance(mark, Label)}
    expected = np.degrees(top.nutation(*start).turning_points)
    assert [labels["beta_0"], labels["beta_1"]] == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(("arm", "push"), list(permutations((1, 2, 3), 2)))
def test_both_thrusters_turn_the_satellite_the_way_that_is_asked(arm, push):
    strokes = [
        mark for mark in thruster_pair(np.array([2, 3, 4]), arm, push)._marks if isinstance(mark, Stroke)
    ]
    torques = [np.cross(*stroke.points[[0, -1]]) for stroke in strokes if stroke.heads == 1]
    expected = np.cross(*np.eye(3)[[arm - 1, push - 1]])
    assert [np.sign(torque).tolist() for torque in torques if torque.any()] == [expected.tolist()] * 2


@pytest.mark.parametrize("axis", [1, 2, 3])
def test_a_phone_spins_anticlockwise_about_the_axis_named(axis):
    sketch = phone(np.roll([150.0, 8, 70], axis), axis)
    (ring,) = [mark.points for mark in sketch._marks if isinstance(mark, Stroke) and mark.bridges]
    spin = np.cross(ring[1] - ring[0], ring[2] - ring[1])
    assert spin / np.linalg.norm(spin) == pytest.approx(np.eye(3)[axis - 1])


@pytest.mark.parametrize("sides", list(permutations((150.0, 70.0, 8.0))))
def test_a_phones_edges_are_lettered_from_the_longest_down(sides):
    marks = phone(np.array(sides), 1)._marks
    arrows = [mark.points for mark in marks if isinstance(mark, Stroke) and mark.heads == 2]
    assert [mark.text for mark in marks if isinstance(mark, Label)][-3:] == ["a", "b", "c"]
    assert [150 * np.linalg.norm(ends[-1] - ends[0]) for ends in arrows] == pytest.approx([150, 70, 8])


@pytest.mark.parametrize(("height", "text"), [(2.5, "5a/2"), (3.0, "3a")])
def test_a_spindles_height_is_written_as_in_a_formula(height, text):
    marks = spindle_top("disc", height, ("alpha", "beta", "gamma"))._marks
    assert {text, "alpha_dot", "beta", "gamma_dot"} <= {
        mark.text for mark in marks if isinstance(mark, Label)
    }

import itertools

import numpy as np
import pytest

from exercises._drawings import assemblies, plates, point_masses
from grader.authoring.sketch.marks import Patch, Stroke


def marks(sketch, kind):
    return [mark for mark in sketch._marks if isinstance(mark, kind)]


def test_the_drilled_disc_is_shaded_everywhere_but_in_its_hole():
    sketch = plates.drilled_disc(6, np.array([3, -1]), 2, np.array([0, 6]), ("6a", "2a"))
    (patch,) = marks(sketch, Patch)
    area = np.cross(patch.points, np.roll(patch.points, -1, axis=0))[:, 2].sum() / 2
    assert area == pytest.approx(np.pi * (6**2 - 2**2), rel=0.005)


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("velocity", [(3, 2), (1, 5), (1, -5), (3, -2)])
def test_the_batons_arc_has_its_sense_and_crosses_no_line(sense, velocity):
    position = np.array([2.0, 1.5])
    strokes = marks(assemblies.baton(2, 5, position, np.array(velocity), sense), Stroke)
    (arc,) = [stroke.points[:, :2] - position for stroke in strokes if len(stroke.points) > 2]
    (rod,) = [stroke.points[:, :2] - position for stroke in strokes if not stroke.heads]
    arc = arc @ (1, 1j)
    assert (np.sign(np.angle(arc[1:] / arc[:-1])) == sense).all()
    for way in *rod, velocity, -position:
        assert np.abs(np.angle(arc / complex(*way))).min() > 0.1


@pytest.mark.parametrize("omega", list(itertools.product((3, -3), (2, -2), (1, -1))))
def test_a_spin_that_points_up_or_down_looks_so(omega):
    sketch = point_masses([(0, 2, -3), (-1, 0, -1), (-2, 1, 0)], omega=omega)
    assert sketch.project([omega])[0, 1] * omega[2] > 0

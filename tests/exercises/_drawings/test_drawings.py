import itertools
import re
from xml.etree import ElementTree

import numpy as np
import pytest
import sympy as sp
from scipy.spatial.transform import Rotation

from exercises import _drawings as drawings
from exercises._drawings.nutation import tip_path
from exercises._drawings.polhode import polhode
from grader.authoring.sketch.marks import Label, Stroke
from grader.authoring.sketch.solids import Solid


def marks(sketch, kind):
    return [mark for mark in sketch._marks if isinstance(mark, kind)]


def anchor(sketch, text):
    return next(label.anchors[0] for label in marks(sketch, Label) if label.text == text)


def direction(vector):
    return vector / np.linalg.norm(vector)


def words(sketch):
    root = ElementTree.fromstring(sketch.svg())
    return {"".join(text.itertext()) for text in root.iter("{http://www.w3.org/2000/svg}text")}


def well(theta):
    return 1 / np.sin(theta) ** 2


HALF, COLUMN = sp.Rational(1, 2), sp.Matrix([2, 3, 4])
EXAMPLES = {
    "point_masses": lambda: drawings.point_masses([COLUMN, -COLUMN, 0 * COLUMN], omega=COLUMN),
    "box": lambda: drawings.box(COLUMN, origin=(HALF, 0, 1)),
    "cylinder": lambda: drawings.cylinder(HALF, 2),
    "cone": lambda: drawings.cone(HALF, 2, origin="base"),
    "hemisphere": lambda: drawings.hemisphere(HALF),
    "ellipsoid": lambda: drawings.ellipsoid(COLUMN),
    "euler_angles": lambda: drawings.euler_angles("zyz", angles=(sp.pi, 0, -HALF), rates=True),
    "rotor": lambda: drawings.rotor((-HALF, 1), radius=HALF, tilt=sp.pi / 9, masses={"m": COLUMN / 9}),
    "polhodes": lambda: drawings.polhodes(COLUMN, arrows={"A": (1, 0)}),
    "symmetric_top": lambda: drawings.symmetric_top(HALF, 1, sp.pi / 5, tilt_label="chi"),
    "cones": lambda: drawings.cones("oblate", half_angles=(HALF / 2, HALF), angle_labels=("theta", "chi")),
    "gyroscope": lambda: drawings.gyroscope(sp.pi / 3),
    "heavy_top": lambda: drawings.heavy_top(sp.pi / 2),
    "effective_potential": lambda: drawings.effective_potential(well, 3 * HALF, unit="J"),
    "nutation_paths": drawings.nutation_paths,
}


@pytest.mark.parametrize("name", drawings.__all__)
def test_every_drawing_takes_exact_numbers_and_is_small_enough_for_a_page(name):
    svg = EXAMPLES[name]().svg()
    assert not re.search("nan|inf", svg)
    assert len(svg) < 12_000
    assert int(ElementTree.fromstring(svg).get("width")) < 640


@pytest.mark.parametrize("convention", ["zxz", "zyz"])
@pytest.mark.parametrize("angles", [(0.5, 0.7, 0.9), (-2.0, 2.4, 4.0)])
def test_euler_axes_and_arcs_follow_scipy(convention, angles):
    sketch = drawings.euler_angles(convention, ("alpha", "beta", "gamma"), angles=angles)
    body = Rotation.from_euler(convention.upper(), angles).as_matrix().T
    for name, axis in zip(("e_1", "e_2", "e_3"), body, strict=True):
        assert direction(anchor(sketch, name)) == pytest.approx(axis)
    nodes, node = direction(np.cross((0, 0, 1), body[2])), "xyz".index(convention[1])
    assert direction(anchor(sketch, "line of nodes")) == pytest.approx(nodes)
    arcs = [stroke.points for stroke in marks(sketch, Stroke) if stroke.heads and len(stroke.points) > 2]
    ends = [(np.eye(3)[node], nodes), ((0, 0, 1), body[2]), (nodes, body[node])]
    for arc, (start, end), angle in zip(arcs, ends, angles, strict=True):
        arc = arc / np.linalg.norm(arc[0])
        assert arc[[0, -1]] == pytest.approx(np.array([start, end]), abs=1e-8)
        assert np.linalg.norm(np.diff(arc, axis=0), axis=1).sum() == pytest.approx(abs(angle), rel=0.001)


@pytest.mark.parametrize("moments", list(itertools.permutations([2.0, 3.0, 4.5])))
def test_a_polhode_runs_along_eulers_equations(moments):
    moments = np.array(moments)
    for axis, sense in (moments.argmax(), 1), (moments.argmin(), -1):
        omega = polhode(moments, axis, 0.7)
        assert omega**2 @ moments == pytest.approx(1)
        assert np.ptp(omega**2 @ moments**2) < 1e-12
        for rate, step in zip(
            np.cross(omega * moments, omega)[1:] / moments, omega[2:] - omega[:-2], strict=False
        ):
            assert direction(rate) @ direction(step) == pytest.approx(sense, abs=1e-3)
        assert polhode(moments, axis, 1) ** 2 @ moments**2 == pytest.approx(3.0)


def test_polhodes_have_only_the_arrows_asked_for():
    def arrows(**options):
        strokes = marks(drawings.polhodes((5, 3, 4), **options), Stroke)
        return [stroke.points for stroke in strokes if stroke.heads and len(stroke.points) > 2]

    assert not arrows()
    first, second = arrows(arrows={"A": (1, -1), "B": (2, 1), "C": (2, 0)})
    assert np.cross(first[0], first[1])[0] < 0 < np.cross(second[0], second[1])[1]
    with pytest.raises(ValueError, match="round axis 3"):
        arrows(arrows={"A": (3, 1)})


@pytest.mark.parametrize(("shape", "between"), [("prolate", "omega"), ("oblate", "L")])
def test_the_cones_touch_along_omega(shape, between):
    sketch = drawings.cones(shape)
    ways = {name: direction(anchor(sketch, name)) for name in ("L", "omega", "e_3")}
    assert sorted(ways, key=lambda name: ways[name][1])[1] == between
    for cone, axis in zip(marks(sketch, Solid), ("L", "e_3"), strict=True):
        assert direction(cone.frame[2]) == pytest.approx(ways[axis])
        assert direction(cone.frame[0] + cone.frame[2]) @ ways[axis] == pytest.approx(
            ways["omega"] @ ways[axis]
        )


@pytest.mark.parametrize("outward", [True, False])
def test_a_gyroscope_spins_the_way_that_is_asked(outward):
    sketch = drawings.gyroscope(1.0, outward=outward)
    (ring,) = [stroke.points for stroke in marks(sketch, Stroke) if stroke.bridges]
    spin = direction(np.cross(ring[1] - ring[0], ring[2] - ring[1]))
    assert spin @ (0, np.sin(1), np.cos(1)) == pytest.approx(1 if outward else -1)


def test_the_symmetric_top_has_the_moments_given():
    a, b, c = np.diag(marks(drawings.symmetric_top(3, 2), Solid)[0].frame)
    assert (b**2 + c**2) / (a**2 + b**2) == pytest.approx(3 / 2)


@pytest.mark.parametrize(("kind", "sign"), [("waves", 1), ("cusps", 0), ("loops", -1)])
def test_the_tip_advances_stops_or_goes_back_at_its_highest(kind, sign):
    x, y, z = tip_path(kind).T
    steps = np.diff(np.arctan2(y, x))
    assert np.sign((steps[z[1:].argmax()] / steps.mean()).round(1)) == sign


def test_panels_do_not_name_the_paths():
    assert words(drawings.nutation_paths(["loops", "waves"])) == {"z", "(a)", "(b)"}


def test_the_well_marks_its_turning_points_but_gives_no_numbers_unasked():
    sketch = drawings.effective_potential(well, 4)
    assert [anchor(sketch, name)[0] for name in ("theta_1", "theta_2")] == pytest.approx([30, 150], abs=0.01)
    assert words(sketch) == {"θ", "θ1", "θ2", "Ueff", "E"}
    with pytest.raises(ValueError, match="must lie above"):
        drawings.effective_potential(well, 0.5)


def test_the_view_parts_masses_that_the_usual_one_would_merge():
    reader = Rotation.from_euler("ZY", [25, -20], degrees=True).apply([1, 0, 0])
    positions = [np.array([0, 1, 1]), np.array([0, 1, 1]) + 2 * reader]
    first, second = drawings.point_masses(positions).project(positions)
    assert np.linalg.norm(first - second) > 0.4

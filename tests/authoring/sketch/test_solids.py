import numpy as np
import pytest
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

from grader import Sketch
from grader.authoring.sketch import solids

ORIGIN = (0, 0, 0)


def surface(name):
    """Points all over a unit shape, from its usual parametrisation."""
    around, up = (grid.ravel() for grid in np.meshgrid(np.linspace(0, 2 * np.pi, 90), np.linspace(0, 1, 46)))
    if name == "CUBE":
        return 2.0 * np.indices((2, 2, 2)).reshape(3, -1).T - 1
    radius, height = {
        "SPHERE": (np.sin(np.pi * up), np.cos(np.pi * up)),
        "DOME": (np.sin(np.pi * up / 2), np.cos(np.pi * up / 2)),
        "CONE": (up, up.copy()),
        "CYLINDER": (np.ones_like(up), up),
    }[name]
    return np.column_stack([radius * np.cos(around), radius * np.sin(around), height])


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", ["CUBE", "SPHERE", "DOME", "CONE", "CYLINDER"])
def test_a_solid_is_outlined_by_its_shadow_and_hides_what_is_behind_it(name, seed):
    random = np.random.default_rng(seed)
    turn = Rotation.random(rng=random).as_matrix() if seed else np.eye(3)
    frame, origin = random.uniform(0.5, 1.5, (3, 1)) * turn, random.normal(size=3)
    solid, toward = solids.Solid(getattr(solids, name), origin, frame, "#000000", False), np.eye(3)[2]
    cloud = origin + surface(name) @ frame
    shadow = ConvexHull(cloud[:, :2])
    assert ConvexHull(np.vstack(solid.lines(toward))[:, :2]).volume == pytest.approx(shadow.volume, rel=0.004)
    for line in solid.lines(toward)[len(solid.shape.edges) :]:
        middles = (line[1:, :2] + line[:-1, :2]) / 2
        inset = (middles @ shadow.equations[:, :2].T + shadow.equations[:, 2]).max(axis=1)
        assert inset == pytest.approx(0, abs=0.004)

    points = origin + random.uniform(-2, 2, (400, 3))
    outside = (points[:, :2] @ shadow.equations[:, :2].T + shadow.equations[:, 2]).max(axis=1)
    facets = ConvexHull(cloud).equations
    front = facets[facets[:, 2] > 1e-6]
    before = (points @ front[:, :3].T + front[:, 3]).max(axis=1)
    sure = (abs(outside) > 0.02) & (abs(before) > 0.02)
    expected = (outside < 0) & (before < 0)
    assert expected[sure].any()
    assert (solid.hides(points, toward) == expected)[sure].all()


def test_a_box_has_three_dashed_edges_which_meet_at_its_far_corner(drawn):
    sketch = Sketch()
    sketch.box((0.5, 1, 1.5), (1, 2, 3))
    sketch.point(ORIGIN)
    figure = drawn(sketch)
    assert len(figure.dashed) == 3
    assert all(np.linalg.norm(edge - figure.dots[0], axis=1).min() < 1.5 for edge in figure.dashed)


def test_the_far_half_of_a_cylinders_lower_rim_is_dashed(drawn):
    sketch = Sketch()
    sketch.cylinder(ORIGIN, (0, 0, 2), 1)
    sketch.point(ORIGIN)
    figure = drawn(sketch)
    rim = np.vstack(figure.dashed) - figure.dots[0]
    radius = np.ptp(np.vstack(figure.solid)[:, 0]) / 2
    assert (rim[:, 1] > 0).all()
    assert np.hypot(rim[:, 0], rim[:, 1] / np.sin(np.radians(20))) == pytest.approx(radius, abs=0.5)
    assert np.ptp(rim[:, 0]) == pytest.approx(2 * radius, rel=0.01)


@pytest.mark.parametrize(
    ("opaque", "front", "dashed", "solid"),
    [(False, False, 200, 200), (True, False, 0, 200), (True, True, 0, 400)],
)
def test_a_line_behind_a_sphere(drawn, opaque, front, dashed, solid):
    sketch = Sketch((0, 0), size=400)
    sketch.sphere(ORIGIN, 1, opaque=opaque)
    sketch.line([(-5, 0, -2), (-5, 0, 2)], front=front)
    figure = drawn(sketch)
    assert sum(np.ptp(line[:, 1]) for line in figure.dashed) == pytest.approx(dashed, abs=3)
    assert sum(np.ptp(line[:, 1]) for line in figure.solid if len(line) == 2) == pytest.approx(solid, abs=3)

import numpy as np
import pytest

from grader import Sketch
from grader.authoring.sketch.plotting import Window, round_ticks


@pytest.mark.parametrize(
    ("span", "ticks"),
    [
        ((0, 1), [0, 0.2, 0.4, 0.6, 0.8, 1]),
        ((-13, 27), [-10, 0, 10, 20]),
        ((0, 180), [0, 30, 60, 90, 120, 150, 180]),
        ((1000.1, 1000.4), [1000.1, 1000.15, 1000.2, 1000.25, 1000.3, 1000.35, 1000.4]),
    ],
)
def test_ticks_are_round(span, ticks):
    assert round_ticks(*span) == pytest.approx(ticks)


def test_a_point_is_level_with_its_ticks(drawn):
    sketch = Sketch.plot((0, 2), (-3e-5, 1e-5), x_ticks={1.5: "pi", 9: "outside"})
    sketch.point((1.5, -2e-5))
    figure = drawn(sketch)
    assert figure.labels["π"][0] == pytest.approx(figure.dots[0, 0], abs=0.1)
    assert figure.labels["−2e−05"][1] == pytest.approx(figure.dots[0, 1], abs=6)
    assert "outside" not in figure.labels


def test_a_curve_is_cut_at_the_window_and_at_gaps():
    curve = np.array([(0, 0), (1, 2), (2, 0), (3, np.nan), (4, 0.5), (5, 0.5), (6, np.inf), (7, 1), (20, 1)])
    pieces = Window(np.array([0, 0]), np.array([10, 1])).cut(curve)
    expected = [[(0, 0), (0.5, 1)], [(1.5, 1), (2, 0)], [(4, 0.5), (5, 0.5)], [(7, 1), (10, 1)]]
    assert np.array(pieces) == pytest.approx(np.array(expected), abs=1e-9)

import numpy as np
import pytest

from grader import Sketch
from grader.authoring.sketch.lettering import letter
from grader.authoring.sketch.marks import Label
from grader.authoring.sketch.placing import place


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("omega_3", "*ω*|_3"),
        (r"\omega_{12}", "*ω*|_12"),
        ("Omega_b", "Ω|_*b*"),
        ("I_xy", "*I*|_*xy*"),
        ("U_eff(theta)", "*U*|_eff|(|*θ*|)"),
        ("x''", "*x*|′′"),
        ("phi_dot", "*ϕ*dot"),
        ("varphi", "*φ*"),
        ("theta_ddot_0", "*θ*ddot|_0"),
        ("M*g", "*Mg*"),
        ("2m", "2|*m*"),
        ("-2 m", "−2 m"),
        ("3 kg m^2/s", "3 kg m|^2|/s"),
        ("m_1 g", "*m*|_1| |*g*"),
        ("2 omega", "2 |*ω*"),
        ("E (J)", "*E*| (J)"),
        ("(a, b)", "(|*a*|, |*b*|)"),
        ("line of nodes", "line of nodes"),
        ("half-way dot", "half-way dot"),
        ('"a beta_1"', "a beta_1"),
    ],
)
def test_names_are_set_as_in_a_book(name, expected):
    runs = letter(name).runs
    assert "|".join(f"{r.script}{'*' * r.italic}{r.text}{'*' * r.italic}{r.accent}" for r in runs) == expected


def test_the_baseline_returns_after_a_subscript(drawn):
    sketch = Sketch()
    sketch.label((0, 0, 0), "I_3 omega_3^2 x")
    shifts = [float(e.get("dy")) for e in drawn(sketch).root.iter() if e.get("dy")]
    assert shifts[0] > 0
    assert sum(shifts) == pytest.approx(0, abs=0.15)


@pytest.mark.parametrize("degrees", range(0, 180, 20))
def test_a_label_keeps_off_a_line_through_its_point(degrees):
    way = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    ink = np.arange(-99, 100, 3)[:, None] * way
    (spot,) = place([Label("omega_3", np.zeros((1, 2)), "#000000", toward=way)], ink)
    assert (np.abs(ink - spot.centre) > spot.half).any(axis=1).all()
    assert np.linalg.norm(spot.centre) < 30


def test_labels_pushed_far_from_their_point_get_leaders():
    spots = place([Label("m_1", np.zeros((1, 2)), "#000000")] * 30, np.empty((0, 2)))
    far = [spot for spot in spots if np.linalg.norm(spot.centre) > 40]
    assert far
    assert all(spot.leader is not None for spot in far)

import hashlib
import math

import pytest
import sympy as sp

from grader import Chance
from grader.errors import PolhodeError


def wheel(x):
    mass = x.given("mass", symbol="M", unit="g", between=(100, 900), step=50)
    spin = x.given("spin", symbol="omega_3", unit="rpm", among=[60, 120, 180])
    x.given("tilt", symbol="theta", unit="deg", fixed=30)
    x.hidden("double", unit="kg", value=2 * mass)
    x.hidden("root", compute=lambda v: math.sqrt(v.double))
    x.require(mass > 0.3)
    x.quantity("mass", "?", mass, unit="kg")
    x.quantity("spin", "?", spin, unit="rpm")


def test_draws_are_a_plain_hash_of_the_key():
    digest = hashlib.sha256(b"top/7\x00mass\x001").hexdigest()
    assert Chance("top/7", "mass").integer(10, 1009) == 10 + int(digest, 16) % 1000


def test_a_grid_has_both_ends_and_tidy_points():
    assert {Chance(n).between(-0.1, 0.3, 0.1) for n in range(100)} == {-0.1, 0, 0.1, 0.2, 0.3}


def test_givens_are_in_si_and_meet_the_requirements(make):
    problems = [make(wheel).variant(0), *map(make(wheel).variant, range(1, 120))]
    assert {p.given["mass"].value for p in problems} == {n / 100 for n in range(35, 95, 5)}
    for problem in problems:
        assert {name: given.unit for name, given in problem.given.items()} == {
            "mass": "kg", "spin": "rad/s", "tilt": "rad",
        }  # fmt: skip
        assert problem.given["tilt"].value == pytest.approx(math.pi / 6)
        assert float(problem.parts[1].reference.value) == pytest.approx(
            problem.values["omega_3"] * 30 / math.pi
        )
        assert problem.values["root"] ** 2 == pytest.approx(2 * problem.values["M"])


def test_a_new_given_moves_no_other(make):
    def longer(x):
        x.given("extra", between=(1, 1000))
        wheel(x)

    assert make(longer).variant(5).given["mass"] == make(wheel).variant(5).given["mass"]


def test_a_course_narrows_ranges_on_the_authors_grid(make):
    exercise, ranges = make(wheel), {"mass": (420, 560), "spin": (100, 150)}
    problems = [exercise.variant(seed, ranges=ranges) for seed in range(30)]
    assert {p.given["mass"].value for p in problems} == {0.45, 0.5, 0.55}
    assert {p.parts[1].answer for p in problems} == {"120 rpm"}


@pytest.mark.parametrize(
    ("ranges", "message"),
    [
        ({"mass": (50, 500)}, "only be narrowed"),
        ({"mass": (410, 440)}, "No value of mass"),
        ({"spin": (70, 110)}, "No value of spin"),
        ({"weight": (1, 2)}, "The givens are mass, spin, tilt"),
        ({"mass": (100, 200)}, "Widen the assignment's ranges"),
    ],
)
def test_unusable_ranges_are_explained(make, ranges, message):
    with pytest.raises(PolhodeError, match=message):
        make(wheel).variant(0, ranges=ranges)


def test_only_physical_moments_are_drawn(make):
    def body(x):
        moments = x.given("moments", symbol="I", unit="kg m^2", between=(1, 9), shape=3)
        x.physical(moments)
        x.quantity("trace", "?", sum(moments), unit="kg m^2")

    exercise = make(body)
    for seed in range(40):
        a, b, c = sorted(exercise.variant(seed).given["moments"].value)
        assert a + b >= c


def test_a_function_runs_once_for_each_structure(make):
    runs = []

    def branching(x):
        shape = x.choose("shape", ["cube", "cone"])
        runs.append((shape, x.choose("corner", {"near": 1, "far": 2}) if shape == "cube" else 0))
        x.quantity("n", "?", x.given("n", between=(1, 99)), unit="")

    exercise = make(branching)
    choices = {tuple(exercise.variant(seed).choices.values()) for seed in range(60)}
    assert sorted(runs) == [("cone", 0), ("cube", 1), ("cube", 2)]
    assert choices == {("cone",), ("cube", "near"), ("cube", "far")}


def test_symbols_have_ranges_wider_than_their_draws(make):
    def ranged(x):
        a = x.given("a", unit="m", between=(2, 3))
        b = x.given("b", unit="m", between=(-2, 3))
        chi = x.given("chi", unit="deg", between=(20, 40))
        x.expression("f", "?", a * sp.sin(chi) + b * x.symbol("theta", over=(0, 1)))

    symbols = make(ranged).variant(0).parts[0].form.symbols
    assert {s.name: (s.low, s.high) for s in symbols} == {
        "a": (0, None), "b": (None, None), "chi": (0, math.pi / 2), "theta": (0, 1),
    }  # fmt: skip

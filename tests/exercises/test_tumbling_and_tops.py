"""The bodies that students are dealt could move as their statements say."""

from math import cos, sin

import pytest

from grader.authoring.bank import load_bank
from solutions.oracles.heavy_top import Top

BANK = load_bank()
# About the centre of mass, in units of Ma²: across the axis, and along it.
HEADS = {"disc": (1 / 4, 1 / 2), "ring": (1 / 2, 1), "ball": (2 / 5, 2 / 5)}


@pytest.mark.parametrize("name", ["flat-spin", "polhode-arrows", "satellite-thrusters"])
def test_no_craft_is_as_flat_as_a_plate(name):
    for seed in range(12):
        given = BANK[name].variant(seed, notation="goldstein", figure=False).given
        least, middle, greatest = sorted(given[f"I_{axis}"].value for axis in "123")
        assert least + middle > 1.1 * greatest


def test_a_simulated_wooden_top_stays_off_the_floor():
    for seed in range(16):
        problem = BANK["wooden-top"].variant(seed, notation="goldstein", figure=False)
        given = {name: datum.value for name, datum in problem.given.items()}
        mass, a, h = given["mass"], given["radius"], given["tallness"]
        head = next((head for head in HEADS if f"of the {head}" in problem.statement), "cone")
        across, along = HEADS.get(head, (3 / 20 + 3 * h**2 / 80, 3 / 10))
        arm = 3 * h / 4 if head == "cone" else h
        top = Top((across + arm**2) * mass * a**2, along * mass * a**2, mass, given["g"], arm * a)
        spin = given["psi_dot"] + given["phi_dot"] * cos(given["theta"])
        lowest = top.nutation(given["theta"], spin, given["phi_dot"]).turning_points[1]
        assert h * cos(lowest) > (1 if head == "ball" else sin(lowest))

"""A top's data, drawn so that a real body could have them, and the same top for the oracles."""

import math
from typing import Literal

from grader import Draft, Values
from solutions.heavy_top import Top
from solutions.oracles import heavy_top as oracles

# I_1/I_3 about the centre of mass, before I_3 is rounded: a wheel with some thickness.
_ABOUT_CENTRE = 0.7

# The rest of a sentence that starts by naming the body.
ON_A_PIVOT = r"""of mass << mass | equals >> turns freely about a fixed pivot on its axis of symmetry. Its
centre of mass is << distance | equals >> from the pivot, in the direction $\mathbf{e}_3$. About the pivot,
its moments of inertia are << I_3 | equals >> along the axis and $I_1 = << across >>$ across it. Its spin
$\omega_3$ is the whole component of its angular velocity along $\mathbf{e}_3$, and $z$ points up.
<< notation.positive_sense >> Take << g | equals >>."""


def given_top(x: Draft, size: Literal["bench", "toy"]) -> Top:
    """Declares mass, distance, I_3 and g. I_1 is a multiple of I_3, so that students' formulas differ."""
    ratio = x.coefficient("ratio", between=(2, 6))
    if size == "bench":
        mass = x.given("mass", symbol="M", unit="kg", between=(1.0, 2.5), step=0.1)
        distance = x.given("distance", symbol="R", unit="cm", between=(8, 14))
    else:
        mass = x.given("mass", symbol="M", unit="g", between=(40, 120), step=5)
        distance = x.given("distance", symbol="R", unit="cm", between=(2.5, 4.5), step=0.5)
    I_3 = x.given("I_3", unit="kg m^2", compute=_axial_moment)
    g = x.given("g", unit="m/s^2", fixed=9.81)
    about_centre = ratio * I_3 - mass * distance**2
    x.physical([about_centre, about_centre, I_3])
    x.let(across=ratio * I_3, weight=mass * g * distance)
    return Top(ratio * I_3, I_3, mass, g, distance)


def simulated(v: Values) -> oracles.Top:
    return oracles.Top(v.across, v.I_3, v.mass, v.g, v.distance)


def _axial_moment(v: Values) -> float:
    """To two digits. Rounding down could leave too little for the moment about the centre of mass."""
    exact = v.mass * v.distance**2 / (v.ratio - _ABOUT_CENTRE)
    power = math.floor(math.log10(exact)) - 1
    return float(f"{math.ceil(exact / 10**power)}e{power}")

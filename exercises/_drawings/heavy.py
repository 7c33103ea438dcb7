"""Tops under gravity. The pivot is the origin, z is up, and the axis leans towards y.

None shows which way the top precesses, which a student is often asked.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from exercises._drawings.space import ORIGIN, Array, X, Y, Z, leaning
from grader import Sketch

_LEVEL = math.pi / 2


def gyroscope(
    tilt: float = _LEVEL,
    *,
    tilt_label: str = "theta",
    distance_label: str = "R",
    spin_label: str = "omega_3",
    weight_label: str = "M*g",
    outward: bool = True,
    from_level: bool = False,
) -> Sketch:
    """A wheel one unit along its axle, `tilt` from the vertical. Its spin points `outward` or inward.

    With `from_level`, `tilt_label` marks the axle's angle to the horizontal instead.
    """
    tilt = float(tilt)
    axis, above = leaning(tilt), leaning(tilt - _LEVEL)
    sketch = Sketch((27, 15), size=250 + 60 * abs(math.cos(tilt)))
    _stand(sketch, 0.7)
    sketch.cylinder(0.965 * axis, 1.035 * axis, 0.32, color="blue", opaque=True)
    sketch.line([ORIGIN, 1.6 * axis], style="bold")
    sketch.arrow(1.6 * axis, 1.9 * axis, "e_3", style="thin")
    sketch.turn(1.42 * axis, axis if outward else -axis, 0.16, spin_label, color="blue")
    sketch.axes([max(0.85, 1.3 * axis[2])], ["z"], directions=[Z])
    if from_level:
        sketch.line([ORIGIN, 0.42 * Y], style="dashed", color="grey")
        sketch.angle(ORIGIN, Y, axis, tilt_label, radius=0.28)
    elif not math.isclose(tilt, _LEVEL):
        sketch.angle(ORIGIN, Z, axis, tilt_label, radius=0.22 if tilt > 1.2 else 0.38)
    if tilt > 1.2:
        _distance(sketch, axis, distance_label, 0.48 * above)
    else:  # a dimension line would cross z or the weight
        sketch.label(0.5 * axis, distance_label, toward=above if from_level else -above)
    _weight(sketch, axis, weight_label, 0.65)
    return sketch


def bicycle_wheel(*, tilt_label: str = "theta") -> Sketch:
    """A spoked wheel, one unit along a leaning axle. Its radius is greater than that unit."""
    axis, above = leaning(1.15), leaning(1.15 - _LEVEL)
    sketch = Sketch((12, 10), size=290)
    _stand(sketch, 1.1)
    sketch.circle(axis, 1.2, axis, style="bold", color="blue")
    for spoke in range(5):
        reach = 1.2 * (math.cos(spoke * math.pi / 5) * above + math.sin(spoke * math.pi / 5) * X)
        sketch.line([axis - reach, axis + reach], style="thin", color="grey")
    sketch.line([ORIGIN, 1.9 * axis], style="bold")
    sketch.arrow(1.9 * axis, 2.3 * axis, "e_3", style="thin")
    sketch.turn(1.7 * axis, axis, 0.2, "omega_3", color="blue")
    sketch.axes([1.5], ["z"], directions=[Z])
    sketch.angle(ORIGIN, Z, axis, tilt_label, radius=0.28)
    _distance(sketch, axis, "R", -1.4 * above)
    _weight(sketch, axis, "M*g", 0.75)
    return sketch


def heavy_top(
    tilt: float = 0.55,
    *,
    tilt_label: str = "theta",
    distance_label: str = "R",
    spin_label: str = "omega_3",
    weight_label: str = "M*g",
    axis_label: str = "e_3",
) -> Sketch:
    """A top on its tip, with its centre of mass one unit along its axis."""
    tilt = float(tilt)
    axis, below = leaning(tilt), leaning(tilt + _LEVEL)
    sketch = Sketch((22, 16), size=290)
    if tilt < 1.15:
        sketch.circle(ORIGIN, 0.42, fill="grey", style="thin", color="grey")
    else:  # a floor would cut through it
        sketch.cone(ORIGIN, -0.8 * Z, 0.08, opaque=True)
    sketch.cone(ORIGIN, 4 / 3 * axis, 0.48, color="blue")
    sketch.line([4 / 3 * axis, 1.6 * axis], style="bold", color="blue")
    sketch.arrow(ORIGIN, 2.35 * axis, axis_label, style="thin")
    sketch.turn(1.95 * axis, axis, 0.2, spin_label, color="blue")
    sketch.point(ORIGIN)
    if tilt:
        sketch.axes([2.1], ["z"], directions=[Z])
        sketch.angle(ORIGIN, Z, axis, tilt_label, radius=1.68)
    _distance(sketch, axis, distance_label, (0.62 if tilt < 1.15 else -0.62) * below)
    _weight(sketch, axis, weight_label, 0.85)
    return sketch


def spindle_top(shape: str, height: float, angles: Sequence[str]) -> Sketch:
    """A "cone" on its apex, or a "disc", "hoop" or "sphere" on a spindle. Its radius a is one unit.

    `angles` names the three Euler angles.
    """
    (swing, tilt_label, spin), (over, under) = (
        angles,
        Fraction(height).limit_denominator(12).as_integer_ratio(),
    )
    axis, below = leaning(0.55), leaning(0.55 + _LEVEL)
    sketch, centre = Sketch((18, 16), size=290), height * axis
    sketch.circle(ORIGIN, 0.7, fill="grey", style="thin", color="grey")
    if shape == "cone":
        sketch.cone(ORIGIN, centre, 1, color="blue")
    else:
        sketch.line([ORIGIN, centre], style="bold", color="blue")
    if shape == "sphere":
        sketch.sphere(centre, 1, color="blue")
    elif shape == "disc":
        sketch.cylinder(centre - 0.07 * axis, centre, 1, color="blue", opaque=True)
    elif shape == "hoop":
        sketch.circle(centre, 1, axis, style="bold", color="blue")
        sketch.line([centre, centre - below], style="thin", color="blue")
    sketch.line([centre, centre + below], "a", style="thin", front=True)
    sketch.arrow(ORIGIN, (height + 2.6) * axis, "e_3", style="thin")
    sketch.axes([height + 2.6], ["z"], directions=[Z])
    sketch.turn((height + 2) * Z, Z, 0.3, f"{swing}_dot")
    sketch.turn((height + 2) * axis, axis, 0.3, f"{spin}_dot", color="blue")
    sketch.angle(ORIGIN, Z, axis, tilt_label, radius=height + 1.4)
    sketch.dimension(ORIGIN, centre, f"{over}a" if under == 1 else f"{over}a/{under}", offset=1.35 * below)
    sketch.point(ORIGIN)
    return sketch


def _stand(sketch: Sketch, height: float) -> None:
    sketch.cylinder(-height * Z, (0.04 - height) * Z, 0.22, opaque=True)
    sketch.cone(ORIGIN, (0.04 - height) * Z, 0.05, opaque=True)
    sketch.point(ORIGIN, radius=3.5)


def _distance(sketch: Sketch, centre: Array, label: str, offset: Array) -> None:
    if label:
        sketch.dimension(ORIGIN, centre, label, offset=offset)


def _weight(sketch: Sketch, centre: Array, label: str, length: float) -> None:
    if label:
        sketch.point(centre, color="red")
        sketch.arrow(centre, centre - length * Z, label, color="red", front=True)

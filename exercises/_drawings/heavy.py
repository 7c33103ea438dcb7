"""Tops under gravity. The pivot is the origin, z is up, and the axis leans towards y.

Neither shows the precession, whose sense a student is often asked for.
"""

import math

from exercises._drawings.space import ORIGIN, SIDE_VIEW, Array, X, Y, Z, leaning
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
) -> Sketch:
    """A wheel one unit along its axle, `tilt` from the vertical. Its spin points `outward`, or at the pivot."""
    tilt = float(tilt)
    axis, above = leaning(tilt), leaning(tilt - _LEVEL)
    sketch = Sketch((20, 14), size=270)
    sketch.cylinder(-0.9 * Z, -0.85 * Z, 0.26, opaque=True)
    sketch.cone(ORIGIN, -0.85 * Z, 0.055, opaque=True)
    sketch.cylinder(0.96 * axis, 1.04 * axis, 0.36, color="blue", opaque=True)
    sketch.line([ORIGIN, 1.55 * axis], style="bold")
    sketch.point(ORIGIN, radius=3.5)
    sketch.turn(1.38 * axis, axis if outward else -axis, 0.13, spin_label, color="blue")
    sketch.axes([1.0], ["z"], directions=[Z])
    if math.isclose(tilt, _LEVEL):
        sketch.dimension(ORIGIN, axis, distance_label, offset=0.52 * above)
    else:
        sketch.angle(ORIGIN, Z, axis, tilt_label, radius=0.3)
        _distance(sketch, axis, distance_label, 0.52 * above if tilt > 1.2 else -0.52 * above)
    _weight(sketch, axis, weight_label, 0.85)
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
    sketch = Sketch(SIDE_VIEW, size=290)
    if tilt < 1.15:
        sketch.ellipse(ORIGIN, 0.75 * X, 0.75 * Y, fill="grey", style="thin", color="grey")
    else:  # a floor would cut through it
        sketch.cone(ORIGIN, -0.8 * Z, 0.08, opaque=True)
    sketch.cone(ORIGIN, 1.15 * axis, 0.44, color="blue")
    sketch.cylinder(1.15 * axis, 1.3 * axis, 0.44, color="blue")
    sketch.line([1.3 * axis, 1.6 * axis], style="bold", color="blue")
    sketch.arrow(ORIGIN, 2.25 * axis, axis_label, style="thin")
    sketch.turn(1.92 * axis, axis, 0.17, spin_label, color="blue")
    sketch.point(ORIGIN)
    if tilt:
        sketch.axes([2.1], ["z"], directions=[Z])
        sketch.angle(ORIGIN, Z, axis, tilt_label, radius=1.68)
    _distance(sketch, axis, distance_label, (0.62 if tilt < 1.15 else -0.62) * below)
    _weight(sketch, axis, weight_label, 0.75)
    return sketch


def _distance(sketch: Sketch, centre: Array, label: str, offset: Array) -> None:
    if label:
        sketch.dimension(ORIGIN, centre, label, offset=offset)


def _weight(sketch: Sketch, centre: Array, label: str, length: float) -> None:
    if label:
        sketch.point(centre, color="red")
        sketch.arrow(centre, centre - length * Z, label, color="red", front=True)

"""Polhodes on the energy ellipsoid."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from exercises._drawings.space import ORIGIN, Array, floats
from grader import Sketch

_VIEW = (48, 24)
_SIZES = (0.6, 0.84, 0.33)  # in the order in which they are lettered


def polhode(moments: Array, axis: int, size: float) -> Array:
    """The path of ω, for 2T = 1, anticlockwise round the positive half of the greatest or least `axis`.

    With u_i = ω_i √I_i, T puts u on the unit sphere and L² on an elliptic cylinder about that axis.
    `size` runs from 0 at the axis to 1 at the separatrix.
    """
    others = [(axis + 1) % 3, (axis + 2) % 3]
    gaps = np.abs(moments[others] - moments[axis])
    angles = np.linspace(0, 2 * math.pi, 121)
    u = np.zeros((len(angles), 3))
    u[:, others] = size * np.sqrt(gaps.min() / gaps) * np.column_stack([np.cos(angles), np.sin(angles)])
    u[:, axis] = np.sqrt((1 - (u**2).sum(axis=1)).clip(0))
    return np.asarray(u / np.sqrt(moments))


def polhodes(
    moments: Iterable[Any],
    *,
    arrows: Mapping[str, tuple[int, int]] | None = None,
    labels: Sequence[str] = ("omega_1", "omega_2", "omega_3"),
    size: float = 290,
) -> Sketch:
    """`arrows` maps a letter to (axis, sense): a curve round axis 1, 2 or 3, and the way its arrow points.

    The sense is 1 for anticlockwise as seen from the tip of that axis, −1 for clockwise, 0 for no arrow.
    It is drawn as asked, whether or not ω runs that way.
    """
    inertia = floats(moments)
    if inertia.min() <= 0 or inertia.min() == inertia.max():
        raise ValueError("Polhodes need positive moments that are not all equal.")
    least, middle, greatest = map(int, np.argsort(inertia, kind="stable"))
    circled = [axis for axis in (least, greatest) if inertia[axis] != inertia[middle]]
    semi_axes = 1 / np.sqrt(inertia)
    sketch = Sketch(_VIEW, size=size)
    sketch.ellipsoid(ORIGIN, semi_axes, opaque=True)
    sketch.axes((semi_axes + semi_axes.max() * np.array([0.7, 0.65, 0.4])).tolist(), labels)
    for end in np.diag(semi_axes):
        sketch.point(end, radius=2)
    for axis in circled:
        for curve in (polhode(inertia, axis, share) for share in _SIZES):
            sketch.line(curve, color="blue")
            sketch.line(-curve, color="blue")
    separatrix = polhode(inertia, circled[0], 1.0)
    for half in (separatrix, -separatrix)[: len(circled)]:
        sketch.line(half, style="thin")

    free = {axis + 1: list(_SIZES) for axis in circled}
    for letter, (axis, sense) in (arrows or {}).items():
        if not free.get(axis):
            raise ValueError(f"No polhode round axis {axis} is left for {letter!r}: try axis {list(free)}.")
        _mark(sketch, inertia, polhode(inertia, axis - 1, free[axis].pop(0))[:-1], letter, sense)
    return sketch


def _mark(sketch: Sketch, moments: Array, curve: Array, letter: str, sense: int) -> None:
    """Letter the curve where the surface faces the reader most squarely."""
    right, up = sketch.project(np.eye(3)).T
    normals = curve * moments
    best = int(np.argmax(normals @ np.cross(right, up) / np.linalg.norm(normals, axis=1)))
    if sense:
        stretch = np.take(curve, best + sense * np.arange(-9, 7), axis=0, mode="wrap")
        sketch.line(stretch, head=True, style="bold", color="red")
    else:
        sketch.line([*curve, curve[0]], style="bold", color="red")
    sketch.label(curve[best], letter, color="red")

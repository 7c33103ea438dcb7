"""Uniform solids with their axes and dimensions. Round ones have z for their axis."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal

import numpy as np

from exercises._drawings.space import ORIGIN, Array, X, Y, Z, floats
from grader import Sketch

_USUAL_VIEW = (25, 20)
# To the reader's right in the usual view.
_RIGHT = np.array([-np.sin(np.radians(25)), np.cos(np.radians(25)), 0.0])


def _with_axes(
    extent: Array,
    size: float,
    left: float,
    below: float,
    labels: Sequence[str] = "xyz",
    view: tuple[float, float] = _USUAL_VIEW,
) -> Sketch:
    """Axes that reach clear of a body that extends this far along each, and left of and below the origin."""
    sketch = Sketch(view)
    leftward, downward = -sketch.project([X])[0]
    clear = max(extent[0], min(left / leftward, below / downward))
    foreshortening = sketch.project([Y])[0, 0] / _RIGHT[1]
    right, up = extent[1:] + 0.4 * size
    sketch.axes([clear + 0.45 * size, right / foreshortening, up], labels)
    sketch.point(ORIGIN, "O", radius=2)
    return sketch


def box(
    sides: Iterable[Any],
    labels: Sequence[str] = ("a", "b", "c"),
    *,
    origin: Iterable[Any] = (0, 0, 0),
    view: tuple[float, float] = _USUAL_VIEW,
) -> Sketch:
    """`origin` is in shares of the sides: (0, 0, 0) is a corner and (0.5, 0.5, 0.5) the centre."""
    lengths = floats(sides)
    low = -floats(origin) * lengths
    high, size = low + lengths, lengths.max()
    left, below = -Sketch(view).project([(high[0], low[1], low[2])])[0]
    sketch = _with_axes(high, size, left + 0.1 * size, below + 0.2 * size, view=view)
    sketch.box(low + lengths / 2, lengths)
    gap = 0.16 * size
    edges = [
        (np.array([low[0], low[1], high[2]]), X, Z - Y),
        (np.array([high[0], low[1], low[2]]), Y, -Z),
        (np.array([high[0], low[1], low[2]]), Z, -Y),
    ]
    for (start, way, out), label in zip(edges, labels, strict=True):
        if label:
            offset = gap * out / np.linalg.norm(out)
            sketch.dimension(start, start + way * lengths, label, offset=offset)
    return sketch


def cylinder(
    radius: float,
    height: float,
    labels: tuple[str, str] = ("a", "h"),
    *,
    origin: Literal["centre", "base"] = "centre",
) -> Sketch:
    radius, height = floats([radius, height])
    base = {"centre": -height / 2, "base": 0.0}[origin] * Z
    top, size = base + height * Z, max(1.6 * radius, 0.8 * height)
    sketch = _with_axes(
        np.array([radius, radius, top[2] + 0.2 * radius]), size, radius + 0.2 * size, 0.35 * radius - base[2]
    )
    sketch.cylinder(base, top, radius)
    _radius(sketch, top, radius, size, labels[0])
    sketch.dimension(base - radius * _RIGHT, top - radius * _RIGHT, labels[1], offset=-0.2 * size * _RIGHT)
    return sketch


def cone(
    radius: float,
    height: float,
    labels: tuple[str, str] = ("a", "h"),
    *,
    origin: Literal["apex", "base"] = "apex",
    axis_labels: Sequence[str] = "xyz",
) -> Sketch:
    """It stands on whichever of its apex and its base is at the origin."""
    radius, height = floats([radius, height])
    apex, base = {"apex": (ORIGIN, height * Z), "base": (height * Z, ORIGIN)}[origin]
    size = max(1.6 * radius, 0.8 * height)
    sketch = _with_axes(
        np.array([0.5 * radius, radius, height]),
        size,
        radius,
        0.35 * radius * (origin == "base"),
        axis_labels,
    )
    sketch.cone(apex, base, radius)
    _radius(sketch, base, radius, size, labels[0])
    rim = -radius * _RIGHT
    sketch.dimension(rim, rim + height * Z, labels[1], offset=-0.2 * size * _RIGHT)
    sketch.line([apex + 0.08 * rim, apex + 1.1 * rim], style="dotted", color="grey")
    return sketch


def hemisphere(radius: float, label: str = "a") -> Sketch:
    """Its flat face lies in the xy-plane, centred on the origin."""
    radius = float(radius)
    sketch = _with_axes(np.full(3, radius), 1.2 * radius, radius, 0.35 * radius)
    sketch.hemisphere(ORIGIN, radius)
    sketch.dimension(ORIGIN, radius * (_RIGHT + Z) / np.sqrt(2), label)
    return sketch


def ellipsoid(semi_axes: Iterable[Any], labels: Sequence[str] = ("a", "b", "c")) -> Sketch:
    """Each label marks where an axis leaves the surface. Equal semi-axes make a sphere."""
    lengths = floats(semi_axes)
    sketch = _with_axes(lengths, 1.1 * lengths.max(), lengths[1], lengths[2])
    sketch.ellipsoid(ORIGIN, lengths)
    a, b, c = ends = np.diag(lengths)
    for first, second in (a, b), (a, c):
        sketch.ellipse(ORIGIN, first, second, style="thin", color="grey")
    for end, label in zip(ends, labels, strict=True):
        sketch.point(end, label)
    return sketch


def _radius(sketch: Sketch, centre: Array, radius: float, size: float, label: str) -> None:
    """Across the end face, or clear of it if the face is too small to write on."""
    outward = Z if centre[2] > 0 else -Z
    offset = outward * (0.35 * radius + 0.08 * size) if radius < 0.55 * size else ORIGIN
    sketch.dimension(centre - radius * _RIGHT, centre, label, offset=offset)

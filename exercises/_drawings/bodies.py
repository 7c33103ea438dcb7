"""Uniform solids with their axes and dimensions. Round ones have z for their axis."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal

import numpy as np

from exercises._drawings.space import ORIGIN, Array, X, Y, Z, floats
from grader import Sketch

# To the reader's right in the usual view.
_RIGHT = np.array([-np.sin(np.radians(25)), np.cos(np.radians(25)), 0.0])


def _with_axes(extent: Array, size: float) -> Sketch:
    """Axes that reach clear of a body that extends this far along each."""
    sketch = Sketch()
    sketch.axes((extent + size * np.array([0.75, 0.4, 0.4])).tolist())
    sketch.point(ORIGIN, "O", radius=2)
    return sketch


def box(
    sides: Iterable[Any], labels: Sequence[str] = ("a", "b", "c"), *, origin: Iterable[Any] = (0, 0, 0)
) -> Sketch:
    """`origin` is in shares of the sides: (0, 0, 0) is a corner and (0.5, 0.5, 0.5) the centre."""
    lengths = floats(sides)
    low = -floats(origin) * lengths
    high, size = low + lengths, lengths.max()
    sketch = _with_axes(high, size)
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
    sketch = _with_axes(np.array([radius, radius, top[2]]), size)
    sketch.cylinder(base, top, radius)
    _radius(sketch, top, radius, labels[0])
    sketch.dimension(base - radius * _RIGHT, top - radius * _RIGHT, labels[1], offset=-0.2 * size * _RIGHT)
    return sketch


def cone(
    radius: float,
    height: float,
    labels: tuple[str, str] = ("a", "h"),
    *,
    origin: Literal["apex", "base"] = "apex",
) -> Sketch:
    """It stands on whichever of its apex and its base is at the origin."""
    radius, height = floats([radius, height])
    apex, base = {"apex": (ORIGIN, height * Z), "base": (height * Z, ORIGIN)}[origin]
    size = max(1.6 * radius, 0.8 * height)
    sketch = _with_axes(np.array([radius if origin == "base" else 0.4 * radius, radius, height]), size)
    sketch.cone(apex, base, radius)
    _radius(sketch, base, radius, labels[0])
    rim = -radius * _RIGHT
    sketch.dimension(rim, rim + height * Z, labels[1], offset=-0.2 * size * _RIGHT)
    sketch.line([apex + 0.08 * rim, apex + 1.1 * rim], style="dotted", color="grey")
    return sketch


def hemisphere(radius: float, label: str = "a") -> Sketch:
    """Its flat face lies in the xy-plane, centred on the origin."""
    radius = float(radius)
    sketch = _with_axes(np.full(3, radius), 1.2 * radius)
    sketch.hemisphere(ORIGIN, radius)
    sketch.dimension(ORIGIN, radius * (_RIGHT + Z) / np.sqrt(2), label)
    return sketch


def ellipsoid(semi_axes: Iterable[Any], labels: Sequence[str] = ("a", "b", "c")) -> Sketch:
    """Each label marks where an axis leaves the surface. Equal semi-axes make a sphere."""
    lengths = floats(semi_axes)
    sketch = _with_axes(lengths, 1.3 * lengths.max())
    sketch.ellipsoid(ORIGIN, lengths)
    a, b, c = ends = np.diag(lengths)
    for first, second in (a, b), (a, c):
        sketch.ellipse(ORIGIN, first, second, style="thin", color="grey")
    for end, label in zip(ends, labels, strict=True):
        sketch.point(end, label)
    return sketch


def _radius(sketch: Sketch, centre: Array, radius: float, label: str) -> None:
    sketch.dimension(centre, centre - radius * _RIGHT, label)

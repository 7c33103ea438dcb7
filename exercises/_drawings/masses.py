"""Point masses about an origin, and bodies fixed to a shaft."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from exercises._drawings.space import ORIGIN, Array, X, Y, Z, clearest, floats
from grader import Sketch

_UPSIDE_DOWN = 5000  # as bad as a mass that all but touches a line


def point_masses(
    positions: Iterable[Iterable[Any]], labels: Sequence[str] = (), *, omega: Iterable[Any] | None = None
) -> Sketch:
    """Masses with drop lines to the axes; flat if they have two coordinates. `omega` is a direction."""
    rows = np.array([floats(position) for position in positions])
    flat = rows.shape[1] == 2
    points = np.column_stack([rows, np.zeros(len(rows))]) if flat else rows
    reach = np.abs(points).max() or 1.0
    spin = np.zeros(3) if omega is None else _unit(floats(omega))
    sketch = Sketch.flat() if flat else _apart(points, spin, (25, 19, 32, 40, 12, 52), 320)
    ahead = np.maximum(points.max(axis=0), 0.4 * reach) + reach * np.array(
        [0.35 if flat else 0.6, 0.35, 0.35]
    )
    behind = np.where(points.min(axis=0) < 0, 0.15 * reach - points.min(axis=0), 0)
    sketch.axes(ahead.tolist(), back=behind.tolist())
    for start, end in _drop_lines(points):
        sketch.line([start, end], style="dashed", color="grey")
    for point, label in zip(points, labels or [f"m_{n + 1}" for n in range(len(points))], strict=True):
        sketch.point(point, label, radius=5.5, color="blue")
    if np.abs(points).sum(axis=1).all():
        sketch.point(ORIGIN, "O", radius=2)
    seen = math.hypot(*sketch.project([spin])[0])
    if seen > 1e-6:
        tip = 0.65 * reach * spin / max(seen, 0.45)
        sketch.arrow(ORIGIN, tip, "omega", color="red")
        if tip.all():  # an arrow alone has no depth
            sketch.line([tip, tip * (X + Y), ORIGIN], style="dotted", color="red")
    return sketch


def _unit(vector: Array) -> Array:
    return np.append(vector, np.zeros(3 - len(vector))) / (math.hypot(*vector) or 1.0)


def _drop_lines(points: Array) -> list[tuple[tuple[float, ...], ...]]:
    """Down to the xy-plane and across to both axes; from a coordinate plane, straight to its two axes."""
    lines = []
    for point in points:
        foot = point * (X + Y) if point.all() else point
        lines.append((point, foot))
        lines += [(foot, foot * axis) for axis in (X, Y, Z) if foot @ axis]
    return sorted({(tuple(start), tuple(end)) for start, end in lines if (start != end).any()})


def _apart(masses: Array, spin: Array, azimuths: Sequence[float], size: float) -> Sketch:
    """A view in which no mass seems to touch another, or to lie on a line that it is not on.

    If it can be had, a spin that points upwards also looks so.
    """
    points = np.vstack([masses / (np.abs(masses).max(initial=0) or 1.0), spin / 2])
    lines = np.vstack([X, Y, Z, spin, masses])  # a mass may be on a rod from the origin
    first, second = np.triu_indices(len(points), 1)
    distinct = (points[first] != points[second]).any(axis=1)
    off_line = np.linalg.norm(np.cross(points[:, None], lines), axis=2) > 1e-9

    def clarity(sketch: Sketch) -> float:
        seen, ways = (sketch.project(rows) @ np.array([1, 1j]) for rows in (points, lines))
        to_lines = np.abs((seen[:, None] * np.exp(-1j * np.angle(ways))).imag)[off_line]
        gaps = np.concatenate([np.abs(seen[first] - seen[second])[distinct] / 2, to_lines])
        crowding = float((1 / (gaps.clip(max=0.15) + 0.005) ** 2).sum())
        return -crowding - _UPSIDE_DOWN * bool(ways[3].imag * spin[2] < 0.1 * spin[2] ** 2)

    return clearest(azimuths, (20, 14, 27), clarity, size)


def rotor(
    bearings: tuple[float, float],
    *,
    radius: float = 0.0,
    tilt: float = 0.0,
    masses: Mapping[str, Iterable[Any]] | None = None,
    bearing_labels: tuple[str, str] = ("A", "B"),
    tilt_label: str = "alpha",
    spin_label: str = "omega",
) -> Sketch:
    """A shaft along z, in bearings at these two heights, that turns anticlockwise as seen from above.

    It carries a disc of `radius` at the origin, whose axis leans by `tilt` towards x, or `masses` on arms.
    """
    radius, tilt = floats([radius, tilt])
    low, high = sorted(floats(bearings))
    points = {label: floats(position) for label, position in (masses or {}).items()}
    top, bottom = max([high, *(p[2] for p in points.values())]), min([low, *(p[2] for p in points.values())])
    width = max([radius, *(math.hypot(*p[:2]) for p in points.values())])
    span = max(top - bottom, 1.2 * width)
    sketch = _apart(np.reshape(list(points.values()), (-1, 3)), ORIGIN, (-72, -62, -52), 320)
    sketch.line([(bottom - 0.1 * span) * Z, (top + 0.25 * span) * Z], style="bold")
    sketch.arrow(top * Z, (top + 0.38 * span) * Z, "z", style="thin")
    sketch.axes([width + 0.25 * span, 1.5 * width + 0.45 * span], ("x", "y"))
    sketch.turn((top + 0.18 * span) * Z, Z, 0.1 * span, spin_label, color="red")
    for height, label in zip(floats(bearings), bearing_labels, strict=True):
        sketch.box(height * Z, span * np.array([0.11, 0.11, 0.06]), opaque=True)
        sketch.label(height * Z - 0.07 * span * X, label, toward=-X)
    if radius:
        axis = math.sin(tilt) * X + math.cos(tilt) * Z
        sketch.cylinder(-0.012 * span * axis, 0.012 * span * axis, radius, color="blue")
        if tilt:
            sketch.line([ORIGIN, 0.55 * high * axis + 0.15 * span * axis], style="dashed", color="blue")
            sketch.angle(ORIGIN, Z, axis, tilt_label, radius=0.45 * high + 0.1 * span)
    for label, point in points.items():
        sketch.line([point * Z, point], color="blue")
        sketch.point(point, label, radius=5.5, color="blue")
    return sketch

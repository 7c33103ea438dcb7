"""Vectors, arcs, and the orthographic view that takes them to the page."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from grader.errors import PolhodeError

Array = NDArray[np.float64]
TURN = 2 * math.pi
_STEP = TURN / 96


def numbers(values: Any) -> Array:
    try:
        return np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise PolhodeError(
            f"A figure cannot be drawn from {values!r}.", mend="Give it the variant's numbers, not symbols."
        ) from None


def number(value: Any) -> float:
    result = numbers(value)
    if result.size != 1 or not np.isfinite(result).all():
        raise PolhodeError(f"A figure cannot use {value!r} as a length.", mend="Give one finite number.")
    return float(result.item())


def vectors(values: Any) -> Array:
    """Points as rows of three coordinates; a point with two lies in the plane z = 0."""
    rows = numbers(values)
    rows = rows[:, :, 0] if rows.ndim == 3 and rows.shape[2] == 1 else rows  # a list of SymPy columns
    if rows.ndim != 2 or rows.shape[1] not in (2, 3) or not np.isfinite(rows).all():
        raise PolhodeError(
            f"A figure cannot be drawn from {rows.tolist()!r:.80}.",
            mend="Give each point two or three finite coordinates.",
        )
    return rows if rows.shape[1] == 3 else np.column_stack([rows, np.zeros(len(rows))])


def vector(value: ArrayLike) -> Array:
    row: Array = vectors([numbers(value).ravel()])[0]
    return row


def length(value: Array) -> float:
    return math.hypot(*value)


def unit(value: Array) -> Array:
    if not value.any():
        raise PolhodeError("A direction in a figure is zero.", mend="Give a vector that has a length.")
    return value / length(value)


def cross(a: Array, b: Array) -> Array:
    # np.cross takes twenty times as long on single vectors.
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])


def across(axis: Array, near: Array | None = None) -> tuple[Array, Array]:
    """Unit u and v with u × v along `axis`, and u as close to `near` as it can be."""
    axis = unit(axis)
    if near is None or length(cross(axis, near)) <= 1e-9 * length(near):
        near = np.eye(3)[np.argmin(np.abs(axis))]
    v = unit(cross(axis, near))
    return cross(v, axis), v


def arc(centre: Array, u: Array, v: Array, start: float = 0.0, stop: float = TURN) -> Array:
    angles = np.linspace(start, stop, max(8, math.ceil(abs(stop - start) / _STEP)) + 1)[:, None]
    return centre + np.cos(angles) * u + np.sin(angles) * v


def distances(path: Array) -> Array:
    """How far along a path on the page each of its points lies."""
    steps = path[1:] - path[:-1]
    return np.concatenate([[0.0], np.hypot(steps[:, 0], steps[:, 1]).cumsum()])


def along(path: Array, marks: Array, where: Array | float) -> Array:
    """The points of a path at `where`, given that its own points lie at `marks`."""
    return np.array([np.interp(where, marks, column) for column in path.T]).T


def hull(points: Array) -> Array:
    """The convex outline of points on the page."""
    ordered = sorted(map(tuple, points.tolist()))
    outline: list[tuple[float, ...]] = []
    for run in ordered, ordered[::-1]:
        half: list[tuple[float, ...]] = []
        for x, y in run:
            while len(half) > 1:
                (ax, ay), (bx, by) = half[-2:]
                if (bx - ax) * (y - ay) - (by - ay) * (x - ax) > 1e-9:
                    break
                half.pop()
            half.append((x, y))
        outline += half[:-1]
    return np.array(outline)


@dataclass(frozen=True, eq=False)
class View:
    """The page's right and up, and the direction to the reader, who sees right × up point at them."""

    right: Array
    up: Array
    toward: Array

    @classmethod
    def from_degrees(cls, azimuth: float, elevation: float) -> Self:
        a, e = math.radians(azimuth), math.radians(elevation)
        toward = np.array([math.cos(e) * math.cos(a), math.cos(e) * math.sin(a), math.sin(e)])
        right = np.array([-math.sin(a), math.cos(a), 0.0])
        return cls(right, cross(toward, right), toward)

    def project(self, points: Array) -> Array:
        return points @ np.array([self.right, self.up]).T

"""Convex solids: their edges, their silhouettes, and what they hide.

Each is the image of a unit shape under a linear map. Such a map keeps tangency, so a silhouette is
found on the unit shape, seen along the mapped line of sight.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from grader.authoring.sketch.geometry import TURN, Array, across, arc, length
from grader.errors import PolhodeError

_X, _Y, _Z = np.eye(3)
_ORIGIN = np.zeros(3)
# A solid hides only what lies this far inside it, so a curve drawn on its near surface stays in sight.
_SKIN = 0.003


@dataclass(frozen=True, eq=False)
class Shape:
    """The points of the block |x|, |y| ≤ 1, floor ≤ z ≤ 1 where squares · (x², y², z²) ≤ limit."""

    floor: float
    squares: tuple[int, int, int]
    limit: int
    silhouette: Callable[[Array], list[Array]]
    edges: tuple[Array, ...] = ()
    faces: tuple[tuple[Array, Array], ...] = ()  # outward normal and boundary


def _rim(height: float) -> Array:
    return arc(height * _Z, _X, _Y)


def _sphere_silhouette(sight: Array) -> list[Array]:
    return [arc(_ORIGIN, *across(sight))]


def _dome_silhouette(sight: Array) -> list[Array]:
    return [arc(_ORIGIN, *across(sight, _Z), -TURN / 4, TURN / 4)] if length(sight[:2]) > 1e-9 else []


def _cylinder_silhouette(sight: Array) -> list[Array]:
    side = across(_Z, sight)[1]
    return [np.array([foot, foot + _Z]) for foot in (side, -side)]


def _cone_silhouette(sight: Array) -> list[Array]:
    """The generators whose normal (cos a, sin a, −1) is square to the line of sight."""
    if abs(sight[2]) >= length(sight[:2]):
        return []
    u, v = across(_Z, sight)
    cosine = sight[2] / length(sight[:2])
    return [np.array([_ORIGIN, _Z + cosine * u + sign * math.sqrt(1 - cosine**2) * v]) for sign in (1, -1)]


def _cube() -> Shape:
    edges, faces = [], []
    for n, u, v in (_X, _Y, _Z), (_Y, _Z, _X), (_Z, _X, _Y):
        ring = np.array([u + v, u - v, -u - v, v - u])
        edges += [np.array([corner - n, corner + n]) for corner in ring]
        faces += [(side, ring + side) for side in (n, -n)]
    return Shape(-1, (0, 0, 0), 1, lambda _: [], tuple(edges), tuple(faces))


CUBE = _cube()
SPHERE = Shape(-1, (1, 1, 1), 1, _sphere_silhouette)
DOME = Shape(0, (1, 1, 1), 1, _dome_silhouette, (_rim(0),), ((-_Z, _rim(0)),))
CONE = Shape(0, (1, 1, -1), 0, _cone_silhouette, (_rim(1),), ((_Z, _rim(1)),))
CYLINDER = Shape(0, (1, 1, 0), 1, _cylinder_silhouette, (_rim(0), _rim(1)), ((-_Z, _rim(0)), (_Z, _rim(1))))


@dataclass(frozen=True, eq=False)
class Solid:
    """A unit shape, whose point p is at origin + p @ frame."""

    shape: Shape
    origin: Array
    frame: Array
    color: str
    opaque: bool

    def __post_init__(self) -> None:
        if not abs(np.linalg.det(self.frame)) > 1e-9 * math.prod(map(length, self.frame)):
            raise PolhodeError(
                "A solid in a figure has no volume.", mend="Draw a flat body with `polygon` or `circle`."
            )

    @cached_property
    def _inverse(self) -> Array:
        return np.asarray(np.linalg.inv(self.frame), dtype=float)

    @cached_property
    def _core(self) -> Array:
        return np.array([0, 0, (self.shape.floor + 1) / 2])

    def depth(self, toward: Array) -> float:
        return float((self.origin + self._core @ self.frame) @ toward)

    def lines(self, toward: Array) -> list[Array]:
        """Its edges and its silhouette, hidden or not."""
        sight = toward @ self._inverse
        local = itertools.chain(self.shape.edges, self.shape.silhouette(sight / length(sight)))
        return [self.origin + line @ self.frame for line in local]

    def near_faces(self, toward: Array) -> list[tuple[Array, Array]]:
        """The unit normal and the boundary of each flat face that the reader sees."""
        faces = [(self._inverse @ normal, ring) for normal, ring in self.shape.faces]
        return [(n / length(n), self.origin + ring @ self.frame) for n, ring in faces if n @ toward > 0]

    def hides(self, points: Array, toward: Array) -> NDArray[np.bool_]:
        """Whether the ray from each point to the reader passes through the solid."""
        local = self._core + ((points - self.origin) @ self._inverse - self._core) * (1 + _SKIN)
        start = local.T.copy()  # a row for each coordinate, which NumPy reduces far faster
        sight = toward @ self._inverse
        sight = sight / length(sight)
        sight[np.abs(sight) < 1e-12] = 1e-12
        low, high = np.array([[-1], [-1], [self.shape.floor]]) - start, 1 - start
        low, high = low / sight[:, None], high / sight[:, None]
        enter, leave = np.minimum(low, high).max(axis=0, initial=0), np.maximum(low, high).min(axis=0)
        in_block: NDArray[np.bool_] = enter < leave
        if not (any(self.shape.squares) and in_block.any()):
            return in_block
        # Between the two, the quadric along the ray is least at an end or at its vertex.
        squares = np.array(self.shape.squares)
        a, b, c = sight**2 @ squares, (sight * squares) @ start, squares @ start**2
        trials = np.array([(-b / a).clip(enter, leave)] if a > 1e-12 else [enter, leave])
        return np.asarray(in_block & (((a * trials + 2 * b) * trials + c).min(axis=0) < self.shape.limit))

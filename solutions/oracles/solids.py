"""Solids as clouds of quadrature points, placed as in `solutions.solids`.

Gauss's rule on three points is exact up to the fifth degree, and no mass or second moment here goes beyond
the fourth, so a few dozen particles stand for the solid without error.
"""

from collections.abc import Callable
from itertools import product
from math import sqrt

import numpy as np

from solutions.oracles._arrays import array
from solutions.oracles.clouds import Cloud

__all__ = [
    "box",
    "cone",
    "cylinder",
    "disc",
    "ellipsoid",
    "hemisphere",
    "hoop",
    "rectangle",
    "rod",
    "shell",
    "sphere",
    "triangle",
    "tube",
]

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)
_COMPASS = ((1, 0), (0, 1), (-1, 0), (0, -1))


def _gauss(low: float, high: float) -> list[tuple[float, float]]:
    """Points between the limits, each with its share of the interval."""
    return [(low + (high - low) * (1 + x) / 2, w / 2) for x, w in zip(_NODES, _WEIGHTS, strict=True)]


def _cloud(mass: float, particles: list[tuple[float, float, float, float]]) -> Cloud:
    """From rows of (share of the mass, x, y, z)."""
    table = array(particles)
    return Cloud(table[:, 0], table[:, 1:]).with_mass(mass)


def _stretched(cloud: Cloud, *factors: float) -> Cloud:
    return Cloud(cloud.masses, cloud.positions * array(factors))


def _turned_on_a_lathe(mass: float, low: float, high: float, radius: Callable[[float], float]) -> Cloud:
    """A stack of discs, each cut into rings. A ring's mass is spread evenly in r²."""
    rings = [
        (share * part * radius(z) ** 2, sqrt(area) * radius(z), z)
        for (z, share), (area, part) in product(_gauss(low, high), _gauss(0, 1))
    ]
    return _rings(mass, rings)


def _rings(mass: float, rings: list[tuple[float, float, float]]) -> Cloud:
    return _cloud(mass, [(share, r * x, r * y, z) for (share, r, z), (x, y) in product(rings, _COMPASS)])


def box(mass: float, a: float, b: float, c: float) -> Cloud:
    grid = product(*(_gauss(-edge / 2, edge / 2) for edge in (a, b, c)))
    return _cloud(mass, [(p * q * r, x, y, z) for (x, p), (y, q), (z, r) in grid])


def rectangle(mass: float, a: float, b: float) -> Cloud:
    return box(mass, a, b, 0)


def rod(mass: float, length: float) -> Cloud:
    return box(mass, 0, 0, length)


def triangle(mass: float, a: float, b: float) -> Cloud:
    """Equal masses at the midpoints of the sides have a triangle's first and second moments."""
    return _cloud(mass, [(1, a / 2, 0, 0), (1, 0, b / 2, 0), (1, a / 2, b / 2, 0)])


def tube(mass: float, inner: float, outer: float, height: float) -> Cloud:
    grid = product(_gauss(inner**2, outer**2), _gauss(-height / 2, height / 2))
    return _rings(mass, [(p * q, sqrt(squared), z) for (squared, p), (z, q) in grid])


def cylinder(mass: float, radius: float, height: float) -> Cloud:
    return tube(mass, 0, radius, height)


def disc(mass: float, radius: float) -> Cloud:
    return tube(mass, 0, radius, 0)


def hoop(mass: float, radius: float) -> Cloud:
    return _rings(mass, [(1, radius, 0)])


def cone(mass: float, radius: float, height: float) -> Cloud:
    return _stretched(_turned_on_a_lathe(mass, 0, 1, lambda z: z), radius, radius, height)


def ellipsoid(mass: float, a: float, b: float, c: float) -> Cloud:
    return _stretched(_turned_on_a_lathe(mass, -1, 1, lambda z: sqrt(1 - z**2)), a, b, c)


def sphere(mass: float, radius: float) -> Cloud:
    return ellipsoid(mass, radius, radius, radius)


def shell(mass: float, radius: float) -> Cloud:
    """Slices of equal thickness cut equal areas from a sphere."""
    return _rings(mass, [(share, radius * sqrt(1 - z**2), radius * z) for z, share in _gauss(-1, 1)])


def hemisphere(mass: float, radius: float) -> Cloud:
    return _stretched(_turned_on_a_lathe(mass, 0, 1, lambda z: sqrt(1 - z**2)), radius, radius, radius)

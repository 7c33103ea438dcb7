"""A polhode, traced by following a free body until ω has gone half way round."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from solutions.oracles._arrays import Array, array, vector
from solutions.oracles.clouds import with_tensor
from solutions.oracles.motion import free_omega

__all__ = ["circulation", "extremes", "period", "settled"]


def _trace(moments: ArrayLike, omega: ArrayLike) -> tuple[Array, Array]:
    """Times and ω, for long enough that one component changes sign twice and another once."""
    principal = vector(moments)
    pace = float(np.ptp(1 / principal) * np.linalg.norm(principal * vector(omega)))
    for doubling in range(14 if pace else 0):
        times = np.linspace(0, 8 * 2**doubling / pace, 600)
        path = free_omega(moments, omega, times)
        changes = np.sort(_sign_changes(path))
        if changes[1] >= 1 and changes[2] >= 2:
            return times, path
    raise ValueError("This ω circles no axis: it is steady, or on the separatrix.")


def _sign_changes(path: Array) -> Array:
    return array((path[1:] * path[:-1] < 0).sum(axis=0))


def _crossings(times: Array, component: Array) -> Array:
    from scipy.interpolate import CubicSpline

    steps = np.flatnonzero(component[1:] * component[:-1] < 0)
    roots = array(CubicSpline(times, component).roots(extrapolate=False))
    return array([roots[np.abs(roots - times[step]).argmin()] for step in steps])


def circulation(
    moments: ArrayLike, omega: ArrayLike
) -> tuple[int, int, Literal["anticlockwise", "clockwise"]]:
    """The axis that ω circles (1, 2 or 3), which half of it (±1), and the sense seen from that tip."""
    _, path = _trace(moments, omega)
    axis = int(_sign_changes(path).argmin())
    side = 1 if path[0, axis] > 0 else -1
    area = side * np.cross(path[:-1], path[1:])[:, axis].sum()
    return axis + 1, side, "anticlockwise" if area > 0 else "clockwise"


def period(moments: ArrayLike, omega: ArrayLike) -> float:
    """The time in which ω goes once round."""
    times, path = _trace(moments, omega)
    first, second = _crossings(times, path[:, _sign_changes(path).argmax()])[:2]
    return float(2 * (second - first))


def extremes(moments: ArrayLike, omega: ArrayLike) -> tuple[Array, Array]:
    """The least and the greatest size of each component of ω. They are met where a component vanishes."""
    times, path = _trace(moments, omega)
    instants = np.sort(np.concatenate([_crossings(times, component) for component in path.T]))
    sizes = np.abs(free_omega(moments, omega, instants[:2]))
    return sizes.min(axis=0), sizes.max(axis=0)


def settled(moments: ArrayLike, omega: ArrayLike) -> Array:
    """The ω of least energy that has the |L| of `omega`, by a search over its direction."""
    from scipy.optimize import minimize

    body = with_tensor(np.diag(vector(moments)))
    size = np.linalg.norm(body.momentum(vector(omega)))

    def towards(angles: Array) -> Array:
        tilt, turn = angles
        way = array([np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn), np.cos(tilt)])
        return array(way * size / np.linalg.norm(body.momentum(way)))

    def cost(angles: Array) -> float:
        return float(np.log(body.energy(towards(angles))))

    return towards(minimize(cost, array([1.0, 0.8]), tol=1e-7).x)

"""Spin near a principal axis (1, 2 or 3), measured by disturbing it. The other two follow in cyclic order."""

import numpy as np
from numpy.typing import ArrayLike

from solutions.oracles._arrays import Array, array, vector
from solutions.oracles.motion import free_omega

__all__ = [
    "coefficient",
    "decaying_ratio",
    "first_order",
    "frequency",
    "growth_rate",
    "growth_time",
    "is_stable",
    "ripple_period",
    "second_order",
]


def _disturbed(moments: ArrayLike, axis: int, spin: float, nudge: Array, time: float) -> Array:
    """ω after `time`, with its two small components first."""
    if axis not in (1, 2, 3):
        raise ValueError(f"A principal axis is numbered 1, 2 or 3, not {axis!r}.")
    omega = np.roll(array([*nudge, spin]), axis)
    return array(np.roll(free_omega(moments, omega, [time])[0], -axis))


def first_order(moments: ArrayLike, axis: int, spin: float, start: ArrayLike, time: float) -> Array:
    """The two small components at `time`, scaled up from a very slight disturbance along `start`."""
    epsilon = 1e-6 * abs(float(spin)) / (float(np.linalg.norm(array(start))) or 1.0)
    return _disturbed(moments, axis, spin, epsilon * array(start).ravel(), time)[:2] / epsilon


def second_order(moments: ArrayLike, axis: int, spin: float, start: ArrayLike, time: float) -> float:
    """The change in the spin by `time`, over ε², for the disturbance ε · `start`."""
    epsilon = 2e-4 * abs(float(spin)) / (float(np.linalg.norm(array(start))) or 1.0)
    later = _disturbed(moments, axis, spin, epsilon * array(start).ravel(), time)[2]
    return float((later - float(spin)) / epsilon**2)


def _response(moments: ArrayLike, axis: int, spin: float) -> tuple[Array, float]:
    """The matrix that carries a disturbance through less than a radian of its motion, and the time taken."""
    principal = vector(moments)
    time = float(principal.min() / (np.ptp(principal) or principal.min()) / abs(float(spin)))
    return np.column_stack([first_order(moments, axis, spin, start, time) for start in np.eye(2)]), time


def coefficient(moments: ArrayLike, axis: int, spin: float) -> float:
    """k: the square of the exponent with which a disturbance changes."""
    response, time = _response(moments, axis, spin)
    exponent = np.log(complex(np.linalg.eigvals(response)[0])) / time
    return float((exponent**2).real)


def frequency(moments: ArrayLike, axis: int, spin: float) -> float:
    """The angular frequency of the wobble; 0 about the middle axis."""
    return float(np.sqrt(max(0.0, -coefficient(moments, axis, spin))))


def growth_rate(moments: ArrayLike, axis: int, spin: float) -> float:
    """The rate at which a disturbance grows by factors of e; 0 about a stable axis."""
    return float(np.sqrt(max(0.0, coefficient(moments, axis, spin))))


def growth_time(moments: ArrayLike, axis: int, spin: float, factor: float) -> float:
    """When a small component has grown by `factor` about the middle axis, if the other starts at zero."""
    from scipy.optimize import brentq

    def excess(time: float) -> float:
        return float(first_order(moments, axis, spin, (1, 0), time)[0] - factor)

    ample = float(np.log(4 * factor)) / growth_rate(moments, axis, spin)
    return brentq(excess, 0.0, ample, xtol=1e-8 * ample)


def ripple_period(moments: ArrayLike, axis: int, spin: float) -> float:
    """The period of the spin's own changes about a stable axis, between crossings of their mid-level."""
    times = np.linspace(0, 2 * np.pi / frequency(moments, axis, spin), 400)
    spins = free_omega(moments, np.roll(array([2e-3, 0, 1]) * float(spin), axis), times)[:, axis - 1]
    ripple = spins - (spins.min() + spins.max()) / 2
    rises = np.flatnonzero((ripple[:-1] < 0) & (ripple[1:] >= 0))
    first, second = (np.interp(0, ripple[n : n + 2], times[n : n + 2]) for n in rises[:2])
    return float(second - first)


def is_stable(moments: ArrayLike, axis: int) -> bool:
    """Whether a disturbance circles the axis, or stays as it is."""
    response, _ = _response(moments, axis, 1.0)
    return bool(np.trace(response) < 2 - 1e-9 or np.allclose(response, np.eye(2), rtol=0, atol=1e-7))


def decaying_ratio(moments: ArrayLike, axis: int, spin: float) -> float:
    """The second small component over the first, in the disturbance that shrinks."""
    factors, directions = np.linalg.eig(_response(moments, axis, spin)[0])
    if np.iscomplexobj(factors):
        raise ValueError("No disturbance shrinks about a stable axis.")
    first, second = directions[:, factors.argmin()]
    return float(second / first)

"""Free precession of a symmetric top, measured on its simulated motion."""

import numpy as np

from solutions.oracles import kinematics
from solutions.oracles._arrays import Array, angle_between, array
from solutions.oracles.clouds import with_tensor
from solutions.oracles.motion import Motion, simulate

__all__ = ["angle_rates", "body_rate", "cone_angles", "space_rate", "wobble_period"]

_SLIGHT = 1e-4


def _glimpse(I_1: float, I_3: float, omega_3: float, omega_perp: float) -> Motion:
    """The start and the end of a stretch in which nothing turns by more than a radian."""
    moments, omega = array([I_1, I_1, I_3]), array([omega_perp or _SLIGHT * omega_3, 0, omega_3])
    return simulate(moments, omega, [0, moments.min() / np.linalg.norm(moments * omega)])


def _rate_about(axis: Array, ends: Array, duration: float) -> float:
    unit = axis / np.linalg.norm(axis)
    start, end = ends - np.outer(ends @ unit, unit)
    return float(np.arctan2(np.cross(start, end) @ unit, start @ end) / duration)


def body_rate(I_1: float, I_3: float, omega_3: float, omega_perp: float = 0.0) -> float:
    """The rate at which ω circles e_3 in the body. With no `omega_perp` the wobble is a slight one."""
    motion = _glimpse(I_1, I_3, omega_3, omega_perp)
    return _rate_about(array([0, 0, 1]), motion.omega, motion.times[-1])


def space_rate(I_1: float, I_3: float, omega_3: float, omega_perp: float = 0.0) -> float:
    """The rate at which e_3 circles L in space."""
    motion = _glimpse(I_1, I_3, omega_3, omega_perp)
    return _rate_about(motion.momentum[0], motion.axes[:, 2], motion.times[-1])


def angle_rates(I_1: float, I_3: float, L: float, theta: float) -> Array:
    """(φ̇, θ̇, ψ̇) with z along L, from the Euler angles at two moments. The convention makes no difference."""
    start = kinematics.matrix((0, theta, 0), "zyz")
    omega = start @ array([0, 0, L]) / array([I_1, I_1, I_3])
    motion = simulate((I_1, I_1, I_3), omega, [0, min(I_1, I_3) / L])
    before, after = (kinematics.angles_from_matrix(axes @ start, "zyz") for axes in motion.axes)
    return array((after - before) / motion.times[-1])


def wobble_period(I_1: float, I_3: float, omega_3: float) -> float:
    return 2 * np.pi / abs(body_rate(I_1, I_3, omega_3))


def cone_angles(I_1: float, I_3: float, omega_3: float, omega_perp: float) -> tuple[float, float, float]:
    """The angles from e_3 to L, from e_3 to ω, and between L and ω."""
    axis, omega = array([0, 0, 1]), array([omega_perp, 0, omega_3])
    momentum = with_tensor(np.diag(array([I_1, I_1, I_3]))).momentum(omega)
    return angle_between(axis, momentum), angle_between(axis, omega), angle_between(momentum, omega)

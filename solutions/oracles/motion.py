"""dL/dt = torque, integrated in the space frame together with the body's orientation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from solutions.oracles._arrays import Array, array, vector
from solutions.oracles._integrator import integrate

__all__ = ["Motion", "free_omega", "omega_at", "omega_dot", "required_torque", "simulate"]

BodyTorque: TypeAlias = Callable[[float], Sequence[float]]
_Triple: TypeAlias = tuple[float, float, float]


@dataclass(frozen=True, slots=True, eq=False)
class Motion:
    """A row for each time. At t = 0 the body axes lie along the space axes."""

    times: Array
    axes: Array  # axes[n, i] is e_(i+1) in space
    momentum: Array  # in space
    omega: Array  # on the body axes


def _turned(w: float, x: float, y: float, z: float, a: float, b: float, c: float) -> _Triple:
    """(a, b, c) turned by a quaternion. In plain floats, which at this size are ten times quicker."""
    twice = 2 / (w * w + x * x + y * y + z * z)
    p, q, r = twice * (y * c - z * b), twice * (z * a - x * c), twice * (x * b - y * a)
    return a + w * p + y * r - z * q, b + w * q + z * p - x * r, c + w * r + x * q - y * p


def simulate(
    moments: ArrayLike, omega: ArrayLike, times: ArrayLike, torque: BodyTorque | None = None
) -> Motion:
    """The motion from `omega` at t = 0. `torque(t)` is on the body axes; `times` lead away from 0."""
    return _simulate(moments, omega, times, torque, frame_rate=0.0)


def free_omega(moments: ArrayLike, omega: ArrayLike, times: ArrayLike) -> Array:
    """A free body's ω on its own axes, a row for each time.

    The body is watched from a frame that turns with it about L. That alters neither L nor its components in
    the body, and the cost then follows the wobbling and not the far quicker spinning.
    """
    momentum = vector(moments) * vector(omega)
    along = float(vector(omega) @ momentum / (np.linalg.norm(momentum) or 1.0))
    return _simulate(moments, omega, times, None, frame_rate=along).omega


def _simulate(
    moments: ArrayLike, omega: ArrayLike, times: ArrayLike, torque: BodyTorque | None, frame_rate: float
) -> Motion:
    principal, instants = vector(moments), array(times).ravel()
    first, second, third = principal.tolist()
    start = principal * vector(omega)
    size = float(np.linalg.norm(start)) or float(principal.max())
    drift = frame_rate / size

    def rates(time: float, state: Array) -> list[float]:
        w, x, y, z, *momentum = state.tolist()
        a, b, c = _turned(w, -x, -y, -z, *momentum)
        a, b, c = a * (1 / first - drift) / 2, b * (1 / second - drift) / 2, c * (1 / third - drift) / 2
        turning = [
            -x * a - y * b - z * c,
            w * a + y * c - z * b,
            w * b + z * a - x * c,
            w * c + x * b - y * a,
        ]
        return [*turning, *(_turned(w, x, y, z, *torque(time)) if torque else (0.0, 0.0, 0.0))]

    states = integrate(rates, np.append([1, 0, 0, 0], start), instants, np.repeat([1, size], [4, 3]))
    w, x, y, z = states[:, :4].T
    axes = np.array([_turned(w, x, y, z, *axis) for axis in np.eye(3)]).transpose(2, 0, 1)
    momentum = states[:, 4:]
    return Motion(instants, axes, momentum, np.einsum("nij,nj->ni", axes, momentum) / principal)


def omega_at(moments: ArrayLike, omega: ArrayLike, time: float, torque: BodyTorque | None = None) -> Array:
    """ω on the body axes after `time`. Under a torque, the cost grows with the number of turns made."""
    path = simulate(moments, omega, [time], torque).omega if torque else free_omega(moments, omega, [time])
    return array(path[0])


def omega_dot(moments: ArrayLike, omega: ArrayLike, torque: ArrayLike = (0.0, 0.0, 0.0)) -> Array:
    """ω̇ on the body axes, from the motion just before and just after."""
    principal, held = vector(moments), vector(torque).tolist()
    pace = np.linalg.norm(principal * vector(omega)) / principal.min()
    step = 1e-2 / float(pace + np.sqrt(np.linalg.norm(held) / principal.min()) or 1.0)
    after, before = (simulate(moments, omega, [h, 2 * h], lambda _: held).omega for h in (step, -step))
    return array([8, -1]) @ (after - before) / (12 * step)


def required_torque(moments: ArrayLike, omega: ArrayLike, acceleration: ArrayLike = (0.0, 0.0, 0.0)) -> Array:
    """The torque that makes up the difference between `acceleration` and what the body does unaided."""
    return vector(moments) * (vector(acceleration) - omega_dot(moments, omega))

"""A symmetric top under a torque that turns steadily about its axis, simulated."""

import cmath

import numpy as np

from solutions.oracles.motion import BodyTorque, omega_at, simulate

__all__ = ["eta", "greatest_wobble"]


def eta(
    I_1: float,
    I_3: float,
    omega_3: float,
    amplitude: complex,
    frequency: float,
    time: float,
    start: complex = 0,
) -> complex:
    """ω_1 + iω_2 at `time`, where on the body axes Γ_1 + iΓ_2 = `amplitude` · exp(i · `frequency` · t)."""
    initial, torque = complex(start), _torque(amplitude, frequency)
    first, second, _ = omega_at((I_1, I_1, I_3), (initial.real, initial.imag, omega_3), time, torque)
    return complex(first, second)


def greatest_wobble(
    I_1: float, I_3: float, omega_3: float, amplitude: complex, frequency: float, time: float
) -> float:
    """The greatest |η| seen up to `time`, from η = 0."""
    times = np.linspace(0, float(time), 2000)
    path = simulate((I_1, I_1, I_3), (0, 0, omega_3), times, _torque(amplitude, frequency)).omega
    return float(np.hypot(path[:, 0], path[:, 1]).max())


def _torque(amplitude: complex, frequency: float) -> BodyTorque:
    size, rate = complex(amplitude), float(frequency)

    def torque(now: float) -> tuple[float, float, float]:
        across = size * cmath.exp(1j * rate * now)
        return across.real, across.imag, 0.0

    return torque

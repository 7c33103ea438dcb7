"""A symmetric top under a torque that turns steadily about its axis, simulated."""

import cmath

from solutions.oracles.motion import omega_at

__all__ = ["eta"]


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
    size, rate, initial = complex(amplitude), float(frequency), complex(start)

    def torque(now: float) -> tuple[float, float, float]:
        across = size * cmath.exp(1j * rate * now)
        return across.real, across.imag, 0.0

    first, second, _ = omega_at((I_1, I_1, I_3), (initial.real, initial.imag, omega_3), time, torque)
    return complex(first, second)

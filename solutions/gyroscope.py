"""A fast wheel under a weak torque, where L may be taken to lie along the axle."""

from functools import cache

import sympy as sp

from solutions import euler_angles
from solutions._symbolic import Matrix, Scalar, private, put, root
from solutions.conventions import Convention

__all__ = ["weak_torque_rate"]

_GIVEN = private("M g R I_3 omega_3")


@cache
def _rate() -> sp.Expr:
    """The weight's torque turns L about the vertical: Ω z × L = R e_3 × (−Mg z)."""
    mass, g, distance, moment, spin = _GIVEN
    rate, tilt = private("Omega theta")
    up, axle = Matrix([0, 0, 1]), euler_angles.matrix((0, tilt, 0), Convention.ZXZ)[2, :].T
    balance = (rate * up).cross(moment * spin * axle) - (distance * axle).cross(-mass * g * up)
    return root(balance[0], rate)


def weak_torque_rate(mass: Scalar, g: Scalar, distance: Scalar, I_3: Scalar, omega_3: Scalar) -> sp.Expr:
    """Ω about the upward vertical, at any tilt, where Ω ≪ ω_3. The centre of mass is at `distance` e_3."""
    return put(_rate(), _GIVEN, (mass, g, distance, I_3, omega_3))

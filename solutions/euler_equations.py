"""Euler's equations. `moments`, `omega` and `torque` are all on the principal axes."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import TYPE_CHECKING

import sympy as sp

from solutions._symbolic import Matrix, Vector, private, put, tidy, vector
from solutions.tensors import steady_torque

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

__all__ = ["integrate", "omega_dot", "required_torque"]

_MOMENTS = private("I_1 I_2 I_3", positive=True)
_OMEGA = private("omega_1 omega_2 omega_3")


@cache
def _carried() -> Matrix:
    """In axes that turn with the body, dL/dt = I ω̇ + ω × L. This is the last term, moved across."""
    return (-steady_torque(sp.diag(*_MOMENTS), _OMEGA)).applyfunc(tidy)


def omega_dot(moments: Vector, omega: Vector, torque: Vector = (0, 0, 0)) -> Matrix:
    """ω̇_1 = ((I_2 − I_3) ω_2 ω_3 + Γ_1)/I_1, and so on in cyclic order."""
    principal = vector(moments)
    driving = put(_carried(), _MOMENTS + _OMEGA, [*principal, *vector(omega)]) + vector(torque)
    return vector(total / moment for total, moment in zip(driving, principal, strict=True))


def required_torque(moments: Vector, omega: Vector, acceleration: Vector = (0, 0, 0)) -> Matrix:
    """The torque under which ω̇ is `acceleration`."""
    principal = vector(moments)
    carried = put(_carried(), _MOMENTS + _OMEGA, [*principal, *vector(omega)])
    return principal.multiply_elementwise(vector(acceleration)) + (-carried).applyfunc(tidy)


@cache
def _compiled() -> Callable[..., list[float]]:
    torque = private("Gamma_1 Gamma_2 Gamma_3")
    rates = list(omega_dot(_MOMENTS, _OMEGA, torque))
    compiled: Callable[..., list[float]] = sp.lambdify([_MOMENTS, _OMEGA, torque], rates, "math")
    return compiled


def integrate(
    moments: Vector,
    omega: Vector,
    times: "Sequence[float] | NDArray[np.float64]",
    torque: Callable[[float], Sequence[float]] = lambda _: (0.0, 0.0, 0.0),
) -> "NDArray[np.float64]":
    """ω at each of the ascending `times`, a row each, from `omega` at t = 0."""
    import numpy as np
    from scipy.integrate import solve_ivp

    principal, start = ([float(entry) for entry in vector(given)] for given in (moments, omega))
    rates = _compiled()
    solution = solve_ivp(
        lambda time, spin: rates(principal, spin, torque(time)),
        (0.0, float(times[-1])),
        start,
        method="DOP853",
        dense_output=True,
        rtol=1e-10,
        atol=1e-13 * (max(map(abs, start)) or 1.0),
    )
    if not solution.success or solution.sol is None:
        raise ValueError(f"Euler's equations could not be integrated: {solution.message}")
    return np.asarray(solution.sol(np.asarray(times, dtype=float)).T, dtype=float)

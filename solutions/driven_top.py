"""A symmetric top under a torque across its axis, in terms of η = ω_1 + iω_2. The spin ω_3 is constant.

On the body axes the torque is Γ_1 + iΓ_2 = `amplitude` · exp(i · `frequency` · t). So Γ_1 = Γ sin ω_3t,
Γ_2 = Γ cos ω_3t has amplitude iΓ and frequency −ω_3, and a thruster fixed in the body has frequency 0.
"""

from functools import cache

import sympy as sp

from solutions._symbolic import Scalar, private, put, root, scalar, tidy
from solutions.euler_equations import omega_dot
from solutions.free_top import body_rate

__all__ = ["eta", "eta_dot", "forced_amplitude"]

_I_1, _I_3 = private("I_1 I_3", positive=True)
_SPIN, _FREQUENCY = private("omega_3 nu")
_ETA, _TORQUE = sp.Dummy("eta"), sp.Dummy("Gamma")


@cache
def _equation() -> sp.Expr:
    """Euler's first equation plus i times the second."""
    second, across = private("omega_2 Gamma_2")
    omega, torque = (_ETA - sp.I * second, second, _SPIN), (_TORQUE - sp.I * across, across, 0)
    rates = omega_dot((_I_1, _I_1, _I_3), omega, torque)
    return sp.collect(sp.expand(rates[0] + sp.I * rates[1]), _ETA, tidy)


@cache
def _response() -> sp.Expr:
    """The amplitude of the part of η that keeps step with the torque."""
    return root(_equation() - sp.I * _FREQUENCY * _ETA, _ETA)


def eta_dot(I_1: Scalar, I_3: Scalar, omega_3: Scalar, eta: Scalar, torque: Scalar) -> sp.Expr:
    """η̇ = iΩ_b η + (Γ_1 + iΓ_2)/I_1."""
    return put(_equation(), (_I_1, _I_3, _SPIN, _ETA, _TORQUE), (I_1, I_3, omega_3, eta, torque))


def forced_amplitude(
    I_1: Scalar, I_3: Scalar, omega_3: Scalar, amplitude: "Scalar | complex", frequency: Scalar
) -> sp.Expr:
    """C, in the motion η = C exp(i · `frequency` · t) that keeps step with the torque. Off resonance only."""
    values = (I_1, I_3, omega_3, frequency, amplitude)
    return tidy(put(_response(), (_I_1, _I_3, _SPIN, _FREQUENCY, _TORQUE), values))


def eta(
    I_1: Scalar,
    I_3: Scalar,
    omega_3: Scalar,
    amplitude: "Scalar | complex",
    frequency: Scalar,
    time: Scalar,
    start: "Scalar | complex" = 0,
) -> sp.Expr:
    """η at `time`, from `start`: the forced motion, plus the free precession that fits it to the start."""
    natural, initial = body_rate(I_1, I_3, omega_3), scalar(start)
    free, forced = (sp.exp(sp.I * rate * scalar(time)) for rate in (natural, scalar(frequency)))
    if _resonant(natural, scalar(frequency)):
        return (initial + eta_dot(I_1, I_3, omega_3, 0, amplitude) * time) * free
    size = forced_amplitude(I_1, I_3, omega_3, amplitude, frequency)
    swing = -size * (free - forced) if size.could_extract_minus_sign() else size * (forced - free)
    return swing + initial * free


def _resonant(natural: sp.Expr, frequency: sp.Expr) -> bool:
    detuning = sp.cancel(frequency - natural)
    if detuning.is_Float and natural.is_number:
        return bool(abs(detuning) <= 1e-12 * abs(natural))
    return bool(detuning == 0)

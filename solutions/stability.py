"""Free spin near a principal axis, which is numbered 1, 2 or 3.

With `spin` about e_3, ω = (εa, εb, spin + ε²d). About another axis, a and b follow it in cyclic order:
they are ω_2 and ω_3 about e_1, and ω_3 and ω_1 about e_2.
"""

from functools import cache
from typing import Any

import sympy as sp

from solutions._symbolic import (
    Matrix,
    Scalar,
    Vector,
    private,
    put,
    pythagoras,
    scalar,
    square_root,
    tidy,
    vector,
)
from solutions.euler_equations import omega_dot

__all__ = [
    "amplitudes",
    "coefficient",
    "decaying_ratio",
    "first_order",
    "frequency",
    "growth_rate",
    "growth_time",
    "is_stable",
    "linearised",
    "second_order",
    "second_order_rate",
]

_MOMENTS = private("I_1 I_2 I_3", positive=True)
_A, _B, _SPIN, _TIME = private("a b omega t")
_NU = sp.Dummy("nu")  # imaginary about the middle axis, where the sines become hyperbolic


def linearised(moments: Vector, axis: int, spin: Scalar) -> Matrix:
    """The 2 × 2 matrix that gives (ȧ, ḃ) from (a, b)."""
    return _about(_linearised(), moments, axis, spin)


def coefficient(moments: Vector, axis: int, spin: Scalar) -> sp.Expr:
    """k, in ä = k a."""
    return _about(_coefficient(), moments, axis, spin)


def frequency(moments: Vector, axis: int, spin: Scalar) -> sp.Expr:
    """The angular frequency √−k of the wobble about a stable axis."""
    return square_root(tidy(-coefficient(moments, axis, spin)))


def growth_rate(moments: Vector, axis: int, spin: Scalar) -> sp.Expr:
    """√k, about the middle axis."""
    return square_root(coefficient(moments, axis, spin))


def growth_time(rate: Scalar, factor: Scalar) -> sp.Expr:
    """When a small component has grown by `factor`, if the other starts at zero: it goes as cosh(rate·t)."""
    gain = scalar(factor)
    return sp.log(gain + sp.sqrt(gain**2 - 1)) / rate


def is_stable(moments: Vector, axis: int) -> bool:
    """Whether ω stays near the axis. If just one other moment equals this one, it drifts away."""
    k = tidy(coefficient(moments, axis, 1))
    if k.is_negative is None:
        raise ValueError("Stability depends on the order of the moments, which these symbols leave open.")
    return bool(k.is_negative or linearised(moments, axis, 1).is_zero_matrix)


def decaying_ratio(moments: Vector, axis: int, spin: Scalar) -> sp.Expr:
    """b/a for the one disturbance that dies away about the middle axis. With the other sign it only grows."""
    return -growth_rate(moments, axis, spin) / linearised(moments, axis, spin)[0, 1]


def first_order(
    moments: Vector, axis: int, spin: Scalar, start: tuple[Scalar, Scalar], time: Scalar
) -> Matrix:
    """(a, b) at `time`, from `start`."""
    return _from_start(_first_order(), moments, axis, spin, start, time)


def amplitudes(moments: Vector, axis: int, start: tuple[Scalar, Scalar]) -> list[sp.Expr]:
    """The greatest |a| and |b| in the wobble from `start` about a stable axis. The spin drops out."""
    initial, k = Matrix(start), coefficient(moments, axis, 1)
    pairs = zip(initial, linearised(moments, axis, 1) * initial, strict=True)
    return [square_root(tidy(value**2 - rate**2 / k)) for value, rate in pairs]


def second_order_rate(moments: Vector, axis: int, a: Scalar, b: Scalar) -> sp.Expr:
    """ḋ. The spin itself has no term of the first order."""
    return put(_order(2)[2], (*_MOMENTS, _A, _B), (*_cycled(moments, axis), a, b))


def second_order(
    moments: Vector, axis: int, spin: Scalar, start: tuple[Scalar, Scalar], time: Scalar
) -> sp.Expr:
    """d at `time`, from d = 0 and (a, b) = `start`."""
    return _from_start(Matrix([_second_order()]), moments, axis, spin, start, time)[0]


def _cycled(moments: Vector, axis: int) -> list[sp.Expr]:
    """The moments renumbered so that the spin is about the third. Euler's equations are cyclic."""
    if axis not in (1, 2, 3):
        raise ValueError(f"A principal axis is numbered 1, 2 or 3, not {axis!r}.")
    principal = list(vector(moments))
    return principal[axis:] + principal[:axis]


def _about(formula: Any, moments: Vector, axis: int, spin: Scalar) -> Any:
    return put(formula, (*_MOMENTS, _SPIN), (*_cycled(moments, axis), spin))


def _from_start(
    formula: Matrix, moments: Vector, axis: int, spin: Scalar, start: tuple[Scalar, Scalar], time: Scalar
) -> Matrix:
    nu = frequency(moments, axis, spin)
    if nu.is_zero:
        raise ValueError("With no spin, or another moment equal to this one, there is no wobble to follow.")
    return put(_about(formula, moments, axis, spin), (_A, _B, _TIME, _NU), (*start, scalar(time), nu))


@cache
def _order(power: int) -> Matrix:
    """The terms in ε to this power on the right of Euler's equations."""
    epsilon, d = private("epsilon d")
    rates = omega_dot(_MOMENTS, (epsilon * _A, epsilon * _B, _SPIN + epsilon**2 * d))
    return rates.applyfunc(lambda rate: tidy(sp.expand(rate).coeff(epsilon, power)))


@cache
def _linearised() -> Matrix:
    return _order(1)[:2, :].jacobian([_A, _B])


@cache
def _coefficient() -> sp.Expr:
    """The square of the linearised matrix is k times the identity."""
    return tidy((_linearised() ** 2)[0, 0])


@cache
def _first_order() -> Matrix:
    """Oscillation at ν = √−k, fitted to the starting values and their rates."""
    start, phase = Matrix([_A, _B]), _NU * _TIME
    return start * sp.cos(phase) + _linearised() * start * sp.sin(phase) / _NU


@cache
def _second_order() -> sp.Expr:
    """ḋ and the rate of a² are both multiples of a b, so d keeps step with a²."""
    ratio = tidy(_order(2)[2] / (2 * _A * _order(1)[0]))
    (phase,) = private("s")
    change = pythagoras(_first_order()[0].xreplace({_TIME: phase / _NU}) ** 2 - _A**2, phase)
    waves = sp.collect(change.xreplace({_NU**-2: -1 / _coefficient()}), sp.sin(phase), evaluate=False)
    d = sp.Add(*(tidy(ratio * size) * wave for wave, size in waves.items()))
    return d.xreplace({phase: _NU * _TIME})
